using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>How a column beside the date writes the time of day.</summary>
internal enum TimeForm
{
    /// <summary>13:30, or a range of such times.</summary>
    Clock,

    /// <summary>An hour (13 or HE14), an interval's number, or digits such as 1330.</summary>
    Count,

    /// <summary>0.5625, as a spreadsheet keeps 13:30.</summary>
    Fraction,

    /// <summary>13.30.</summary>
    Dotted,
}

/// <summary>Tells apart, and reads, the times of day that look like numbers.</summary>
internal static class TimeForms
{
    public static TimeForm Of(Column column)
    {
        var cells = column.Cells();
        return column.Kind != CellKind.Number
                ? (cells is [['H', 'E', _, ..] label, ..] && TryCount(label, out _) ? TimeForm.Count : TimeForm.Clock)
            : cells.Count(cell => Seconds(cell, TimeForm.Dotted) >= 0) * 10 > cells.Count * 9 ? TimeForm.Dotted
            : cells.Exists(cell => Seconds(cell, TimeForm.Fraction) is > 0 and < UnixTime.Day) ? TimeForm.Fraction
            : TimeForm.Count;
    }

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
            return NumberText.TryParse(cell, cell.Contains(',') ? ',' : '.', out var share) && share is >= 0 and <= 1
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
