using LoadForecast.Formats.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>Says why a table whose rows have a date but no time of day cannot be read.</summary>
internal static class TimelessTable
{
    /// <summary>So many values for one day are its intervals, and no daily totals.</summary>
    private const int FewestIntervals = 20;

    public static Refusal RefusalOf(Sheet sheet, Column date)
    {
        if (HoldsOnlyGas(sheet))
        {
            return Refusal.OnlyGas;
        }

        var numeric = sheet.Columns.Count(column => !column.IsTaken && column.Kind == CellKind.Number);
        var mayBeDayRows = numeric >= FewestIntervals && !date.IsTimestamp;
        if (mayBeDayRows || HasRowsWithinDays(sheet, date))
        {
            return new Refusal(
                RefusalCode.MissingColumn,
                "The file has many values for each date, but no time of day that is understood. "
                    + "If they are intervals of an hour or less, state the layout in a mapping."
            );
        }

        return Spacing.TooCoarse("a day or more (daily or monthly totals, with no time of day)");
    }

    /// <summary>Many rows that share a date and all of their text, and so their meter.</summary>
    private static bool HasRowsWithinDays(Sheet sheet, Column date)
    {
        var keys = sheet.Columns.FindAll(column => column == date || IdWords.Rank(column.Header) > 0);
        var counts = sheet.Rows.CountBy(row =>
            string.Join('\n', keys.Select(key => row.ElementAtOrDefault(key.Index)))
        );
        return counts.Any(same => same.Value >= FewestIntervals);
    }

    private static bool HoldsOnlyGas(Sheet sheet)
    {
        var terms = sheet
            .Columns.SelectMany(column => column.Kind == CellKind.Text ? column.Cells().Distinct() : [column.Header])
            .Select(Term.Of)
            .ToList();
        terms.Add(Term.None with { Meaning = TitleFacts.None.After(sheet.Titles).Context });
        var hasElectricity = terms.Exists(term =>
            term.Has(Meaning.Electric) || (term.Unit is not null && !term.Has(Meaning.Fuel))
        );
        return !hasElectricity && terms.Exists(term => term.Has(Meaning.Fuel));
    }
}
