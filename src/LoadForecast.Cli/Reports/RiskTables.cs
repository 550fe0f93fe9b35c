using LoadForecast.Core.Evaluation;
using LoadForecast.Formats;

namespace LoadForecast.Cli.Reports;

/// <summary>What <c>backtest --risks</c> writes and prints.</summary>
internal sealed class RiskTables(List<ScoredRisk> days)
{
    public void WriteCsv(TextWriter output)
    {
        var csv = new CsvWriter(output);
        csv.Header("group_id", "origin", "start", "end", "capacity_kw", "probability");
        foreach (var day in days)
        {
            csv.Text(day.Group).Time(day.Origin).Time(day.Risk.Start).Time(day.Risk.End);
            csv.Number(day.Risk.Rating.CapacityKw ?? double.NaN).Number(day.Risk.Probability!.Value).EndRow();
        }
    }

    public void Print(TextWriter output)
    {
        if (days.Count == 0)
        {
            Console.Error.WriteLine(
                "warning: no forecast of a group with a capacity covers a whole local day. Raise --hours."
            );
            return;
        }

        var byGroup = days.GroupBy(day => day.Group).Select(group => Row(group.Key, [.. group]));
        TextTable.Print(
            output,
            "Days of overload: the Brier score, beside that of the last 14 days' frequency",
            ["group", "days", "overloaded", "brier", "frequency's", "ratio"],
            [.. byGroup, Row("(every group)", days)]
        );
    }

    private static object[] Row(string name, List<ScoredRisk> some)
    {
        var brier = ScoredRisk.Brier(some, day => day.Risk.Probability!.Value);
        var yardstick = ScoredRisk.Brier(some, day => day.RecentFrequency);
        var read = some.Count(day => day.Overloaded is not null);
        return [name, read, some.Count(day => day.Overloaded == true), brier, yardstick, brier / yardstick];
    }
}
