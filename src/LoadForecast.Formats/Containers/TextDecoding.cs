using System.Text;

namespace LoadForecast.Formats.Containers;

/// <summary>Finds a text's encoding from its first bytes.</summary>
/// <param name="stated">A mapping's name for the encoding.</param>
internal sealed class TextDecoding(byte[] head, string? stated = null)
{
    private readonly WindowsFallback _fallback = new();

    /// <summary>Whether any byte so far was not UTF-8.</summary>
    public bool HasGuessed => _fallback.IsUsed;

    /// <returns>Null if there is no encoding of that name.</returns>
    public static Encoding? Find(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>A byte-order mark comes before all else.</summary>
    public StreamReader Open(Stream stream) =>
        new(
            stream,
            stated is null ? Guess() : Find(stated),
            detectEncodingFromByteOrderMarks: true,
            bufferSize: 1 << 16
        );

    /// <summary>Zero bytes show UTF-16. Otherwise it is UTF-8, and bytes that are not are Windows-1252.</summary>
    private Encoding Guess()
    {
        var pairs = head.Chunk(2).Where(pair => pair.Length == 2).ToList();
        if (pairs.Count(pair => pair[1] == 0) > head.Length / 4)
        {
            return Encoding.Unicode;
        }

        if (pairs.Count(pair => pair[0] == 0) > head.Length / 4)
        {
            return Encoding.BigEndianUnicode;
        }

        return Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, _fallback);
    }

    private sealed class WindowsFallback : DecoderFallback
    {
        public bool IsUsed { get; private set; }

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

        private sealed class Buffer(WindowsFallback owner) : DecoderFallbackBuffer
        {
            private static readonly Encoding Windows = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

            private string _text = "";
            private int _position;

            public override int Remaining => _text.Length - _position;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                owner.IsUsed = true;
                (_text, _position) = (Windows.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? _text[_position++] : '\0';

            public override bool MovePrevious() => _position > 0 && --_position >= 0;
        }
    }
}
