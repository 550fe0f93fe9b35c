namespace LoadForecast.Formats.Standards;

/// <summary>Follows a feed's links from a block of readings to its reading type and its usage point.</summary>
internal sealed class EspiLinks(WarningLog warnings)
{
    private static readonly Comparer<EspiEntry> ByNumber = Comparer<EspiEntry>.Create(
        (left, right) => left.Number - right.Number
    );

    // An address that different entries claim leads to null.
    private readonly Dictionary<(string Kind, string Address), EspiEntry?> _bySelf = [];
    private readonly Dictionary<(string Kind, string Address), EspiEntry?> _byRelated = [];
    private readonly Dictionary<string, List<EspiEntry>> _kinds = [];

    /// <summary>Kinds of which two entries have no block between them, so that order says nothing.</summary>
    private readonly HashSet<string> _bunched = [];
    private int _count;

    public List<EspiEntry> Blocks { get; } = [];

    public bool HasReadingTypes => _kinds.ContainsKey("ReadingType");

    public void Add(EspiEntry entry)
    {
        if (entry.Kind == "IntervalBlock")
        {
            Blocks.Add(entry);
            Limits.Check(Blocks.Count, Limits.Meters, "interval blocks");
        }

        if (entry.Kind is not ("UsagePoint" or "MeterReading" or "ReadingType"))
        {
            return;
        }

        var owner =
            _bySelf.GetValueOrDefault((entry.Kind, entry.Self)) is { } known && Repeats(known, entry) ? known : entry;
        entry.Related.ForEach(address => Claim(_byRelated, address, owner));
        if (owner == entry)
        {
            Claim(_bySelf, entry.Self, entry);
            var others = _kinds.TryGetValue(entry.Kind, out var list) ? list : _kinds[entry.Kind] = [];
            if (others is [.., var last] && (Blocks.Count == 0 || Blocks[^1].Number < last.Number))
            {
                _bunched.Add(entry.Kind);
            }

            others.Add(entry);
            _count++;
        }

        Limits.Check(_count + _byRelated.Count, Limits.Meters, "links between entries");
    }

    /// <summary>Null where neither the links nor the order of entries say which of several it is.</summary>
    public (EspiEntry? UsagePoint, EspiEntry? ReadingType) Resolve(EspiEntry block)
    {
        var meterReading = Owner("MeterReading", block) ?? Beside("MeterReading", block) ?? block;
        var type = Linked("ReadingType", block)
            ?? Linked("ReadingType", meterReading)
            ?? _byRelated.GetValueOrDefault(("ReadingType", meterReading.Self));
        return (
            Owner("UsagePoint", meterReading) ?? Owner("UsagePoint", block) ?? Beside("UsagePoint", block),
            type ?? Beside("ReadingType", block)
        );
    }

    private static bool Repeats(EspiEntry known, EspiEntry entry)
    {
        static string? Type(EspiEntry of) => of.Related.Find(address => address.Contains("ReadingType"));
        return known.Fields.Count == entry.Fields.Count
            && known.Fields.All(entry.Fields.Contains)
            && Type(known) == Type(entry);
    }

    private static void Claim(
        Dictionary<(string Kind, string Address), EspiEntry?> owners,
        string address,
        EspiEntry entry
    )
    {
        if (address != "")
        {
            owners[(entry.Kind, address)] =
                owners.TryGetValue((entry.Kind, address), out var other) && other != entry ? null : entry;
        }
    }

    private EspiEntry? Owner(string kind, EspiEntry child) =>
        _byRelated.GetValueOrDefault((kind, child.Self))
        ?? _byRelated.GetValueOrDefault((kind, child.Up))
        ?? Above(kind, child.Self)
        ?? Above(kind, $"{child.Up}/")
        ?? Linked(kind, child);

    private EspiEntry? Above(string kind, string address)
    {
        EspiEntry? parent = null;
        while (parent is null && address.LastIndexOf('/') is > 0 and var slash)
        {
            address = address[..slash];
            parent = _bySelf.GetValueOrDefault((kind, address)) ?? _byRelated.GetValueOrDefault((kind, address));
        }

        return parent;
    }

    private EspiEntry? Linked(string kind, EspiEntry from) =>
        from
            .Related.Select(address => _bySelf.GetValueOrDefault((kind, address)))
            .FirstOrDefault(entry => entry is not null);

    // The only entry of its kind; or, where they take turns with blocks, the one that heads or ends the block's run.
    private EspiEntry? Beside(string kind, EspiEntry block)
    {
        if (!_kinds.TryGetValue(kind, out var entries) || _bunched.Contains(kind))
        {
            return null;
        }

        if (entries is [var only])
        {
            return only;
        }

        warnings.Add(
            WarningCode.LayoutAssumed,
            "The feed's links do not say what its blocks of readings belong to, so the order of its entries "
                + "was followed."
        );
        var next = ~entries.BinarySearch(block, ByNumber);
        return entries.ElementAtOrDefault(entries[0].Number < Blocks[0].Number ? next - 1 : next);
    }
}
