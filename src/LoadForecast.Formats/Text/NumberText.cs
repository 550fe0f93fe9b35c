using System.Globalization;
using System.Runtime.CompilerServices;

namespace LoadForecast.Formats.Text;

/// <summary>Reads numbers with either decimal mark, grouped or not.</summary>
internal static class NumberText
{
    private const string GroupMarks = ".,' \u00a0\u202f\u2019";

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingWords = new HashSet<string>(
        [
            "null",
            "nan",
            "na",
            "n/a",
            "#n/a",
            "n.a.",
            "n/d",
            "n/e",
            "nd",
            "none",
            "nil",
            "missing",
            "unavailable",
            "unknown",
            "?",
            "-",
            "--",
            "---",
            "\u2013",
            "\u2014",
            ".",
            "\\N",
            "<na>",
            "no data",
        ],
        StringComparer.OrdinalIgnoreCase
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private static readonly double[] PowersOfTen =
    [
        1,
        1e1,
        1e2,
        1e3,
        1e4,
        1e5,
        1e6,
        1e7,
        1e8,
        1e9,
        1e10,
        1e11,
        1e12,
        1e13,
        1e14,
        1e15,
    ];

    /// <summary>Whether the cell is blank, or one of the usual words for "no value".</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) => cell.IsEmpty || MissingWords.Contains(cell);

    public static bool IsNumber(ReadOnlySpan<char> cell) => TryParse(cell, '.', out _) || TryParse(cell, ',', out _);

    /// <summary>The decimal mark of a number whose thousands are not grouped.</summary>
    public static char MarkIn(ReadOnlySpan<char> cell) => cell.Contains(',') ? ',' : '.';

    /// <returns>NaN for a blank; null for text that is no number.</returns>
    public static double? ValueOf(ReadOnlySpan<char> cell, char decimalMark)
    {
        if (TryParse(cell, decimalMark, out var value))
        {
            return value;
        }

        return IsMissing(cell) ? double.NaN : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<char> cell, char decimalMark, out double value)
    {
        // Up to 15 digits and their power of ten are exact doubles, so one division rounds correctly.
        if (cell.Length is 0 or > 15)
        {
            return TryParseAnyForm(cell, decimalMark, out value);
        }

        long digits = 0;
        var mark = -1;
        for (var i = 0; i < cell.Length; i++)
        {
            var digit = (uint)(cell[i] - '0');
            if (digit <= 9)
            {
                digits = (digits * 10) + digit;
            }
            else if (cell[i] == decimalMark && mark < 0 && cell.Length > 1)
            {
                mark = i;
            }
            else
            {
                return TryParseAnyForm(cell, decimalMark, out value);
            }
        }

        value = mark < 0 ? digits : digits / PowersOfTen[cell.Length - 1 - mark];
        return true;
    }

    /// <summary>Splits <c>0.25 kWh</c> into its number and its unit.</summary>
    public static Unit? SplitUnit(ref ReadOnlySpan<char> cell)
    {
        var end = cell.LastIndexOfAnyInRange('0', '9') + 1;
        if (
            end == 0
            || end == cell.Length
            || cell.Length - end > 4
            || Units.Find(cell[end..].Trim().ToString()) is not { } unit
        )
        {
            return null;
        }

        cell = cell[..end];
        return unit;
    }

    private static bool TryParseAnyForm(ReadOnlySpan<char> cell, char decimalMark, out double value)
    {
        value = 0;
        cell = Identifier.FromCell(cell);
        if (cell.Length is 0 or > 64)
        {
            return false;
        }

        var negative = cell is ['-' or '\u2212', ..] or ['(', .., ')'] or [_, .., '-'];
        cell = cell switch
        {
            ['-' or '\u2212' or '+', ..] => cell[1..],
            ['(', .., ')'] => cell[1..^1],
            [_, .., '-'] => cell[..^1],
            _ => cell,
        };
        Span<char> plain = stackalloc char[cell.Length];
        var length = 0;
        var inWholePart = true;
        for (var i = 0; i < cell.Length; i++)
        {
            if (cell[i] == decimalMark)
            {
                plain[length++] = '.';
                inWholePart = false;
            }
            else if (!GroupMarks.Contains(cell[i]))
            {
                plain[length++] = cell[i];
            }
            else if (!inWholePart || !StartsGroup(cell, i))
            {
                return false;
            }
        }

        var parsed = double.TryParse(
            plain[..length],
            NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
            CultureInfo.InvariantCulture,
            out value
        );
        value = negative ? -value : value;
        return parsed && double.IsFinite(value) && !plain[..length].Contains('\0');
    }

    private static bool StartsGroup(ReadOnlySpan<char> cell, int mark)
    {
        var after = cell[(mark + 1)..].IndexOfAnyExceptInRange('0', '9');
        var before = mark - 1 - cell[..mark].LastIndexOfAnyExceptInRange('0', '9');
        return cell[0] != '0' && before is >= 1 and <= 3 && (after < 0 ? cell.Length - mark - 1 : after) == 3;
    }
}
