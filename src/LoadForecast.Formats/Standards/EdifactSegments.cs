using System.Text;

namespace LoadForecast.Formats.Standards;

/// <summary>One segment of an EDIFACT interchange.</summary>
/// <param name="Number">Counted from 1. It stands for the line, since a whole interchange may be one.</param>
/// <param name="Elements">Each element's components, the tag being element 0.</param>
internal sealed record EdifactSegment(int Number, List<List<string>> Elements)
{
    public string Tag => this[0];

    /// <summary>Empty where the segment ends sooner.</summary>
    public string this[int element, int component = 0] =>
        Elements.ElementAtOrDefault(element)?.ElementAtOrDefault(component) ?? "";

    public RefusalException Bad(string code, string found, string expected) =>
        new(
            new Refusal(
                code,
                $"Segment {Number} ({Refusal.Excerpt(Tag)}): found '{Refusal.Excerpt(found)}', expected {expected}.",
                Number,
                Refusal.Excerpt(Tag),
                Refusal.Excerpt(found),
                expected
            )
        );
}

/// <summary>
/// Splits an EDIFACT text into segments, by the marks that its <c>UNA</c> declares or else the usual ones.
/// </summary>
internal static class EdifactSegments
{
    private const string UsualAdvice = "UNA:+.? '";
    private const int LongestSegment = 10_000;

    public static IEnumerable<EdifactSegment> Of(Func<TextReader> open)
    {
        var advice = AdviceOf(open);
        using var text = open();
        var marks = advice ?? UsualAdvice;
        SkipSpace(text);
        text.ReadBlock(new char[advice?.Length ?? 0]);
        for (var number = 1; SkipSpace(text); number++)
        {
            yield return new EdifactSegment(
                number,
                ReadElements(text, new Marks(marks[3], marks[4], marks[6], marks[8]))
            );
        }
    }

    private static string? AdviceOf(Func<TextReader> open)
    {
        using var text = open();
        SkipSpace(text);
        var start = new char[UsualAdvice.Length];
        return text.ReadBlock(start) == start.Length && start is ['U', 'N', 'A', ..] ? new string(start) : null;
    }

    /// <returns>False at the end of the text.</returns>
    private static bool SkipSpace(TextReader text)
    {
        while (text.Peek() is (>= 0 and <= ' ') or '\ufeff')
        {
            text.Read();
        }

        return text.Peek() >= 0;
    }

    private static List<List<string>> ReadElements(TextReader text, Marks marks)
    {
        List<List<string>> elements =
        [
            [],
        ];
        var component = new StringBuilder();
        var isReleased = false;
        for (var length = 0; length < LongestSegment && text.Read() is >= 0 and var next; length++)
        {
            var letter = (char)next;
            if (letter is '\r' or '\n' && letter != marks.Segment)
            {
                // Some systems break the text at a fixed width.
                continue;
            }

            if (isReleased || !marks.Includes(letter))
            {
                component.Append(letter);
                isReleased = false;
                continue;
            }

            isReleased = letter == marks.Release;
            if (!isReleased)
            {
                elements[^1].Add(component.ToString());
                component.Clear();
            }

            if (letter == marks.Segment)
            {
                return elements;
            }

            if (letter == marks.Element)
            {
                elements.Add([]);
            }
        }

        throw Containers.SourceStream.Damaged("EDIFACT file");
    }

    /// <param name="Release">Makes the next character plain text. A space means that there is none.</param>
    private sealed record Marks(char Component, char Element, char Release, char Segment)
    {
        public bool Includes(char letter) =>
            letter == Component || letter == Element || letter == Segment || (letter == Release && Release != ' ');
    }
}
