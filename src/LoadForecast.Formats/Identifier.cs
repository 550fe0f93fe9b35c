using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace LoadForecast.Formats;

/// <summary>The rule for the names that users give to meters, groups, segments and strategies.</summary>
internal static class Identifier
{
    public const int MaxLength = 200;
    public const int MaxBytes = 256;

    /// <summary>Null for a sound name; else words that finish the sentence "The meter id ...".</summary>
    public static string? Problem(ReadOnlySpan<char> name)
    {
        if (name.IsWhiteSpace())
        {
            return "is empty";
        }

        if (name.Length > MaxLength || Encoding.UTF8.GetByteCount(name) > MaxBytes)
        {
            return $"is longer than {MaxLength} characters or {MaxBytes} bytes of UTF-8";
        }

        return name.ContainsAnyInRange('\0', '\u001f') || name.ContainsAnyInRange('\u007f', '\u009f')
            ? "holds a control character"
            : null;
    }

    /// <summary>
    /// A cell's name without the marks that keep it as text in a spreadsheet: <c>'007</c> and <c>="007"</c> are 007.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> FromCell(ReadOnlySpan<char> cell) =>
        cell switch
        {
            ['\'', _, ..] => cell[1..],
            ['=', '"', .., '"'] => cell[2..^1],
            _ => cell,
        };

    /// <summary>The name in a cell, or a refusal that says where and why it is none.</summary>
    public static string Require(ReadOnlySpan<char> name, long line, string? column) =>
        Problem(name) is { } problem
            ? throw RefusalException.At(RefusalCode.BadId, line, column, name, $"a name, but this one {problem}")
            : name.ToString();

    /// <summary>Whether a spreadsheet has rounded a long number, as in 6,43007E+17.</summary>
    public static bool IsDamaged(ReadOnlySpan<char> name)
    {
        var exponent = name.IndexOf("E+", StringComparison.OrdinalIgnoreCase);
        return exponent > 0
            && name.Length == exponent + 4
            && !name[(exponent + 2)..].ContainsAnyExceptInRange('0', '9')
            && name[..exponent].Trim("0123456789") is [] or "." or ",";
    }

    /// <summary>The name as the eye sees it: one kind of space, of dash and of accent, and nothing invisible.</summary>
    public static string Appearance(string name)
    {
        var visible = Accents
            .Compose(name)
            .Where(letter => char.GetUnicodeCategory(letter) != UnicodeCategory.Format)
            .Select(letter => char.GetUnicodeCategory(letter) == UnicodeCategory.DashPunctuation ? '-' : letter);
        var words = string.Concat(visible).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }

    public static void WarnOfLookalikes(IEnumerable<string> ids, WarningLog warnings)
    {
        foreach (var alike in ids.GroupBy(Appearance).Where(same => same.Count() > 1))
        {
            warnings.Add(
                WarningCode.LookalikeId,
                $"{alike.Count()} ids look alike, as '{alike.Key}', but differ in a space, a dash, a hidden character "
                    + "or how an accent is composed. They were kept apart. If they are one, write its id one way."
            );
        }
    }
}
