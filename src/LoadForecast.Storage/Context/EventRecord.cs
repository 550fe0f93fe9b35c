using System.Security.Cryptography;
using System.Text.Json.Serialization;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Context;

/// <summary>One meter or one group that an event calls on, and with which strategy.</summary>
internal sealed record EventTarget(string Strategy, string? MeterId = null, string? Group = null);

/// <summary>Whom some targets name.</summary>
internal static class EventTargets
{
    public static IEnumerable<string> MeterIds(this IEnumerable<EventTarget> targets) =>
        targets.Select(target => target.MeterId).OfType<string>();

    public static IEnumerable<string> Groups(this IEnumerable<EventTarget> targets) =>
        targets.Select(target => target.Group).OfType<string>();
}

/// <summary>A meter that has left an event.</summary>
/// <param name="Strategy">The one that it had been called with.</param>
/// <param name="At">When that was recorded, in Unix seconds.</param>
internal sealed record OptOut(string MeterId, string Strategy, long At);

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

    /// <summary>An event of a programme names each of its meters, and no group.</summary>
    public string? Program { get; init; }

    /// <summary>It was called for all enrolled meters, so it follows the enrolments until it starts.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool CallsEnrolled { get; init; }

    /// <summary>Counts its amendments and opt-outs. No file replaces an event that has had any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Revision { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsCancelled { get; init; }

    public OptOut[]? OptOuts { get; init; }

    /// <summary>Its first stamp; null while that is still <see cref="Stamp"/>.</summary>
    public long? Created { get; init; }

    /// <summary>Set once it has been changed, since its id then no longer shows where it is stored.</summary>
    public bool? SharesPage { get; init; }

    public static EventRecord Create(long start, long end, EventTarget[] targets, long stamp) =>
        new(targets is [var only] ? DerivedId(start, end, only) : RandomId(start), start, end, targets, stamp);

    public EventRecord WithRandomId() => this with { Id = RandomId(Start) };

    public Period Period() => new(Start, End);

    /// <summary>Changes whenever it is restated, amended or opted out of.</summary>
    public string Version() => $"{Stamp}.{Revision}";

    public long FirstStamp() => Created ?? Stamp;

    /// <summary>How far amendments have moved its start from the one that its id sorts by.</summary>
    public long MovedSeconds() => Revision == 0 ? 0 : Math.Abs(Start - Convert.ToInt64(Id[..^DigitsAfterStart], 16));

    /// <summary>The event without some targets, and without the opt-outs of those that are meters.</summary>
    public EventRecord Without(Func<EventTarget, bool> isWithdrawn) =>
        this with
        {
            Targets = [.. Targets.Where(target => !isWithdrawn(target))],
            OptOuts = OptOuts?.Where(left => !isWithdrawn(new EventTarget(left.Strategy, left.MeterId))).ToArray(),
        };

    /// <summary>How the ids of the events that start at an instant begin.</summary>
    public static string PrefixOf(long start) => $"{Math.Max(start, 0):x10}";

    public bool HasDerivedId() => Targets is [var only] && Id == DerivedId(Start, End, only);

    /// <summary>The same for two events of the same time, programme, meters and groups, whatever their strategies.</summary>
    public string Signature()
    {
        var callees = CallsEnrolled
            ? []
            : Targets.Select(target => Callee.Of(target).Key()).Order(StringComparer.Ordinal).ToArray();
        return RowKeys.Hash($"{Start}\n{End}\n{Program}\n{string.Join(' ', callees)}", 32);
    }

    public bool Restates(EventRecord stored) => !stored.IsCancelled && Signature() == stored.Signature();

    /// <summary>The names under which the deletion of its calls is noted. No meter's id holds a line break.</summary>
    public IEnumerable<string> CallNames() => Targets.Select(target => $"call\n{DerivedId(Start, End, target)}");

    public bool FitsInRow() => Document.Encode<EventRecord[]>([this]).Length <= TableLimits.RowBytes;

    private static string RandomId(long start) =>
        PrefixOf(start) + RandomNumberGenerator.GetHexString(DigitsAfterStart, lowercase: true);

    private static string DerivedId(long start, long end, EventTarget target)
    {
        var whom = target.MeterId is null ? $"g{target.Group}" : $"m{target.MeterId}";
        return PrefixOf(start) + RowKeys.Hash($"{start}\n{end}\n{whom}", DigitsAfterStart);
    }
}
