using System.Globalization;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>A settlement as a row for each meter, and one for the total.</summary>
internal static class SettlementCsv
{
    private const string Header =
        "level,meter_id,strategy,start,end,baseline_kwh,actual_kwh,reduction_kwh,provisional,"
        + "baseline,baseline_days,control_meters,notes";

    public static string Of(EventRecord called, string baseline, List<MeterOutcome> meters)
    {
        var total = Settlement.Of(meters.ConvertAll(meter => meter.Settlement!));

        // The total's row is the one without an outcome.
        return CsvText.Of<MeterOutcome?>(Header, [.. meters, null], (csv, outcome) =>
        {
            var meter = outcome?.Settlement;
            var kwh = meter?.Total ?? total.Total;
            var days = (meter?.Baseline?.Days ?? []).Select(day => day.ToString("O", CultureInfo.InvariantCulture));
            csv.Text(meter is null ? "total" : "meter").Text(meter?.MeterId).Text(outcome?.Strategy);
            csv.Time(called.Start).Time(called.End);
            csv.Number(kwh.BaselineKwh).Number(kwh.ActualKwh).Number(kwh.ReductionKwh);
            csv.Flag(meter?.IsProvisional ?? total.IsProvisional).Text(baseline).Text(string.Join(' ', days));
            csv.Text(string.Join('|', meter?.Baseline?.Meters ?? []));
            csv.Text(string.Join(' ', (meter?.Notes ?? []).Select(note => note.Code)));
        });
    }
}
