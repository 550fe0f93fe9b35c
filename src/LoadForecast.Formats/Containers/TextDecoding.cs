using System.Text;

namespace LoadForecast.Formats.Containers;

/// <summary>Finds a text's encoding from its first bytes.</summary>
/// <param name="stated">A mapping's name for the encoding.</param>
internal sealed class TextDecoding(byte[] head, string? stated = null)
{
    private readonly WindowsFallback _fallback = new();

    /// <summary>Whether any byte so far was not UTF-8.</summary>
    public bool HasGuessed => _fallback.IsUsed;

    /// <summary>Whether it was read as Windows-1252, though it seems to be in another script.</summary>
    public bool IsGarbled => HasGuessed && LikelyEncoding() is not null;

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

    /// <summary>What to tell the user of a text that was not UTF-8; null if it was.</summary>
    public string? Doubt()
    {
        const string Advice = "The file is not UTF-8, and was read as Windows-1252.";
        if (!HasGuessed)
        {
            return null;
        }

        return LikelyEncoding() is { } likely
            ? $"{Advice} It seems to be {likely.Name}: save it as UTF-8, or give \"encoding\": \"{likely.Label}\" in a mapping."
            : $"{Advice} If its words look wrong, save it as UTF-8, or name its encoding in a mapping.";
    }

    /// <summary>In Western text, letters beyond ASCII stand singly. Runs of them are another script.</summary>
    private (string Name, string Label)? LikelyEncoding()
    {
        var opening = head.AsSpan(0, head.AsSpan().LastIndexOfAny((byte)',', (byte)';', (byte)'\n') + 1).ToArray();
        if (
            !opening
                .Index()
                .Any(at => at.Index > 1 && opening.AsSpan(at.Index - 2, 3).IndexOfAnyInRange<byte>(0, 0x7f) < 0)
        )
        {
            return null;
        }

        (string Name, string Label, Func<char, bool> IsOwn)[] candidates =
        [
            ("Shift-JIS", "shift_jis", letter =>
                letter is (>= '\u3000' and <= '\u9fff') or (>= '\uff01' and <= '\uff5e')
            ),
            ("EUC-KR", "euc-kr", letter => letter is >= '\uac00' and <= '\ud7a3'),
            ("Windows-1251", "windows-1251", letter => letter is >= '\u0410' and <= '\u044f'),
            ("GB18030", "gb18030", letter => letter is (>= '\u3000' and <= '\u9fff') or (>= '\uff01' and <= '\uff5e')),
        ];
        var fitting = Array.FindAll(candidates, each =>
            Find(each.Label)!.GetString(opening).All(letter => char.IsAscii(letter) || each.IsOwn(letter))
        );
        return fitting is [var first, ..] ? (first.Name, first.Label) : null;
    }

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
