using System.Globalization;
using LoadForecast.Formats;

namespace LoadForecast.Functions.Network;

/// <summary>Risks as a row for each group and day.</summary>
internal static class RiskCsv
{
    public static string Of(Wire.GroupRisk group) =>
        Of(
            group.Days.Select(day => new Day(
                group.GroupId,
                day.Start,
                day.End,
                day.CapacityKw,
                day.Probability,
                day.PeakKw,
                day.PeakStart
            ))
        );

    public static string Of(IEnumerable<Wire.Risk> risks) =>
        Of(
            risks.Select(day => new Day(
                day.GroupId,
                day.Start,
                day.End,
                day.CapacityKw,
                day.Probability,
                day.PeakKw,
                day.PeakStart
            ))
        );

    private static string Of(IEnumerable<Day> days)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        csv.Header("group_id", "start", "end", "capacity_kw", "probability", "peak_kw", "peak_start");
        foreach (var day in days)
        {
            csv.Text(day.Group).Time(day.Start.ToUnixTimeSeconds()).Time(day.End.ToUnixTimeSeconds());
            csv.Number(day.CapacityKw ?? double.NaN).Number(day.Probability ?? double.NaN);
            csv.Number(day.PeakKw).Time(day.PeakStart.ToUnixTimeSeconds()).EndRow();
        }

        return text.ToString();
    }

    private sealed record Day(
        string Group,
        DateTimeOffset Start,
        DateTimeOffset End,
        double? CapacityKw,
        double? Probability,
        double PeakKw,
        DateTimeOffset PeakStart
    );
}
