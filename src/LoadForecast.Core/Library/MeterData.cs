using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using NodaTime;

namespace LoadForecast.Core;

/// <summary>The energy that a meter took from the grid in one interval.</summary>
/// <param name="Start">The interval's start, included.</param>
/// <param name="Length">From a second to a day.</param>
/// <param name="Kwh">A negative value is export, with no import in that interval; NaN is not read.</param>
public readonly record struct IntervalReading(DateTimeOffset Start, TimeSpan Length, double Kwh)
{
    /// <summary>
    /// The energy sent to the grid, where it is metered apart from <see cref="Kwh"/>. If it is null, a negative
    /// <see cref="Kwh"/> is the export.
    /// </summary>
    public double? ExportKwh { get; init; }

    /// <summary>Whether it was estimated or substituted, and not measured. It is forecast from like any other.</summary>
    public bool IsEstimated { get; init; }
}

/// <summary>
/// A demand-response event that a meter was called on. Its hours do not train a model of ordinary load.
/// </summary>
/// <param name="Start">Included.</param>
/// <param name="End">Excluded.</param>
public readonly record struct EventWindow(DateTimeOffset Start, DateTimeOffset End)
{
    /// <summary>How the meter was asked to reduce, under any name, such as <c>thermostat</c>.</summary>
    public string? Strategy { get; init; }
}

/// <summary>A meter to forecast.</summary>
/// <param name="Id">Tells it from the other meters of the same call.</param>
/// <param name="Readings">
/// In any order, with gaps or without. Of two with the same start, the later in the list wins.
/// </param>
public sealed record MeterData(string Id, IReadOnlyList<IntervalReading> Readings)
{
    /// <summary>The IANA zone of its clock, such as <c>Europe/London</c>; UTC if null.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The country whose public holidays apply, such as <c>GB</c>.</summary>
    public string? Holidays { get; init; }

    /// <summary>The set that it is summed and given weather with, such as a feeder.</summary>
    public string? Group { get; init; }

    /// <summary>True where it measures the whole of its <see cref="Group"/>, and is no member of it.</summary>
    public bool IsHead { get; init; }

    /// <summary>The set of similar households, whose profile stands in for a meter without readings.</summary>
    public string? Segment { get; init; }

    /// <summary>A model for this meter alone, in place of <see cref="ForecastOptions.Model"/>.</summary>
    public string? Model { get; init; }

    /// <summary>In degrees north. With <see cref="Longitude"/>, it gives the sun's position for a solar home.</summary>
    public double? Latitude { get; init; }

    /// <summary>In degrees east. Without a place, the city that the time zone is named after stands in.</summary>
    public double? Longitude { get; init; }

    /// <summary>When it begins to count in its groups' totals. By default its readings show that.</summary>
    public DateTimeOffset? ActiveFrom { get; init; }

    /// <summary>When it ceases to count in its groups' totals, excluded.</summary>
    public DateTimeOffset? ActiveTo { get; init; }

    /// <summary>The events that it was called on; for a head meter, those that called its group.</summary>
    public IReadOnlyList<EventWindow> Events { get; init; } = [];

    /// <returns>Null if the meter is sound; else words that follow its name.</returns>
    internal string? Problem() =>
        this switch
        {
            { TimeZone: { } zone } when DateTimeZoneProviders.Tzdb.GetZoneOrNull(zone) is null =>
                $"has the zone '{zone}', which is not an IANA time zone such as Europe/London",
            { Holidays: { } country } when !LocalCalendar.HasHolidaysFor(country) =>
                $"has the holidays '{country}', which is not one of "
                    + $"{string.Join(", ", LocalCalendar.HolidayCountries)}",
            { Model: { } model } when !ModelCatalogue.IsKnown(model) =>
                $"has the model '{model}', which is not one of {string.Join(", ", ModelCatalogue.Names)}",
            { Latitude: < -90 or > 90 or double.NaN } or { Longitude: < -180 or > 180 or double.NaN } =>
                "has a latitude or a longitude that is out of range",
            _ when ActiveTo <= ActiveFrom => "has an ActiveTo that is not after its ActiveFrom",
            _ => Readings
                .Where(reading =>
                    reading.Length.TotalSeconds is < 1 or > UnixTime.Day
                    || double.IsInfinity(reading.Kwh)
                    || double.IsInfinity(reading.ExportKwh ?? 0)
                )
                .Select(reading =>
                    $"has a reading at {UnixTime.Format(reading.Start.ToUnixTimeSeconds())} that is infinite, "
                    + "or not a second to a day long"
                )
                .FirstOrDefault(),
        };

    /// <summary>Its readings in order of start, each start once.</summary>
    internal IEnumerable<IntervalReading> InOrder() =>
        Readings.Reverse().DistinctBy(reading => reading.Start).OrderBy(reading => reading.Start);

    internal MeterHistory History(Weather weather, Inputs inputs)
    {
        var readings = Metered();
        return MeterHistory.From(Info(), readings, weather, Calls()).WithParts(readings) with
        {
            Inputs = inputs.For(Info()),
            Switched = IsHead ? [.. Calls().Select(called => called.WithMargins())] : [],
        };
    }

    internal MeterLoad Load(Weather weather) => new(Info(), Metered(), Calls(), weather);

    private MeterInfo Info() =>
        new(
            Id,
            Group,
            Segment,
            TimeZone,
            Holidays,
            Model,
            ActiveFrom?.ToUnixTimeSeconds(),
            ActiveTo?.ToUnixTimeSeconds(),
            Latitude,
            Longitude
        )
        {
            IsHead = IsHead,
        };

    private Reading[] Metered() =>
        [
            .. InOrder()
                .Select(reading => new Reading(
                    reading.Start.ToUnixTimeSeconds(),
                    (int)reading.Length.TotalSeconds,
                    ImportKwh: Math.Max(0, reading.Kwh),
                    ExportKwh: Math.Max(0, reading.ExportKwh ?? -reading.Kwh)
                )
                {
                    IsEstimated = reading.IsEstimated,
                }),
        ];

    private IEnumerable<DemandEvent> Calls() =>
        Events.Select(called => new DemandEvent(
            called.Start.ToUnixTimeSeconds(),
            called.End.ToUnixTimeSeconds(),
            called.Strategy ?? "",
            Id
        ));
}
