using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>A column by which each row's values are to be multiplied, as for a meter behind a transformer.</summary>
internal sealed class Multipliers(Column column, WarningLog warnings)
{
    private static readonly string[] Headers =
    [
        "multiplier",
        "metermultiplier",
        "billingmultiplier",
        "readmultiplier",
        "readingmultiplier",
        "usagemultiplier",
        "kwhmultiplier",
        "ctmultiplier",
        "mult",
        "multiplicationfactor",
        "scalingfactor",
        "scalefactor",
        "meterconstant",
        "wandlerfaktor",
        "multiplikator",
        "multiplicador",
        "multiplicateur",
        "moltiplicatore",
        "vermenigvuldigingsfactor",
    ];

    private bool _hasWarned;

    public Column Column => column;

    public static bool IsHeader(string header) => Headers.Contains(ContextTable.Key(header));

    /// <returns>Null if the table has no such column.</returns>
    public static Multipliers? Take(Sheet sheet, WarningLog warnings)
    {
        var found = sheet.Columns.Find(each => !each.IsTaken && IsHeader(each.Header) && MayHoldFactors(each));
        found?.IsTaken = true;
        return found is null ? null : new Multipliers(found, warnings);
    }

    /// <summary>The multiplier in a cell. A blank is 1.</summary>
    public static double Parse(RowReader row, int index, string name, char decimalMark)
    {
        var cell = row[index];
        if (NumberText.IsMissing(cell))
        {
            return 1;
        }

        var isNumber =
            NumberText.TryParse(cell, decimalMark, out var factor)
            || NumberText.TryParse(cell, decimalMark == '.' ? ',' : '.', out factor);
        return isNumber && factor > 0
            ? factor
            : throw RefusalException.At(RefusalCode.BadValue, row.Line, name, cell, "a multiplier above 0");
    }

    public double Of(RowReader row, char decimalMark)
    {
        var factor = Parse(row, column.Index, column.Name, decimalMark);
        if (factor != 1 && !_hasWarned)
        {
            _hasWarned = true;
            warnings.Add(
                WarningCode.Multiplied,
                $"The values were multiplied by column '{Refusal.Excerpt(column.Name)}', such as {factor}. "
                    + "If they include it already, read the file with a mapping."
            );
        }

        return factor;
    }

    /// <summary>
    /// The first meters may have none. Text such as <c>200/5</c> is a factor too, and must be refused, not passed over.
    /// </summary>
    private static bool MayHoldFactors(Column column) =>
        column.Kind != CellKind.Text || column.Cells().Exists(cell => cell.Any(char.IsAsciiDigit));
}
