using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Totals;

/// <summary>What was forecast for an hour that has since been read.</summary>
/// <param name="Start">In Unix seconds.</param>
internal readonly record struct IssuedHour(long Start, float Mean, float P10, float P90);

/// <summary>A group as it is served, <c>all</c> included.</summary>
/// <param name="Forecast">A <see cref="GroupForecast"/>.</param>
internal sealed record GroupRecord(string Id, Tally Tally, byte[] Forecast)
{
    /// <summary>For the recent hours, the forecasts that stood before they were read.</summary>
    public IssuedHour[] Issued { get; init; } = [];

    /// <summary>This record, with the past forecasts of the one that it replaces, whatever its members were.</summary>
    /// <param name="served">The earlier record's forecast, as it was served.</param>
    /// <param name="origin">Of this record's forecast, in Unix seconds.</param>
    public GroupRecord Following(GroupRecord earlier, MeterForecast? served, long origin)
    {
        var lastIssued = served?.Hours.Select(
            (kwh, lead) => new IssuedHour(served.StartOf(lead), (float)kwh.Mean, (float)kwh.P10, (float)kwh.P90)
        )
            ?? [];
        var weekBefore = origin - (UtcHours.Week * UnixTime.Hour);
        var issued = earlier.Issued.Concat(lastIssued).Where(hour => hour.Start >= weekBefore && hour.Start < origin);
        return this with { Issued = [.. issued.DistinctBy(hour => hour.Start)] };
    }

    public GroupForecast Read() => GroupForecast.FromBytes(Forecast);
}

/// <summary>The fleet as the totals last found it.</summary>
/// <param name="Origin">Of the forecast of <c>all</c>, in Unix seconds.</param>
/// <param name="PinnedModels">The models that some meter has pinned.</param>
internal sealed record FleetSummary(DateTimeOffset MadeAt, Tally Tally, long? Origin, string[] PinnedModels)
{
    /// <summary>False in format version 1, whose totals have no parts to which a change could be applied.</summary>
    public bool HasParts { get; init; }

    /// <summary>A digest of the network as it was when the totals were added up.</summary>
    public string? TreeShape { get; init; }
}
