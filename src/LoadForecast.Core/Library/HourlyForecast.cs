using LoadForecast.Core.Forecasting.Explaining;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Series;

namespace LoadForecast.Core;

/// <summary>The energy expected in one hour. Means may be added across meters or hours; quantiles may not.</summary>
/// <param name="Start">The hour's start, in UTC.</param>
/// <param name="MeanKwh">The expected value.</param>
/// <param name="P10Kwh">One hour in ten should fall below it.</param>
/// <param name="P50Kwh">The median.</param>
/// <param name="P90Kwh">One hour in ten should exceed it.</param>
public readonly record struct ForecastHour(
    DateTimeOffset Start,
    double MeanKwh,
    double P10Kwh,
    double P50Kwh,
    double P90Kwh
);

/// <summary>The forecast of a meter's or a group's import, with its export and net load.</summary>
public sealed class HourlyForecast
{
    private readonly MeterForecast _forecast;
    private readonly MeterForecast _flows;
    private readonly LocalCalendar _calendar;
    private readonly Quantity _quantity;
    private readonly Func<Quantity, Explanation?> _explain;

    internal HourlyForecast(
        MeterForecast flows,
        LocalCalendar calendar,
        Func<Quantity, Explanation?> explain,
        Quantity quantity = Quantity.Import
    )
    {
        _explain = explain;
        _quantity = quantity;
        var forecast = flows.As(quantity);
        _forecast = forecast;
        _flows = flows;
        _calendar = calendar;
        Model = forecast.Model;
        Hours =
        [
            .. forecast.Hours.Select(
                (hour, at) =>
                    new ForecastHour(
                        DateTimeOffset.FromUnixTimeSeconds(forecast.StartOf(at)),
                        hour.Mean,
                        hour.Lower,
                        hour.Median,
                        hour.Upper
                    )
            ),
        ];
        Notes = [.. forecast.Notes.Select(note => note.Message)];
    }

    /// <summary>
    /// The first instant that the forecast did not know: the end of the last complete hour of readings.
    /// </summary>
    public DateTimeOffset Origin => Hours[0].Start;

    /// <summary>The model that made it, which is a fallback where the one asked for could not.</summary>
    public string Model { get; }

    /// <summary>Consecutive hours from <see cref="Origin"/>.</summary>
    public IReadOnlyList<ForecastHour> Hours { get; }

    /// <summary>What the forecast assumed, in words for people.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The same <see cref="Notes"/>, each with its code.</summary>
    public IReadOnlyList<CodedNote> CodedNotes => field ??= CodedNote.Of(_forecast.Notes);

    /// <summary>
    /// For each of the <see cref="Hours"/>, the parts that add up to its mean, such as <c>usual</c> and <c>weather</c>.
    /// It is empty without <see cref="ForecastOptions.Explain"/>.
    /// </summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>> PartsKwh =>
        field ??= _explain(_quantity) is { } explanation
            ? ForecastPeriods.Of(_forecast, Resolution.Hour, _calendar).ConvertAll(explanation.PartsOf)
            : [];

    /// <summary>The export expected in the same hours; all zeros where nothing is exported.</summary>
    public HourlyForecast Export => field ??= new HourlyForecast(_flows, _calendar, _explain, Quantity.Export);

    /// <summary>Import less export in the same hours, which may be negative.</summary>
    public HourlyForecast Net => field ??= new HourlyForecast(_flows, _calendar, _explain, Quantity.Net);

    /// <summary>Any quantile of each of the <see cref="Hours"/>, in kWh. Quantiles never cross.</summary>
    /// <param name="level">From 0.01 to 0.99.</param>
    /// <exception cref="ArgumentOutOfRangeException">The level is outside that range.</exception>
    public IReadOnlyList<double> QuantileKwh(double level)
    {
        LibraryInput.RequireLevel(level);
        return Array.ConvertAll(_forecast.Hours, hour => hour.Quantile(level));
    }

    /// <summary>
    /// The same hours split into minutes, or summed to local days or parts of days. The means add up, and the
    /// quantiles are the periods' own.
    /// </summary>
    public PeriodForecast At(ForecastResolution resolution)
    {
        var chosen = LibraryInput.ResolutionOf(resolution);
        var periods = ForecastPeriods.Of(_forecast, chosen, _calendar).ConvertAll(period => new PeriodEnergy(period));
        return new PeriodForecast(periods, CodedNote.Of(ForecastPeriods.NotesOf(_forecast, chosen)));
    }
}

/// <summary>The forecasts of meters that were forecast together.</summary>
public sealed class ForecastSet
{
    internal ForecastSet(MeterHistory[] fleet, FleetForecast made)
    {
        var why = made.Explanations;
        Meters = ById(fleet.Select(history => history.Meter).Zip(made.Meters), (id, quantity) =>
            why?.OfMeter(id, quantity)
        );
        Groups = ById(made.Groups.Select(group => (group.Clock, group.Forecast)), (id, quantity) =>
            why?.OfGroup(id, quantity)
        );
    }

    /// <summary>
    /// By id. A meter without a complete hour of readings is absent, unless its segment's profile can stand in.
    /// </summary>
    public IReadOnlyDictionary<string, HourlyForecast> Meters { get; }

    /// <summary>The totals by group, and that of every meter under <c>all</c>.</summary>
    public IReadOnlyDictionary<string, HourlyForecast> Groups { get; }

    private static Dictionary<string, HourlyForecast> ById(
        IEnumerable<(MeterInfo Subject, MeterForecast? Forecast)> made,
        Func<string, Quantity, Explanation?> explain
    ) =>
        made.Where(each => each.Forecast is not null)
            .ToDictionary(
                each => each.Subject.Id,
                each => new HourlyForecast(each.Forecast!, LocalCalendar.For(each.Subject), quantity =>
                    explain(each.Subject.Id, quantity)
                )
            );
}
