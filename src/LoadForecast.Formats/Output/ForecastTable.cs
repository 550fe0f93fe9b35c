using LoadForecast.Core.Models;

namespace LoadForecast.Formats.Output;

/// <summary>The forecast of one meter or group, as the rows that it gives: one for each period.</summary>
/// <param name="Origin">In Unix seconds.</param>
internal sealed record ForecastRows(string Id, long Origin, string Model, List<ForecastPeriod> Periods);

/// <summary>A column of numbers: an energy, or the hours that a period covers.</summary>
internal sealed record NumberColumn(string Name, Func<ForecastPeriod, double> ValueOf, bool IsWhole = false);

/// <summary>
/// The columns of a table of forecasts, wherever it is written. Periods longer than an hour get the column
/// <c>hours</c>, which shows where one is cut short. Further quantiles follow, and the parts of an explanation come last.
/// </summary>
internal sealed class ForecastTable
{
    public const string MeterColumn = "meter_id";
    public const string GroupColumn = "group";

    /// <param name="quantiles">Those that were asked for, which may include standard ones.</param>
    /// <param name="parts">The names of the periods' <see cref="ForecastPeriod.PartsKwh"/>, if they are explained.</param>
    public ForecastTable(
        string idColumn,
        Resolution resolution,
        IEnumerable<QuantileLevel> quantiles,
        IEnumerable<string>? parts = null
    )
    {
        static NumberColumn ColumnOf(QuantileLevel level)
        {
            var share = level.Value;
            return new(level.Column, period => period.Quantile(share));
        }

        static NumberColumn PartColumn(string name) =>
            new($"part:{name}", period => period.PartsKwh!.GetValueOrDefault(name));

        List<NumberColumn> numbers = [new("mean_kwh", period => period.Kwh.Mean)];
        numbers.AddRange(QuantileLevel.Standard.Select(ColumnOf));
        if (resolution is Resolution.Daypart or Resolution.Day)
        {
            numbers.Add(new("hours", period => period.Hours, IsWhole: true));
        }

        numbers.AddRange(quantiles.Except(QuantileLevel.Standard).Select(ColumnOf));
        numbers.AddRange((parts ?? []).Select(PartColumn));
        Numbers = [.. numbers];
        Names = [idColumn, "origin", "timestamp", "model", .. numbers.Select(column => column.Name)];
    }

    /// <summary>Those of the id, the origin, the period's start and the model, and then of the numbers.</summary>
    public string[] Names { get; }

    public NumberColumn[] Numbers { get; }
}
