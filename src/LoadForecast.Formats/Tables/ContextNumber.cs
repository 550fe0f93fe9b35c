using System.Globalization;
using LoadForecast.Formats.Containers;

namespace LoadForecast.Formats.Tables;

/// <summary>Reads the numbers that describe meters and groups.</summary>
internal static class ContextNumber
{
    /// <summary>A comma is a decimal mark, but for where it may as well mark thousands: that is refused.</summary>
    public static double? Read(RowReader row, Column? column, double least, double most, string expected)
    {
        if (column is null || row[column.Index].IsEmpty)
        {
            return null;
        }

        var text = row[column.Index].ToString();
        var mayMarkThousands = text is [.., ',', _, _, _] && most >= 1000;
        if (mayMarkThousands)
        {
            throw RefusalException.At(
                RefusalCode.AmbiguousNumber,
                row.Line,
                column.Name,
                text,
                "a number with a decimal point, and no mark for thousands"
            );
        }

        var isNumber = double.TryParse(
            text.Replace(',', '.'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var value
        );
        return isNumber && value >= least && value <= most
            ? value
            : throw RefusalException.At(RefusalCode.BadValue, row.Line, column.Name, text, expected);
    }
}
