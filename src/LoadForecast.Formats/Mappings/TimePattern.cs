using System.Globalization;
using System.Text.RegularExpressions;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Mappings;

/// <summary>Reads times by a .NET date pattern, such as <c>yyMMdd HHmm</c>.</summary>
/// <param name="hasZone">Whether the mapping names a zone. Without one, a literal <c>'Z'</c> stands for UTC.</param>
internal sealed partial class TimePattern(string pattern, bool hasZone)
{
    private const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowInnerWhite;

    private readonly bool _alwaysHasOffset =
        Literal().Replace(pattern, "").AsSpan().ContainsAny('z', 'Z')
        || (!hasZone && Literal().Matches(pattern).Any(literal => literal.Value is "'Z'" or "\"Z\"" or @"\Z"));

    /// <summary><c>K</c> stands for an offset or for nothing.</summary>
    private readonly bool _mayHaveOffset = Literal().Replace(pattern, "").Contains('K', StringComparison.Ordinal);

    public bool TryParse(ReadOnlySpan<char> text, out Moment moment)
    {
        if (TryParseExactly(text, out moment))
        {
            return true;
        }

        // .NET has no hour 24, so it is tried as 00. A year of 2000 shows that the "24" was the year's instead.
        var at = text.LastIndexOf("24", StringComparison.Ordinal);
        var closesDay =
            at > 0
            && TryParseExactly($"{text[..at]}00{text[(at + 2)..]}", out moment)
            && moment.Time == 0
            && DateTime.UnixEpoch.AddDays(moment.Day).Year != 2000;
        moment.Time = UnixTime.Day;
        return closesDay;
    }

    [GeneratedRegex("""\\.|'(\\.|[^'\\])*'|"(\\.|[^"\\])*["]""")]
    private static partial Regex Literal();

    private bool TryParseExactly(ReadOnlySpan<char> text, out Moment moment)
    {
        var isTime = DateTimeOffset.TryParseExact(text, pattern, CultureInfo.InvariantCulture, Styles, out var parsed);
        moment = new Moment
        {
            HasDate = true,
            HasTime = true,
            HasOffset = _alwaysHasOffset || (_mayHaveOffset && GivesOffset(text)),
            Time = (int)parsed.TimeOfDay.TotalSeconds,
            Offset = (int)parsed.Offset.TotalSeconds,
        };
        return isTime && TimeText.TryDay(parsed.Year, parsed.Month, parsed.Day, out moment.Day);
    }

    private bool GivesOffset(ReadOnlySpan<char> text)
    {
        const DateTimeStyles AsWritten = DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowInnerWhite;
        return DateTime.TryParseExact(text, pattern, CultureInfo.InvariantCulture, AsWritten, out var time)
            && time.Kind == DateTimeKind.Utc;
    }
}
