using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>Settles whether a table's numbers have a decimal point or a decimal comma.</summary>
internal static class DecimalMarkSurvey
{
    private const int ColumnsSurveyed = 500;

    /// <summary>
    /// The first number that fits only one mark decides. Where all are like 1,234, whole numbers in the hundreds beside
    /// them show grouping.
    /// </summary>
    /// <param name="isInSmallUnits">Whether values in the thousands are to be expected, as of Wh.</param>
    public static char Settle(Sheet sheet, IReadOnlyList<Column> columns, bool isInSmallUnits)
    {
        (int Line, Column Column, string Cell)? doubtful = null;
        bool hasHundreds = false,
            hasSmall = false;
        using var rows = sheet.OpenRows();
        while (rows.MoveNext())
        {
            for (var i = 0; i < Math.Min(columns.Count, ColumnsSurveyed); i++)
            {
                var cell = rows[columns[i].Index];
                NumberText.SplitUnit(ref cell);
                var (byPoint, byComma) = (
                    NumberText.TryParse(cell, '.', out var pointValue),
                    NumberText.TryParse(cell, ',', out var commaValue)
                );
                if (byPoint != byComma)
                {
                    return byPoint ? '.' : ',';
                }

                if (byPoint && pointValue != commaValue)
                {
                    doubtful ??= (rows.Line, columns[i], cell.ToString());
                }
                else if (byPoint)
                {
                    hasHundreds |= Math.Abs(pointValue) is >= 100 and < 1000;
                    hasSmall |= Math.Abs(pointValue) < 100;
                }
            }
        }

        if (doubtful is not var (line, column, found))
        {
            return '.';
        }

        var (mark, other) = found.Contains(',', StringComparison.Ordinal) ? (',', '.') : ('.', ',');
        var isUsual = sheet.Table.Separator switch
        {
            ';' => mark == ',' || !isInSmallUnits,
            ',' => mark == '.',
            _ => mark == '.' || !isInSmallUnits,
        };
        return mark == '.' && sheet.Table.Separator == ',' ? mark
            : hasHundreds && (isInSmallUnits || (mark == ',' && sheet.Table.Separator == ',')) ? other
            : isUsual && !hasHundreds ? mark
            : isInSmallUnits && !hasSmall ? other
            : throw RefusalException.At(
                RefusalCode.AmbiguousNumber,
                line,
                column.Name,
                found,
                $"a number that shows whether '{mark}' is the decimal mark: "
                    + "save the file without marks between thousands, or with a decimal point"
            );
    }
}
