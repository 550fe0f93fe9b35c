using System.Runtime.InteropServices;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Meters;
using LoadForecast.Storage.Upgrades;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Network;

/// <summary>
/// A group's past load. It is added up from its members' readings on request, so it is kept for as long as they are.
/// </summary>
internal sealed class GroupReadingFunctions(Gate gate, VisibleGroups groups, VisibleMeters meters)
{
    private const int UsualDays = 7;
    private const int MostMeterDays = 1_000_000;

    [Function(nameof(GetGroupReadings))]
    public Task<IResult> GetGroupReadings(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups/{id}/readings")] HttpRequest request
    ) => gate.RunAsync(request, NetworkRoutes.GetGroupReadings, GetAsync);

    private static (long From, long To) SpanOf(ApiCall call, long origin)
    {
        const long Longest = (long)ReadingFunctions.MostDays * UnixTime.Day;
        var from = MeterRoutes.From.In(call);
        var to = MeterRoutes.To.In(call) ?? (from is { } start ? Math.Clamp(origin, start, start + Longest) : origin);
        return to - from is < 0 or > Longest
            ? throw ApiException.BadParameter("to", $"after 'from', by at most {ReadingFunctions.MostDays} days")
            : (from ?? Math.Max(0, to - (UsualDays * UnixTime.Day)), to);
    }

    private static void Add(
        SortedDictionary<long, Total> totals,
        MeterInfo meter,
        List<Reading> readings,
        (long From, long To) span,
        long origin,
        Func<long, bool> countsAt
    )
    {
        var history = MeterHistory.From(meter, CollectionsMarshal.AsSpan(readings), hourStart: origin);
        var estimated = readings
            .Where(reading => reading.IsEstimated)
            .Select(reading => (reading.Start - history.Start) / UnixTime.Hour)
            .ToHashSet();
        for (var hour = 0; hour < history.Kwh.Length; hour++)
        {
            var start = history.Start + ((long)hour * UnixTime.Hour);
            if (
                start >= span.From
                && start < span.To
                && meter.IsActiveAt(start)
                && countsAt(start)
                && !double.IsNaN(history.Kwh.Span[hour])
            )
            {
                var sum = totals.GetValueOrDefault(UtcHours.Of(start)) ?? new Total(start, 0, null, 0, false);
                totals[UtcHours.Of(start)] = new Total(
                    sum.Start,
                    sum.Kwh + history.Kwh.Span[hour],
                    history.ExportKwh.IsEmpty ? sum.ExportKwh : (sum.ExportKwh ?? 0) + history.ExportKwh.Span[hour],
                    sum.Meters + 1,
                    sum.IsEstimated || estimated.Contains(hour)
                );
            }
        }
    }

    private static Wire.MeterReading ToWire(Total hour) =>
        new()
        {
            Start = ApiJson.Time(hour.Start),
            End = ApiJson.Time(hour.Start + UnixTime.Hour),
            Kwh = Math.Round(hour.Kwh, 6),
            ExportKwh = hour.ExportKwh is { } sent ? Math.Round(sent, 6) : null,
            Estimated = hour.IsEstimated,
            Meters = hour.Meters,
        };

    private async Task<IResult> GetAsync(ApiCall call)
    {
        var group = await groups.RequireAsync(call, call.Id());
        var origin = group.Read().Forecast?.Origin ?? 0;
        var span = SpanOf(call, origin);
        if (group.Tally.Meters * (span.To - span.From) / UnixTime.Day > MostMeterDays)
        {
            throw new LimitExceededException(
                $"The group's meters have over {MostMeterDays:N0} days in that span between them. Take a shorter one."
            );
        }

        var totals = new SortedDictionary<long, Total>();
        var (candidates, counted) = await meters.EverInAsync(call.Caller, group.Id, span.From, call.Cancel);
        bool Counts(MeterInfo meter, long time = long.MaxValue) => counted.GroupsOf(meter, time).Contains(group.Id);

        var members = candidates.Where(meter => counted.Moves(meter.Record.Info()) || Counts(meter.Record.Info()));
        foreach (var same in members.GroupBy(meter => meter.Cohort.Number))
        {
            var records = same.Select(meter => meter.Record).ToList();
            var readingsOf = await same.First()
                .Cohort.ReadingsAsync(records, _ => (span.From - UnixTime.Hour, span.To + UnixTime.Hour), call.Cancel);
            foreach (var record in records)
            {
                var meter = record.Info();
                var moves = counted.Moves(meter);
                Add(totals, meter, readingsOf(record), span, origin, time => !moves || Counts(meter, time));
            }
        }

        var points = totals.Values.Select(ToWire).ToList();
        return call.WantsCsv
            ? Revalidated.Csv(call, ReadingCsv.Of(ForecastTable.GroupColumn, group.Id, points))
            : ApiJson.Reply(
                new Wire.GroupReadings
                {
                    GroupId = group.Id,
                    From = ApiJson.Time(span.From),
                    To = ApiJson.Time(span.To),
                    Points = points,
                }
            );
    }

    private sealed record Total(long Start, double Kwh, double? ExportKwh, int Meters, bool IsEstimated);
}
