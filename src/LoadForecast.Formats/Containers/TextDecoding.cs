using System.Text;

namespace LoadForecast.Formats.Containers;

/// <summary>Finds a text's encoding from its first bytes.</summary>
internal sealed class TextDecoding(byte[] head)
{
    private readonly WindowsFallback _fallback = new();

    /// <summary>Whether any byte so far was not UTF-8.</summary>
    public bool HasGuessed => _fallback.IsUsed;

    /// <summary>A byte-order mark decides; else zero bytes show UTF-16; else it is UTF-8, where bytes that are not are Windows-1252.</summary>
    public StreamReader Open(Stream stream)
    {
        int evenZeros = 0,
            oddZeros = 0;
        for (var i = 0; i + 1 < head.Length; i += 2)
        {
            evenZeros += head[i] == 0 ? 1 : 0;
            oddZeros += head[i + 1] == 0 ? 1 : 0;
        }

        var encoding =
            oddZeros > head.Length / 4 ? Encoding.Unicode
            : evenZeros > head.Length / 4 ? Encoding.BigEndianUnicode
            : Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, _fallback);
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);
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
