using System.Globalization;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Formats;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>A settlement as a row for each meter, and one for the total.</summary>
internal static class SettlementCsv
{
    private static readonly string[] Header =
    [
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
        "notes",
    ];

    public static string Of(EventRecord called, string baseline, List<MeterOutcome> meters)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        void BeginRow(string level, string? id, string? strategy, Settled kwh, bool isProvisional)
        {
            csv.Text(level).Text(id).Text(strategy).Time(called.Start).Time(called.End);
            csv.Number(kwh.BaselineKwh).Number(kwh.ActualKwh).Number(kwh.ReductionKwh);
            csv.Text(isProvisional ? "true" : "false").Text(baseline);
        }

        csv.Header(Header);
        foreach (var outcome in meters)
        {
            var meter = outcome.Settlement!;
            var days = (meter.Baseline?.Days ?? []).Select(day => day.ToString("O", CultureInfo.InvariantCulture));
            BeginRow("meter", meter.MeterId, outcome.Strategy, meter.Total, meter.IsProvisional);
            csv.Text(string.Join(' ', days));
            csv.Text(string.Join('|', meter.Baseline?.Meters ?? []));
            csv.Text(string.Join(' ', meter.Notes.Select(note => note.Code))).EndRow();
        }

        var total = Settlement.Of(meters.ConvertAll(meter => meter.Settlement!));
        BeginRow("total", null, null, total.Total, total.IsProvisional);
        csv.Text(null).Text(null).Text(null).EndRow();
        return text.ToString();
    }
}
