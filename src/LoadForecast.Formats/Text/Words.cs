using System.Text;
using System.Text.RegularExpressions;

namespace LoadForecast.Formats.Text;

/// <summary>Breaks a header or label into plain lower-case words.</summary>
internal static partial class Words
{
    private const string Accented = "àáâãäåąăçćčďèéêëęěìíîïıłñńňòóôõöøőřśšșşțťùúûüůűýÿźżž³²";
    private const string Unaccented = "aaaaaaaacccdeeeeeeiiiiilnnnooooooorssssttuuuuuuyyzzz32";
    private const int LongestText = 300;

    /// <summary>Lower case without accents.</summary>
    public static string Fold(ReadOnlySpan<char> text)
    {
        var folded = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            var lower = char.ToLowerInvariant(letter);
            var accent = lower < 128 ? -1 : Accented.IndexOf(lower, StringComparison.Ordinal);
            _ = lower switch
            {
                'ß' => folded.Append("ss"),
                'æ' => folded.Append("ae"),
                >= '\u0300' and <= '\u036f' => folded,
                _ => folded.Append(accent < 0 ? lower : Unaccented[accent]),
            };
        }

        return folded.ToString();
    }

    /// <summary>Splits at punctuation, between letters and digits, and in camelCase; <c>kWh</c> stays whole.</summary>
    public static List<string> Split(ReadOnlySpan<char> text)
    {
        text = text[..Math.Min(text.Length, LongestText)];

        // The m that ends a terminal's colour code would make MWh of Wh.
        text = text.Contains('\e') ? ColourCode().Replace(text.ToString(), "") : text;
        var words = new List<string>();
        var start = 0;
        for (var i = 0; i <= text.Length; i++)
        {
            var isSymbol = i < text.Length && text[i] is '$' or '€' or '£' or '%' or '¢' or '°';
            var isPart =
                i < text.Length && (char.IsLetterOrDigit(text[i]) || text[i] is '³' or (>= '\u0300' and <= '\u036f'));
            if (i > start && (!isPart || StartsWord(text[start..], i - start)))
            {
                words.Add(Fold(text[start..i]));
                start = i;
            }

            if (isSymbol)
            {
                words.Add(text[i].ToString());
            }

            start = isPart ? start : i + 1;
        }

        words.RemoveAll(word => word == "");
        return words;
    }

    /// <summary>A header as its letters and digits alone, such as <c>timezone</c>. Degrees do not count.</summary>
    public static string Key(string header) =>
        string.Concat(Split(header).Where(word => char.IsLetterOrDigit(word[0]) && word != "deg"));

    private static bool StartsWord(ReadOnlySpan<char> text, int at) =>
        char.IsAsciiDigit(text[at]) != char.IsAsciiDigit(text[at - 1])
        || (at >= 2 && char.IsUpper(text[at]) && char.IsLower(text[at - 1]) && !EndsInKilo(text[..at]));

    /// <summary>Scripts without spaces run into the unit, and the W of 万kW (10 MW) is no watt.</summary>
    private static bool EndsInKilo(ReadOnlySpan<char> word) => word is [.., > '\u007f', 'k'];

    [GeneratedRegex(@"\e\[[0-9;:]*[A-Za-z]")]
    private static partial Regex ColourCode();
}
