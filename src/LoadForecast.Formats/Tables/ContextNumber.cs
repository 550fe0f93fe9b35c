using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>Reads the numbers that describe meters and groups.</summary>
internal static class ContextNumber
{
    /// <param name="decimalMark">Null for numbers too small to be grouped, in which any mark is the decimal one.</param>
    public static double? Read(
        RowReader row,
        Column? column,
        double least,
        double most,
        string expected,
        char? decimalMark = null
    )
    {
        if (column is null || NumberText.IsMissing(row[column.Index]))
        {
            return null;
        }

        var cell = row[column.Index];
        var ownMark = cell.Contains(',') ? ',' : '.';
        var isNumber =
            NumberText.TryParse(cell, decimalMark ?? ownMark, out var value)
            || NumberText.TryParse(cell, ownMark, out value);
        return isNumber && value >= least && value <= most
            ? value
            : throw RefusalException.At(RefusalCode.BadValue, row.Line, column.Name, cell, expected);
    }
}
