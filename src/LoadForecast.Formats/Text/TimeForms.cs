using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Text;

/// <summary>Reads the times of day that look like numbers.</summary>
internal static class TimeForms
{
    /// <summary>
    /// The repeated autumn hour may be marked, as in 02X, 2* or 3B. The order of the rows tells as much.
    /// </summary>
    public static bool TryCount(ReadOnlySpan<char> cell, out int count)
    {
        cell = cell is ['H', 'E', .. var number] ? number : cell;
        return int.TryParse(cell is [.. var hour, 'X' or '*' or 'A' or 'B'] ? hour : cell, out count);
    }

    /// <summary>The seconds since midnight of a fraction or a dotted time; -1 if the cell is not one.</summary>
    public static int Seconds(ReadOnlySpan<char> cell, TimeForm form)
    {
        if (form == TimeForm.Fraction)
        {
            return NumberText.TryParse(cell, NumberText.MarkIn(cell), out var share) && share is >= 0 and <= 1
                ? (int)Math.Round(share * UnixTime.Day / 60) * 60
                : -1;
        }

        return
            cell is [.. var hour, '.', >= '0' and <= '5', '0' or '5']
            && byte.TryParse(hour, out var hours)
            && hours <= 24
            ? (hours * UnixTime.Hour) + (int.Parse(cell[^2..]) * 60)
            : -1;
    }
}
