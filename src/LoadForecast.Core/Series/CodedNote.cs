using LoadForecast.Core.Series;

namespace LoadForecast.Core;

/// <summary>Something that a result assumed, or that is wrong with a meter's readings.</summary>
/// <param name="Code">Stable, for programs, such as <c>recent-gap</c>. The manual lists the codes.</param>
/// <param name="Message">In words for people.</param>
public sealed record CodedNote(string Code, string Message)
{
    internal static CodedNote[] Of(IEnumerable<Note> notes) =>
        [.. notes.Select(note => new CodedNote(note.Code, note.Message))];
}
