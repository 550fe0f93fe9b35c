using System.Security.Cryptography;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>One meter or one group that an event calls on, and with which strategy.</summary>
internal sealed record EventTarget(string Strategy, string? MeterId = null, string? Group = null);

/// <summary>A stored demand-response event.</summary>
/// <param name="Id">
/// Sorts by start. With one target it follows from the window and that target, so that stating an event twice stores it
/// once. With more it is random: a key that sees only some of them could otherwise test guesses at the rest.
/// </param>
/// <param name="Start">Included, in Unix seconds.</param>
/// <param name="End">Excluded, in Unix seconds.</param>
/// <param name="Stamp">Orders the uploads and requests that state it: the greater wins.</param>
internal sealed record EventRecord(string Id, long Start, long End, EventTarget[] Targets, long Stamp)
{
    private const int DigitsAfterStart = 14;

    public static EventRecord Create(long start, long end, EventTarget[] targets, long stamp)
    {
        var id = targets is [var only]
            ? DerivedId(start, end, only)
            : PrefixOf(start) + RandomNumberGenerator.GetHexString(DigitsAfterStart, lowercase: true);
        return new EventRecord(id, start, end, targets, stamp);
    }

    /// <summary>How the ids of the events that start at an instant begin.</summary>
    public static string PrefixOf(long start) => $"{Math.Max(start, 0):x10}";

    public bool HasDerivedId() => Targets is [var only] && Id == DerivedId(Start, End, only);

    /// <summary>Whether it is for the same time, meters and groups, whatever their strategies.</summary>
    public bool Restates(EventRecord other) =>
        (Start, End) == (other.Start, other.End)
        && Targets
            .Select(target => (target.MeterId, target.Group))
            .ToHashSet()
            .SetEquals(other.Targets.Select(target => (target.MeterId, target.Group)));

    /// <summary>The names under which the deletion of its calls is noted. No meter's id holds a line break.</summary>
    public IEnumerable<string> CallNames() => Targets.Select(target => $"call\n{DerivedId(Start, End, target)}");

    public bool FitsInRow() => Document.Encode<EventRecord[]>([this]).Length <= TableLimits.RowBytes;

    private static string DerivedId(long start, long end, EventTarget target)
    {
        var whom = target.MeterId is null ? $"g{target.Group}" : $"m{target.MeterId}";
        return PrefixOf(start) + RowKeys.Hash($"{start}\n{end}\n{whom}", DigitsAfterStart);
    }
}
