using LoadForecast.Core.Groups;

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

    /// <summary>The record that replaces another. Past forecasts are kept while the group has as many members, as they are no match for another total.</summary>
    public static GroupRecord After(GroupRecord? earlier, GroupForecast group, Tally tally)
    {
        var record = new GroupRecord(group.Id, tally, group.ToBytes());
        if (
            group.Forecast is not { } now
            || earlier?.Tally.Forecasts != tally.Forecasts
            || earlier.Read().Forecast is not { } last
        )
        {
            return record;
        }

        var hours = last.Hours.Select(
            (kwh, hour) => new IssuedHour(last.StartOf(hour), (float)kwh.Mean, (float)kwh.P10, (float)kwh.P90)
        );
        return record with
        {
            Issued =
            [
                .. earlier
                    .Issued.Concat(hours)
                    .Where(hour => hour.Start < now.Origin && hour.Start >= now.StartOf(-group.RecentKwh.Length)),
            ],
        };
    }

    public GroupForecast Read() => GroupForecast.FromBytes(Forecast);
}

/// <summary>The fleet as the totals last found it.</summary>
/// <param name="Origin">Of the forecast of <c>all</c>, in Unix seconds.</param>
/// <param name="PinnedModels">The models that some meter has pinned.</param>
internal sealed record FleetSummary(DateTimeOffset MadeAt, Tally Tally, long? Origin, string[] PinnedModels);
