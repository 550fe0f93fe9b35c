using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Mappings;

/// <summary>
/// Checks a day's row in a table without a header, where only the number of its values shows their interval.
/// </summary>
internal sealed class DayRowWidth(WarningLog warnings)
{
    private bool _hasWarned;

    /// <param name="first">The index of the day's first value.</param>
    /// <param name="seconds">The interval that the row is being read at.</param>
    public void Check(RowReader row, int first, int seconds)
    {
        var values = CountValues(row, first);
        var fittingSeconds = NumberedDay.SecondsPerCount(values);
        if (fittingSeconds == 0 || fittingSeconds == seconds)
        {
            return;
        }

        var finding =
            $"Line {row.Line} has {values} values, which make a day of {fittingSeconds / 60}-minute intervals, "
            + $"but the table's intervals are of {seconds / 60} minutes.";

        // Blanks may be the rest of a day that is still running, and further numbers may be flags.
        var isCutShort = fittingSeconds > seconds && first + values == row.Count;
        if (isCutShort)
        {
            var advice = "Give each interval a file of its own, and fill the rest of an unfinished day with blanks.";
            throw new RefusalException(RefusalCode.BadRow, $"{finding} {advice}", row.Line);
        }

        if (!_hasWarned)
        {
            _hasWarned = true;
            warnings.Add(WarningCode.LayoutAssumed, $"{finding} If it is a whole day, it was read wrongly.");
        }
    }

    /// <summary>As far as the last number before any text.</summary>
    private static int CountValues(RowReader row, int first)
    {
        var values = 0;
        for (var index = first; index < row.Count; index++)
        {
            if (NumberText.IsNumber(row[index]))
            {
                values = index + 1 - first;
            }
            else if (!NumberText.IsMissing(row[index]))
            {
                break;
            }
        }

        return values;
    }
}
