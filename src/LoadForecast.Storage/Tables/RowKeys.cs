using System.Security.Cryptography;
using System.Text;

namespace LoadForecast.Storage.Tables;

/// <summary>
/// Makes keys from users' text. Keys hold only hex digits and <c>-</c>, so no text ever reaches a filter or an address.
/// </summary>
internal static class RowKeys
{
    /// <summary>Sorts after every character that a key holds: <c>prefix + End</c> closes a prefix's range.</summary>
    public const string End = "~";

    private const int MostBytesKept = 96;
    private const long LastMillisecond = 0xffff_ffff_ffff;

    /// <summary>A key that sorts as the text's UTF-8 does, and begins with the key of any short prefix of it.</summary>
    public static string Of(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        return bytes.Length <= MostBytesKept
            ? Convert.ToHexStringLower(bytes)
            : $"{Convert.ToHexStringLower(bytes, 0, MostBytesKept)}-{Hash(text, 32)}";
    }

    /// <summary>The first <paramref name="digits"/> hex digits of the text's SHA-256.</summary>
    public static string Hash(string text, int digits) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..digits];

    /// <summary>Twelve digits that sort later instants first.</summary>
    public static string NewestFirst(DateTimeOffset time) => $"{LastMillisecond - time.ToUnixTimeMilliseconds():x12}";

    /// <summary>The instant of a key that begins with <see cref="NewestFirst"/>.</summary>
    public static DateTimeOffset TimeOf(string key) =>
        DateTimeOffset.FromUnixTimeMilliseconds(LastMillisecond - Convert.ToInt64(key[..12], 16));

    /// <summary>Whether text from a request, such as an id or a cursor, could be one of our keys.</summary>
    public static bool IsKey(string text) =>
        text.Length is > 0 and <= 256 && text.All(c => char.IsAsciiHexDigitLower(c) || c == '-');
}
