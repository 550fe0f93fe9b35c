using System.Security.Cryptography;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>One meter or one group that an event calls on, and with which strategy.</summary>
internal sealed record EventTarget(string Strategy, string? MeterId = null, string? Group = null);

/// <summary>A stored demand-response event.</summary>
/// <param name="Id">
/// Sorts by start. With one target it follows from the window and that target, so that stating an event twice stores it once. With
/// more it is random: a key that sees only some of them could otherwise test guesses at the rest.
/// </param>
/// <param name="Start">Included, in Unix seconds.</param>
/// <param name="End">Excluded, in Unix seconds.</param>
/// <param name="Stamp">Orders the uploads and requests that state it: the greater wins.</param>
internal sealed record EventRecord(string Id, long Start, long End, EventTarget[] Targets, long Stamp)
{
    public static EventRecord Create(long start, long end, EventTarget[] targets, long stamp)
    {
        var rest = targets is [var only]
            ? RowKeys.Hash($"{start}\n{end}\n{(only.MeterId is null ? $"g{only.Group}" : $"m{only.MeterId}")}", 14)
            : RandomNumberGenerator.GetHexString(14, lowercase: true);
        return new EventRecord($"{Math.Max(start, 0):x10}{rest}", start, end, targets, stamp);
    }

    /// <summary>Whether it is for the same time, meters and groups, whatever their strategies.</summary>
    public bool Restates(EventRecord other) =>
        (Start, End) == (other.Start, other.End)
        && Targets
            .Select(target => (target.MeterId, target.Group))
            .ToHashSet()
            .SetEquals(other.Targets.Select(target => (target.MeterId, target.Group)));

    public bool FitsInRow() => Document.Encode(this).Length <= TableLimits.RowBytes;

    public IEnumerable<DemandEvent> Calls() =>
        Targets.Select(target => new DemandEvent(Start, End, target.Strategy, target.MeterId, target.Group));
}
