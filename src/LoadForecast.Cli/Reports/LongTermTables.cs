using LoadForecast.Core;
using LoadForecast.Core.Evaluation;
using LoadForecast.Formats;

namespace LoadForecast.Cli.Reports;

/// <summary>What <c>long-term --by-month</c> writes, and <c>backtest --months</c> prints.</summary>
internal static class LongTermTables
{
    public static void WriteMonths(
        string idColumn,
        IEnumerable<(string Id, Outlook Outlook)> outlooks,
        TextWriter output
    )
    {
        (string Name, Func<OutlookMonth, double?> ValueOf)[] columns =
        [
            ("mean_kwh", month => month.MeanKwh),
            ("p10_kwh", month => month.P10Kwh),
            ("p50_kwh", month => month.P50Kwh),
            ("p90_kwh", month => month.P90Kwh),
            ("peak_p10_kw", month => month.PeakKw.P10),
            ("peak_p50_kw", month => month.PeakKw.P50),
            ("peak_p90_kw", month => month.PeakKw.P90),
            ("capacity_kw", month => month.CapacityKw),
            ("probability", month => month.Probability),
        ];
        var csv = new CsvWriter(output);
        csv.Header([idColumn, "origin", "start", .. columns.Select(column => column.Name)]);
        foreach (var (id, outlook) in outlooks)
        {
            foreach (var month in outlook.Months)
            {
                csv.Text(id).Time(outlook.Origin.ToUnixTimeSeconds()).Time(month.Start.ToUnixTimeSeconds());
                Array.ForEach(columns, column => csv.Number(column.ValueOf(month) ?? double.NaN));
                csv.EndRow();
            }
        }
    }

    public static void PrintScores(List<ScoredMonth> scores, TextWriter output)
    {
        static object[] Row(IGrouping<int, ScoredMonth> months) =>
            [
                months.Key,
                months.Count(),
                months.Average(month => month.PinballKwh),
                months.Average(month => month.Coverage),
                months.Count(month => month.ActualPeakKw < month.PeakKw.Lower),
                months.Count(month => month.PeakKw.Covers(month.ActualPeakKw)),
                months.Count(month => month.ActualPeakKw > month.PeakKw.Upper),
            ];

        TextTable.Print(
            output,
            "Months that were read: their hours' pinball loss over 99 quantiles in kWh, and their peaks against p10 to p90",
            ["months ahead", "months", "pinball", "coverage", "peaks below", "within", "above"],
            scores.GroupBy(month => month.MonthsAhead).OrderBy(months => months.Key).Select(Row)
        );
    }
}
