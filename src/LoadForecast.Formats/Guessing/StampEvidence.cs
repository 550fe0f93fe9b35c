using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>What a table's content shows of whether its times start or end their intervals.</summary>
internal static class StampEvidence
{
    private const int FewestMatches = 6;

    /// <summary>
    /// Where a register stands beside the usage, each usage is its rise since the row before, or until the next.
    /// </summary>
    public static Stamps? OfRegister(ReadingsLayout layout)
    {
        var usage = layout.Values[0];
        var registers = layout.Sheet.Columns.Where(column =>
            !column.IsTaken && column.Kind == CellKind.Number && column.Term.Has(Meaning.Register)
        );
        if (usage.Term.Has(Meaning.Register) || registers.ToList() is not [_, ..] candidates)
        {
            return null;
        }

        // A row that has both its opening and its closing total says nothing of its stamp.
        var amounts = Numbers(layout, usage);
        var shown = candidates
            .Select(register => Compare(amounts, Numbers(layout, register)))
            .OfType<Stamps>()
            .Distinct();
        return shown.ToList() is [var only] ? only : null;
    }

    /// <summary>Once a table has been read, whether the span of its times shows them to be ends. Doubt is a warning.</summary>
    public static bool SpanShowsEnds(ReadingsLayout layout, DaySpan span, WarningLog warnings)
    {
        void Warn(string message) => warnings.Add(WarningCode.StampsAssumed, message);
        var isOpen = layout.Stamps is null && !layout.IsPlain;
        var mayClose24 = layout.Slots is null && layout.Clock.Stated is null && layout.Stamps != Stamps.End;
        if (isOpen && TitlesShowEnds(layout.Sheet.Titles, span, layout.Clock.Order))
        {
            return true;
        }

        if ((mayClose24 && span.ClosesAt24) || (isOpen && span.CoversWholeDaysAsEnds))
        {
            Warn(
                "The days run from just after midnight to the next, so each time was taken as its interval's "
                    + "end. If not, say --stamps start."
            );
            return true;
        }

        if (isOpen && span.AreLastMoments)
        {
            Warn(
                "Times such as 00:59 were taken as the last minute of their interval. "
                    + "If they are its start, say --stamps start."
            );
            return true;
        }

        if (isOpen && span.BeginsAsEnds)
        {
            Warn(
                "Each time was taken as its interval's start, but the first is one interval after midnight. "
                    + "If they are ends, say --stamps end."
            );
        }

        return false;
    }

    /// <summary>
    /// The titles name a period that opens one interval before the first time, and closes at the last.
    /// </summary>
    private static bool TitlesShowEnds(List<string[]> titles, DaySpan span, DateOrder order)
    {
        if (span.Step is not { } step)
        {
            return false;
        }

        var named = titles.SelectMany(row => row).SelectMany(cell => MomentsIn(cell, order)).ToList();
        long Wall(Moment moment) => moment.Seconds + moment.Offset;
        var opens = named.Exists(moment => Wall(moment) == span.First - step);
        var closes = named.Exists(moment =>
            Wall(moment) == span.Last || (!moment.HasTime && Wall(moment) + UnixTime.Day == span.Last)
        );
        return opens && closes;
    }

    private static Moment[] MomentsIn(string cell, DateOrder order)
    {
        var text = cell.AsSpan(Math.Max(0, cell.AsSpan().IndexOfAnyInRange('0', '9'))).TrimEnd(").");
        if (TimeText.TryParseRange(text, order, out var start, out var end) && start.HasDate && end.HasDate)
        {
            return [start, end];
        }

        return TimeText.TryParse(text, order, out var moment) && moment.HasDate ? [moment] : [];
    }

    private static double[] Numbers(ReadingsLayout layout, Column column) =>
        [
            .. layout.Sheet.Rows.Select(row =>
                NumberText.TryParse(row.ElementAtOrDefault(column.Index), layout.DecimalMark, out var number)
                    ? number
                    : double.NaN
            ),
        ];

    private static Stamps? Compare(double[] amounts, double[] totals)
    {
        var sinceEarlier = 0;
        var untilLater = 0;
        for (var at = 1; at < totals.Length; at++)
        {
            // The rows may run backwards; the lower total is the earlier.
            var (earlier, later) = totals[at] >= totals[at - 1] ? (at - 1, at) : (at, at - 1);
            var rise = totals[later] - totals[earlier];
            if (amounts[earlier] != amounts[later])
            {
                sinceEarlier += Math.Abs(amounts[later] - rise) < 1e-6 ? 1 : 0;
                untilLater += Math.Abs(amounts[earlier] - rise) < 1e-6 ? 1 : 0;
            }
        }

        if (Math.Max(sinceEarlier, untilLater) < Math.Max(FewestMatches, 4 * Math.Min(sinceEarlier, untilLater)))
        {
            return null;
        }

        return sinceEarlier > untilLater ? Stamps.End : Stamps.Start;
    }
}
