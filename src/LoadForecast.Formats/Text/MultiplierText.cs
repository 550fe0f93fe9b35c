namespace LoadForecast.Formats.Text;

/// <summary>Knows the factor by which a row's values are to be multiplied, as for a meter behind a transformer.</summary>
internal static class MultiplierText
{
    private static readonly string[] Headers = (
        "multiplier metermultiplier billingmultiplier readmultiplier readingmultiplier usagemultiplier kwhmultiplier "
        + "ctmultiplier mult multiplicationfactor scalingfactor scalefactor meterconstant wandlerfaktor multiplikator "
        + "multiplicador multiplicateur moltiplicatore vermenigvuldigingsfactor"
    ).Split(' ');

    public static bool IsHeader(string header) => Headers.Contains(Words.Key(header));

    /// <summary>A blank is 1. Null if the cell is no number above 0.</summary>
    public static double? Parse(ReadOnlySpan<char> cell, char decimalMark)
    {
        if (NumberText.IsMissing(cell))
        {
            return 1;
        }

        var isNumber =
            NumberText.TryParse(cell, decimalMark, out var factor)
            || NumberText.TryParse(cell, decimalMark == '.' ? ',' : '.', out factor);
        return isNumber && factor > 0 ? factor : null;
    }
}
