using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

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
        if (Survey(sheet, columns, out var certain) is not { } doubt)
        {
            return certain;
        }

        var isUsual = sheet.Table.Separator switch
        {
            ';' => doubt.Mark == ',' || !isInSmallUnits,
            ',' => doubt.Mark == '.',
            _ => doubt.Mark == '.' || !isInSmallUnits,
        };
        return doubt switch
        {
            { HasHundreds: true } when isInSmallUnits || sheet.Table.Separator == ',' => doubt.OtherMark,
            { HasHundreds: false } when isUsual => doubt.Mark,
            { HasSmall: false } when isInSmallUnits => doubt.OtherMark,
            _ => throw doubt.Refusal,
        };
    }

    /// <summary>Capacities seldom have three decimals, so 1,250 is never taken for a fraction without evidence.</summary>
    public static char SettleForCapacities(Sheet sheet, IReadOnlyList<Column> columns) =>
        Survey(sheet, columns, out var certain) switch
        {
            null => certain,
            { HasHundreds: true } doubt => doubt.OtherMark,
            { Mark: '.' } when sheet.Table.Separator != ';' => '.',
            var doubt => throw doubt.Refusal,
        };

    /// <returns>Null if the mark is <paramref name="certain"/>.</returns>
    private static Doubt? Survey(Sheet sheet, IReadOnlyList<Column> columns, out char certain)
    {
        certain = '.';
        Doubt? doubt = null;
        var hasHundreds = false;
        var hasSmall = false;
        using var rows = sheet.OpenRows();
        while (rows.MoveNext())
        {
            for (var i = 0; i < Math.Min(columns.Count, ColumnsSurveyed); i++)
            {
                var cell = rows[columns[i].Index];
                NumberText.SplitUnit(ref cell);
                var byPoint = NumberText.TryParse(cell, '.', out var pointValue);
                var byComma = NumberText.TryParse(cell, ',', out var commaValue);
                if (byPoint != byComma)
                {
                    certain = byPoint ? '.' : ',';
                    return null;
                }

                if (byPoint && pointValue != commaValue)
                {
                    doubt ??= new Doubt(rows.Line, columns[i].Name, cell.ToString());
                }
                else if (byPoint)
                {
                    hasHundreds |= Math.Abs(pointValue) is >= 100 and < 1000;
                    hasSmall |= Math.Abs(pointValue) < 100;
                }
            }
        }

        // Between commas, a point is a decimal point.
        var isPoint = doubt is null || (doubt.Mark == '.' && sheet.Table.Separator == ',');
        return isPoint ? null : doubt! with { HasHundreds = hasHundreds, HasSmall = hasSmall };
    }

    /// <summary>The first number that fits either mark, and the sizes of the whole numbers beside it.</summary>
    private sealed record Doubt(int Line, string Column, string Cell, bool HasHundreds = false, bool HasSmall = false)
    {
        public char Mark => NumberText.MarkIn(Cell);

        public char OtherMark => Mark == ',' ? '.' : ',';

        public RefusalException Refusal =>
            RefusalException.At(
                RefusalCode.AmbiguousNumber,
                Line,
                Column,
                Cell,
                $"a number that shows whether '{Mark}' is the decimal mark: "
                    + "save the file without marks between thousands, or with a decimal point"
            );
    }
}
