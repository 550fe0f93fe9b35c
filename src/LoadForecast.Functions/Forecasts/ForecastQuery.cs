using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;
using LoadForecast.Functions.Http;

namespace LoadForecast.Functions.Forecasts;

/// <summary>The part of a stored forecast that a request asks for.</summary>
/// <param name="From">In Unix seconds; null for the forecast's origin.</param>
internal sealed record ForecastQuery(
    int Hours,
    long? From,
    Resolution Resolution,
    QuantileLevel[] Quantiles,
    Quantity Quantity,
    bool WithEvents
)
{
    public static readonly WholeParameter DayOfHours = new("hours", "How many hours.", 1, Forecaster.MostHours)
    {
        Default = 24,
    };

    public static readonly WholeParameter AllHours = DayOfHours with { Default = Forecaster.MostHours };

    public static readonly ChoiceParameter<Quantity> QuantityParameter = new(
        "quantity",
        "What is forecast. Net load is import less export, and may be negative."
    )
    {
        Default = Quantity.Import,
    };

    public static readonly FlagParameter WithEventsParameter = new(
        "withEvents",
        "Includes the events that have been called, with their preheating and rebound."
    );

    private static readonly TimeParameter FromParameter = new("from", "The first hour; by default the origin.")
    {
        TakesNow = true,
    };

    private static readonly ChoiceParameter<Resolution> ResolutionParameter = new(
        "resolution",
        "Split hours, or sum them to local days or to their parts 01-06, 06-10, 10-17 and 17-01. For those sums, "
            + "CSV and Parquet add the column hours."
    )
    {
        Default = Resolution.Hour,
    };

    private static readonly TextParameter QuantilesParameter = new(
        "quantiles",
        "Further quantiles from 0.01 to 0.99, separated by commas. JSON gives them in each point's quantilesKwh; "
            + "CSV and Parquet add columns such as p2.5_kwh at the end."
    )
    {
        Example = "0.05,0.95",
    };

    public static Parameter[] ParametersWith(WholeParameter hours) =>
        [hours, FromParameter, ResolutionParameter, QuantilesParameter, QuantityParameter, WithEventsParameter];

    /// <param name="hours">The one that the route lists.</param>
    public static ForecastQuery Of(ApiRequest call, WholeParameter hours) =>
        new(
            hours.In(call)!.Value,
            FromParameter.In(call),
            ResolutionParameter.In(call)!.Value,
            QuantilesOf(call),
            QuantityParameter.In(call)!.Value,
            WithEventsParameter.In(call)
        );

    /// <summary>The asked hours that the forecast has, which may be none, at the resolution.</summary>
    public List<ForecastPeriod> PointsOf(MeterForecast forecast, LocalCalendar calendar)
    {
        var first = (long)Math.Floor(((From ?? forecast.Origin) - forecast.Origin) / (double)UnixTime.Hour);
        var from = (int)Math.Clamp(first, 0, forecast.Hours.Length);
        var to = (int)Math.Clamp(first + Hours, 0, forecast.Hours.Length);
        return from == to ? [] : ForecastPeriods.Of(forecast.As(Quantity), Resolution, calendar, from..to);
    }

    /// <summary>
    /// As <see cref="PointsOf"/>, but a request for hours that the forecast does not have ends with a 400.
    /// </summary>
    public List<ForecastPeriod> RequirePointsOf(MeterForecast forecast, LocalCalendar calendar) =>
        PointsOf(forecast, calendar) is [_, ..] points
            ? points
            : throw new ApiException(
                400,
                "forecast-out-of-range",
                $"The forecast covers {UnixTime.Format(forecast.Origin)} to "
                    + $"{UnixTime.Format(forecast.StartOf(forecast.Hours.Length))}."
            );

    public ForecastTable Table(string idColumn) => new(idColumn, Resolution, Quantiles);

    public string Csv(string idColumn, string id, MeterForecast forecast, List<ForecastPeriod> points) =>
        ForecastCsv.Text(Table(idColumn), new ForecastRows(id, forecast.Origin, forecast.Model, points));

    private static QuantileLevel[] QuantilesOf(ApiRequest call)
    {
        if (QuantilesParameter.In(call) is not { } text)
        {
            return [];
        }

        return QuantileLevel.ParseList(text) ?? throw ApiException.BadParameter("quantiles", QuantileLevel.ListRule);
    }

    public Wire.ForecastPoint ToWire(ForecastPeriod period)
    {
        var kwh = period.Kwh;
        return new()
        {
            Start = ApiJson.Time(period.Start),
            End = ApiJson.Time(period.End),
            MeanKwh = Figures.Float32(kwh.Mean),
            P10Kwh = Figures.Float32(kwh.Lower),
            P50Kwh = Figures.Float32(kwh.Median),
            P90Kwh = Figures.Float32(kwh.Upper),
            QuantilesKwh =
                Quantiles.Length == 0
                    ? null
                    : Quantiles.ToDictionary(level => level.Key, level => Figures.Float32(kwh.Quantile(level.Value))),
        };
    }
}
