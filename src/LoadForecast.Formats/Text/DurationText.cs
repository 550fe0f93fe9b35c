using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Text;

/// <summary>Reads the length of an interval.</summary>
internal static class DurationText
{
    /// <summary>
    /// The seconds in <c>PT15M</c>, <c>15 min</c>, <c>00:15</c>, <c>Hour</c> or a bare number that has one sensible
    /// reading; else 0.
    /// </summary>
    public static int Seconds(ReadOnlySpan<char> cell)
    {
        if (cell.Contains(':'))
        {
            return TimeText.TryParse(cell, DateOrder.Dmy, out var moment) ? moment.Time : 0;
        }

        var isPeriod = cell is ['P', not 'T', ..];
        cell = cell.TrimStart("PT");
        var digits = cell.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : cell.Length;
        var count =
            digits == 0 ? 1
            : digits < 6 ? int.Parse(cell[..digits])
            : 0;
        return cell[digits..].Trim(" -") switch
        {
            [] => count switch
            {
                5 or 10 or 15 or 20 or 30 or 60 or 1440 => count * 60,
                300 or 600 or 900 or 1800 or 3600 or UnixTime.Day => count,
                _ => 0,
            },
            ['M'] when isPeriod => 30 * UnixTime.Day,
            ['M' or 'm'] or ['M' or 'm', 'i' or 'I', ..] when digits > 0 => count * 60,
            ['H' or 'h'] or ['H' or 'h', 'o' or 'O' or 'r' or 'R', ..] => count * UnixTime.Hour,
            ['D' or 'd'] or ['D' or 'd', 'a' or 'A', ..] when count < 1000 => count * UnixTime.Day,
            _ => 0,
        };
    }
}
