using System.Text.Json.Serialization;
using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>A forecast of consecutive hours.</summary>
/// <param name="Origin">The start of the first hour, in Unix seconds.</param>
/// <param name="Model">The model that made it, which is a fallback where the one asked for could not.</param>
internal sealed record MeterForecast(long Origin, string Model, Estimate[] Hours, Note[] Notes)
{
    /// <summary>For the same hours; null where none is expected. <see cref="Hours"/> are then net load too.</summary>
    public Estimate[]? Export { get; init; }

    /// <summary>By <see cref="Quantity"/>, or import's alone. Null where the readings are hourly.</summary>
    public HourShape[]? Shapes { get; init; }

    /// <summary>For the same hours, what <see cref="AsServed"/> adds to them; null where nothing is planned.</summary>
    [JsonIgnore]
    public PlannedHour[]? Planned { get; init; }

    /// <summary>What <see cref="AsServed"/> made it from; null where nothing was planned.</summary>
    [JsonIgnore]
    public MeterForecast? Ordinary { get; private init; }

    /// <summary>True where inputs move its hours, or moved those of the week before.</summary>
    [JsonIgnore]
    public bool FollowsInputs { get; init; }

    /// <summary>Between the errors of its hours. A group's is measured.</summary>
    [JsonIgnore]
    public HourCorrelation Correlation { get; init; } = HourCorrelation.OfHousehold;

    /// <summary>
    /// True for a stored forecast whose risks were issued from its <see cref="Correlation"/> as it stands. They stay as
    /// they were until a new forecast replaces it, so an upgrade alone raises and clears no risk.
    /// </summary>
    public bool HasUncalibratedPeak { get; init; }

    /// <summary>The number of parts in which its readings showed an hour.</summary>
    public int PartsRead => Shapes?[0].Parts ?? 1;

    /// <summary>What <see cref="As"/> made it from; null for a forecast of import.</summary>
    [JsonIgnore]
    public (MeterForecast Flows, Quantity Quantity)? Source { get; private init; }

    /// <summary>The forecast with a quantity as its <see cref="Hours"/>, which are otherwise import.</summary>
    public MeterForecast As(Quantity quantity)
    {
        Estimate Convert(Estimate import, int lead)
        {
            var export = Export?[lead] ?? default;
            return quantity == Quantity.Net || double.IsNaN(import.Mean) ? Estimate.Net(import, export) : export;
        }

        var isAsItIs = quantity == Quantity.Import || (quantity == Quantity.Net && Export is null);
        return isAsItIs
            ? this
            : this with
            {
                Hours = [.. Hours.Select(Convert)],
                Export = null,
                Source = (this, quantity),
            };
    }

    /// <summary>The first hours alone.</summary>
    public MeterForecast Take(int hours) =>
        hours == Hours.Length
            ? this
            : this with
            {
                Hours = Hours[..hours],
                Export = Export?[..hours],
                Planned = Planned?[..hours],
            };

    /// <summary>With its first hours <see cref="Estimate.Unknown"/>.</summary>
    public MeterForecast WithoutFirst(int hours) =>
        this with
        {
            Hours = [.. Hours.Select((hour, lead) => lead < hours ? Estimate.Unknown : hour)],
        };

    /// <summary>With its overrides, and with the events that have been called if they are asked for.</summary>
    public MeterForecast AsServed(bool withEvents)
    {
        if (Planned is not { } planned)
        {
            return this;
        }

        var isOverridden = Array.Exists(planned, hour => hour.IsOverridden);
        var overridden = this with
        {
            Hours = [.. Hours.Zip(planned, (hour, change) => change.WithOverrides(hour))],
            Notes = isOverridden ? [.. Notes, PlannedNotes.Overridden] : Notes,
            Planned = null,
            Ordinary = this,
        };
        if (!withEvents)
        {
            return overridden with { Notes = Array.FindAll(overridden.Notes, note => !PlannedNotes.IsOfEvents(note)) };
        }

        return overridden with
        {
            Hours = [.. overridden.Hours.Zip(planned, (hour, change) => change.WithEvents(hour))],
            Export = Export?.Zip(planned, (hour, change) => hour.Shifted(change.EventExport).Ordered()).ToArray(),
        };
    }

    /// <summary>Without its events, if they would show how a few neighbours respond to theirs.</summary>
    public MeterForecast WithoutNeighbours() =>
        Array.Exists(Notes, note => note.Code == PlannedNotes.FromFew.Code)
            ? this with
            {
                Planned = Planned?.Select(hour => hour with { Event = default, EventExport = 0 }).ToArray(),
                Notes = [.. Notes.Where(note => !PlannedNotes.IsOfEvents(note)), PlannedNotes.Withheld],
            }
            : this;

    /// <summary>With some overrides among what is <see cref="Planned"/>.</summary>
    /// <param name="adjustableKwh">By lead, the part of the mean that reconciliation may scale.</param>
    public MeterForecast Overridden(Override[] overrides, Func<int, double> adjustableKwh)
    {
        PlannedHour At(Estimate hour, int lead) =>
            (Planned?[lead] ?? default).Overridden(overrides, StartOf(lead), hour.Mean, adjustableKwh(lead));
        var isReached = Array.Exists(overrides, each => each.End > Origin && each.Start < StartOf(Hours.Length));
        return isReached ? this with { Planned = [.. Hours.Select(At)] } : this;
    }

    public long StartOf(int hour) => Origin + ((long)hour * UnixTime.Hour);
}
