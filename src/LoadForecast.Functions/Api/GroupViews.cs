using System.Text.Json.Serialization;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Record;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Api;

/// <summary>A group as the API lists it. Its counts include those of the groups below it.</summary>
/// <param name="Parent">Null for a group directly in <c>all</c>, and where the caller does not see the parent.</param>
internal sealed record GroupView(
    string Id,
    long Meters,
    long Forecasts,
    long Flagged,
    LiveView? Live,
    string? Parent,
    double? CapacityKw,
    double? ExportCapacityKw,
    double? Latitude,
    double? Longitude
)
{
    public static GroupView Of(GroupRecord group, Caller caller)
    {
        var tally = group.Tally;
        var info = caller.Network.Find(group.Id) ?? new GroupInfo(group.Id);
        var parent = caller.SeesGroup(info.Parent) ? info.Parent : null;
        return new(
            group.Id,
            tally.Meters,
            tally.Forecasts,
            tally.Flagged,
            LiveView.Of(tally.Live),
            parent,
            info.CapacityKw,
            info.ExportCapacityKw,
            info.Latitude,
            info.Longitude
        );
    }
}

/// <summary>An hour of a group's last week, beside the forecast that stood before it was read.</summary>
internal sealed record RecentHour(DateTimeOffset Start, float Kwh, float? MeanKwh, float? P10Kwh, float? P90Kwh)
{
    /// <param name="kwh">The hours that end at the origin.</param>
    public static IEnumerable<RecentHour> Before(long origin, double[] kwh, IssuedHour[] issued)
    {
        var issuedFor = issued.ToDictionary(hour => hour.Start, hour => (IssuedHour?)hour);
        return kwh.Select(
            (total, at) =>
            {
                var start = origin - ((long)(kwh.Length - at) * UnixTime.Hour);
                var then = issuedFor.GetValueOrDefault(start);
                return new RecentHour(ApiJson.Time(start), (float)total, then?.Mean, then?.P10, then?.P90);
            }
        );
    }
}

internal sealed record GroupForecastView(
    string GroupId,
    DateTimeOffset Origin,
    string Model,
    bool Stale,
    Resolution Resolution,
    string TimeZone,
    MemberCounts Members,
    Note[] Notes,
    List<ForecastPoint> Points,
    IEnumerable<RecentHour> Recent
)
{
    /// <summary>Only in the answer to <c>asOf</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RecordView? Record { get; init; }
}

internal sealed record DayRiskView(
    DateOnly Date,
    DateTimeOffset Start,
    DateTimeOffset End,
    double? Probability,
    double? ExportProbability,
    float PeakKw,
    DateTimeOffset PeakStart
);

/// <summary>A group's coming days.</summary>
internal sealed record GroupRiskView(
    string GroupId,
    double? CapacityKw,
    double? ExportCapacityKw,
    DateTimeOffset Origin,
    string TimeZone,
    List<DayRiskView> Days
)
{
    /// <returns>Null for a group without a forecast.</returns>
    public static GroupRiskView? Of(GroupForecast group, GroupTree tree)
    {
        var capacityKw = tree.Find(group.Id)?.CapacityKw;
        var exportCapacityKw = tree.Find(group.Id)?.ExportCapacityKw;
        DayRiskView ViewOf(ForecastDay day)
        {
            var risk = day.Risk(capacityKw, exportCapacityKw);
            return new(
                day.Date,
                ApiJson.Time(risk.Start),
                ApiJson.Time(risk.End),
                risk.Probability,
                risk.ExportProbability,
                (float)risk.PeakKw,
                ApiJson.Time(risk.PeakStart)
            );
        }

        return group.Forecast is { } forecast
            ? new(
                group.Id,
                capacityKw,
                exportCapacityKw,
                ApiJson.Time(forecast.Origin),
                group.Clock.Zone().Id,
                ForecastDay.AllOf(group).ConvertAll(ViewOf)
            )
            : null;
    }
}

/// <summary>One day of one group, in the list of the whole network's risks.</summary>
internal sealed record RiskView(
    string GroupId,
    double? CapacityKw,
    double? ExportCapacityKw,
    string TimeZone,
    DateOnly Date,
    DateTimeOffset Start,
    DateTimeOffset End,
    double Probability,
    double? ExportProbability,
    float PeakKw,
    DateTimeOffset PeakStart
)
{
    /// <param name="group">One that has a capacity.</param>
    public static IEnumerable<RiskView> Of(GroupRiskView group) =>
        group.Days.Select(day => new RiskView(
            group.GroupId,
            group.CapacityKw,
            group.ExportCapacityKw,
            group.TimeZone,
            day.Date,
            day.Start,
            day.End,
            day.Probability!.Value,
            day.ExportProbability,
            day.PeakKw,
            day.PeakStart
        ));
}
