using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Meters;
using LoadForecast.Storage.Totals;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.Network;

/// <summary>Groups and their risks as the API gives them.</summary>
[Mapper]
internal static partial class GroupWire
{
    /// <summary>Its counts include those of the groups below it.</summary>
    public static Wire.MeterGroup ToWire(this GroupListing group, Caller caller, DateTimeOffset now)
    {
        var info = caller.Network.Find(group.Id) ?? new GroupInfo(group.Id);
        var rating = info.RatingIn(now.Month);
        var parent = info.TransferAt(now.ToUnixTimeSeconds()) is { } transfer ? transfer.Parent : info.Parent;
        return new()
        {
            Id = group.Id,
            Meters = (int)group.Tally.Meters,
            Forecasts = (int)group.Tally.Forecasts,
            Flagged = (int)group.Tally.Flagged,
            Live = group.Tally.Live.ToWire(),
            Parent = caller.SeesGroup(parent) ? parent : null,
            CapacityKw = rating.CapacityKw,
            ExportCapacityKw = rating.ExportCapacityKw,
            EmergencyCapacityKw = rating.EmergencyCapacityKw,
            Latitude = info.Latitude,
            Longitude = info.Longitude,
        };
    }

    public static partial Wire.GroupMembers ToWire(this MemberCounts members);

    /// <param name="group">It has a forecast.</param>
    /// <returns>Null without a head meter.</returns>
    public static List<Wire.RemainderHour>? RemainderHours(GroupForecast group)
    {
        Wire.RemainderHour HourAt(double kwh, int at) =>
            new() { Start = ApiJson.Time(group.Forecast!.StartOf(at - UtcHours.Week)), Kwh = Figures.Float32(kwh) };

        return group.RemainderKwh.Length > 0 ? [.. group.RemainderKwh.Select(HourAt)] : null;
    }

    /// <summary>The hours of a group's last week, each beside the forecast that stood before it was read.</summary>
    /// <param name="group">It has a forecast.</param>
    public static List<Wire.RecentHour> RecentHours(GroupForecast group, Quantity quantity)
    {
        var isImport = quantity == Quantity.Import || (quantity == Quantity.Net && group.LastWeek.ExportKwh is []);
        var stood = isImport || group.Past.IsWhole() ? group.Past.ServedFor(group.Members, quantity) : [];
        var kwh = group.LastWeek.Actual(quantity);
        Wire.RecentHour HourAt(double total, int at)
        {
            var start = group.Forecast!.StartOf(at - kwh.Length);
            Estimate? then = stood.TryGetValue(start, out var forecast) ? forecast : null;
            return new()
            {
                Start = ApiJson.Time(start),
                Kwh = Figures.Float32(total),
                MeanKwh = Figures.Float32(then?.Mean),
                P10Kwh = Figures.Float32(then?.P10),
                P90Kwh = Figures.Float32(then?.P90),
            };
        }

        return [.. kwh.Select(HourAt)];
    }

    public static Wire.RiskDay ToRiskDay(this GroupDay day, TimeProvider clock) =>
        new()
        {
            CapacityKw = day.Risk.Rating.CapacityKw,
            ExportCapacityKw = day.Risk.Rating.ExportCapacityKw,
            EmergencyCapacityKw = day.Risk.Rating.EmergencyCapacityKw,
            EmergencyProbability = day.Risk.EmergencyProbability,
            HoursAbove = Figures.Float32(day.Risk.HoursAbove),
            KwhAbove = Figures.Float32(day.Risk.KwhAbove),
            IntervalMinutes = day.Risk.IntervalSeconds / 60,
            ReverseFlow = day.Risk.IsReversed,
            Over = ApiJson.Time(day.Risk.End) <= clock.GetUtcNow(),
            Date = day.Date,
            Start = ApiJson.Time(day.Risk.Start),
            End = ApiJson.Time(day.Risk.End),
            Probability = day.Risk.Probability,
            ExportProbability = day.Risk.ExportProbability,
            PeakKw = Figures.Float32(day.Risk.PeakKw),
            PeakStart = ApiJson.Time(day.Risk.PeakStart),
        };

    /// <param name="day">One on which its group has a capacity.</param>
    public static Wire.Risk ToRisk(this GroupDay day, ServiceSettings settings, TimeProvider clock) =>
        Listed(day.ToRiskDay(clock), day.Group.Id, day.TimeZone, settings.IsStale(day.Origin, clock));

    private static partial Wire.Risk Listed(Wire.RiskDay day, string groupId, string timeZone, bool stale);
}
