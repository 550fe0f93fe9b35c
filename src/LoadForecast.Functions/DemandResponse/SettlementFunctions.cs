using System.Globalization;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Api;
using LoadForecast.Storage.Access;
using LoadForecast.Storage.Context;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>What an event's meters did. It is worked out from the readings at each request, and so follows corrections.</summary>
internal sealed class SettlementFunctions(
    Gate gate,
    EventBook book,
    EventStore events,
    VisibleMeters meters,
    LoadReader reader
)
{
    [Function(nameof(GetSettlement))]
    public Task<IResult> GetSettlement(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "events/{id}/settlement")] HttpRequest request
    ) => gate.RunAsync(request, Scope.Read, async call =>
        {
            var (called, baseline) = (await book.NamedAsync(call), BaselineQuery.ForSettlement(call));
            var (asked, period) = (await book.CalledAsync(call, called), new Period(called.Start, called.End));
            var isForecaster = baseline.Name == ForecasterBaseline.Name;
            var days = isForecaster
                ? MeterFitter.DefaultHistoryDays
                : Math.Max(baseline.Rule.LookbackDays, ControlGroup.ProfileDays);
            var method = baseline.Name switch
            {
                ForecasterBaseline.Name when asked.Count > ResponseLimits.ForecasterMeters =>
                    throw ResponseLimits.Exceeded(
                        $"The forecaster settles at most {ResponseLimits.ForecasterMeters:N0} meters at once. Use another baseline, or 'meterId'."
                    ),
                ForecasterBaseline.Name => ForecasterBaseline.Of,
                ControlGroup.Name => (await ControlsAsync(call, period, baseline.Rule, days)).BaselineOf,
                _ => DayBaseline.By(baseline.Rule),
            };
            var settled = await reader.MapAsync(
                asked.ConvertAll(meter => meter.Meter),
                period,
                LoadReader.Around(period, days),
                load => MeterSettlement.Of(load, period, method),
                call.Cancel,
                isForecaster
            );
            var total = Settlement.Of(settled);
            return call.WantsCsv
                ? Results.Text(Csv(called, baseline.Name, asked, settled, total), ForecastCsv.ContentType)
                : ApiJson.Reply(View(called, baseline, asked, settled, total));
        });

    private static object View(
        EventRecord called,
        BaselineQuery baseline,
        List<CalledMeter> asked,
        List<MeterSettlement> settled,
        Settlement total
    ) =>
        new
        {
            EventId = called.Id,
            Start = ApiJson.Time(called.Start),
            End = ApiJson.Time(called.End),
            Baseline = baseline.Name,
            Rule = DayRule.Presets.ContainsKey(baseline.Name) ? baseline.Rule : null,
            Provisional = total.IsProvisional,
            Total = new
            {
                BaselineKwh = Figures.Of(total.Total.BaselineKwh),
                ActualKwh = Figures.Of(total.Total.ActualKwh),
                ReductionKwh = Figures.Of(total.Total.ReductionKwh),
            },
            Points = PointsOf(total.Intervals, total.Points, i => total.Counted[i]),
            Meters = settled.Zip(asked, (meter, call) => new
                {
                    meter.MeterId,
                    call.Strategy,
                    Provisional = meter.IsProvisional,
                    BaselineKwh = Figures.Of(meter.Total.BaselineKwh),
                    ActualKwh = Figures.Of(meter.Total.ActualKwh),
                    ReductionKwh = Figures.Of(meter.Total.ReductionKwh),
                    Adjustment = Figures.Of(meter.Baseline?.Adjustment),
                    BaselineDays = meter.Baseline?.Days ?? [],
                    ControlMeters = meter.Baseline?.Meters ?? [],
                    meter.Notes,
                    Points = settled.Count <= ResponseLimits.MetersWithPoints
                        ? PointsOf(meter.Intervals, meter.Points, i => meter.Points[i].IsWhole ? 1 : 0)
                        : null,
                }),
        };

    private static IEnumerable<object> PointsOf(Intervals intervals, Settled[] points, Func<int, int> counted) =>
        points.Select(
            (point, i) =>
                new
                {
                    Start = ApiJson.Time(intervals.StartOf(i)),
                    End = ApiJson.Time(intervals.StartOf(i + 1)),
                    BaselineKwh = Figures.Of(point.BaselineKwh),
                    ActualKwh = Figures.Of(point.ActualKwh),
                    ReductionKwh = Figures.Of(point.ReductionKwh),
                    MetersCounted = counted(i),
                }
        );

    private static string Csv(
        EventRecord called,
        string baseline,
        List<CalledMeter> asked,
        List<MeterSettlement> settled,
        Settlement total
    )
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        CsvWriter Row(string level, string? id, string? strategy, Settled kwh, bool isProvisional) =>
            csv.Text(level)
                .Text(id)
                .Text(strategy)
                .Time(called.Start)
                .Time(called.End)
                .Number(kwh.BaselineKwh)
                .Number(kwh.ActualKwh)
                .Number(kwh.ReductionKwh)
                .Text(isProvisional ? "true" : "false")
                .Text(baseline);

        csv.Header(
            "level",
            "meter_id",
            "strategy",
            "start",
            "end",
            "baseline_kwh",
            "actual_kwh",
            "reduction_kwh",
            "provisional",
            "baseline",
            "baseline_days",
            "control_meters",
            "notes"
        );
        foreach (var (meter, call) in settled.Zip(asked))
        {
            Row("meter", meter.MeterId, call.Strategy, meter.Total, meter.IsProvisional)
                .Text(
                    string.Join(
                        ' ',
                        meter.Baseline?.Days.Select(day => day.ToString("O", CultureInfo.InvariantCulture)) ?? []
                    )
                )
                .Text(string.Join('|', meter.Baseline?.Meters ?? []))
                .Text(string.Join(' ', meter.Notes.Select(note => note.Code)))
                .EndRow();
        }

        Row("total", null, null, total.Total, total.IsProvisional).Text(null).Text(null).Text(null).EndRow();
        return text.ToString();
    }

    /// <summary>Controls are chosen from the first meters, by id, that the caller sees and that are not called.</summary>
    private async Task<ControlGroup> ControlsAsync(ApiCall call, Period period, DayRule rule, int days)
    {
        var (group, size) = (
            call.Text("controlGroup") ?? MeterInfo.AllGroup,
            call.Number("controlMeters", 1, 100) ?? ControlGroup.DefaultSize
        );
        await book.RequireGroupsAsync(call, [group], period.Start);
        var (calendar, spell) = (await events.CalendarAsync(call.Cancel), ControlGroup.QuietPeriod(period));
        var pool = await meters
            .MembersAtAsync(call, group, period.Start)
            .Take(2 * ResponseLimits.Meters)
            .Where(meter =>
                meter.Record.ImportEnd() > period.Start - (7 * UnixTime.Day)
                && !calendar.For(meter.Record.Info()).Any(other => other.Overlaps(spell.Start, spell.End))
            )
            .Take(ResponseLimits.ControlPool)
            .ToListAsync(call.Cancel);
        return new ControlGroup(
            await reader.MapAsync(pool, period, LoadReader.Around(period, days), load => load, call.Cancel),
            period,
            rule,
            size
        );
    }
}
