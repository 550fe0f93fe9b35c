using System.Text;
using System.Text.Json;
using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats.Json;

/// <param name="Text">A name or a value; empty for null and for brackets.</param>
internal readonly record struct JsonToken(JsonTokenType Type, string Text);

/// <summary>Streams the tokens of a JSON text, or of several in a row as in JSON Lines.</summary>
internal static class JsonTokens
{
    private const int ChunkLength = 1 << 14;

    private static readonly JsonReaderOptions Options = new()
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.JsonDepth,
    };

    public static IEnumerable<JsonToken> Of(Func<TextReader> open)
    {
        using var text = open();
        var encoder = Encoding.UTF8.GetEncoder();
        var state = new JsonReaderState(Options);
        var characters = new char[ChunkLength];
        var bytes = new byte[Encoding.UTF8.GetMaxByteCount(ChunkLength)];
        var tokens = new List<JsonToken>();
        var unread = 0;
        for (var isLast = false; !isLast; )
        {
            var count = text.ReadBlock(characters);
            isLast = count == 0;
            var needed = unread + Encoding.UTF8.GetMaxByteCount(count);
            if (bytes.Length < needed)
            {
                Array.Resize(ref bytes, 2 * needed);
            }

            var length = unread + encoder.GetBytes(characters, 0, count, bytes, unread, isLast);
            unread = length - Scan(bytes.AsSpan(0, length), isLast, ref state, tokens);
            Limits.Check(unread, Limits.LineLength, "bytes in a JSON value");

            Array.Copy(bytes, length - unread, bytes, 0, unread);
            foreach (var token in tokens)
            {
                yield return token;
            }

            tokens.Clear();
        }
    }

    /// <returns>How many bytes made whole tokens.</returns>
    private static int Scan(Span<byte> bytes, bool isLast, ref JsonReaderState state, List<JsonToken> tokens)
    {
        var reader = new Utf8JsonReader(bytes, isLast, state);
        try
        {
            while (BlankOutNaN(bytes[(int)reader.BytesConsumed..], isLast) && reader.Read())
            {
                tokens.Add(new JsonToken(reader.TokenType, TextOf(ref reader)));
            }
        }
        catch (Exception bad) when (bad is JsonException or InvalidOperationException)
        {
            var line = (bad as JsonException)?.LineNumber + 1;
            var place = line is null ? "" : $" at line {line}";
            var message = $"The JSON is damaged, cut short or over {Limits.JsonDepth} levels deep{place}.";
            throw new RefusalException(RefusalCode.Damaged, message, line);
        }

        state = reader.CurrentState;
        return (int)reader.BytesConsumed;
    }

    /// <summary>
    /// Python writes a missing number as NaN, which is not JSON. If that comes next, it is made a blank text.
    /// </summary>
    /// <returns>False if the next token cannot be told until more bytes have come.</returns>
    private static bool BlankOutNaN(Span<byte> rest, bool isLast)
    {
        var next = rest.TrimStart(" \t\r\n,"u8);
        if (next.StartsWith("NaN"u8))
        {
            "\"\" "u8.CopyTo(next);
        }

        return isLast || next is not ([(byte)'N'] or [(byte)'N', (byte)'a']);
    }

    private static string TextOf(ref Utf8JsonReader reader) =>
        reader.TokenType switch
        {
            JsonTokenType.String or JsonTokenType.PropertyName => reader.GetString()!.Trim(),
            JsonTokenType.Number => TypedRows.Unambiguous(Encoding.UTF8.GetString(reader.ValueSpan)),
            JsonTokenType.True => "true",
            JsonTokenType.False => "false",
            _ => "",
        };
}
