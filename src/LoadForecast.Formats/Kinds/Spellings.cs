namespace LoadForecast.Formats.Kinds;

/// <summary>
/// Gives names that differ only in how an accent is composed one spelling: the first that was seen. No name is
/// rewritten into a standard form, because a name that is already stored must stay within reach.
/// </summary>
internal sealed class Spellings
{
    private readonly Dictionary<string, string> _first = [];
    private readonly HashSet<string> _known;

    /// <param name="known">Names that are in use. Each keeps its own spelling.</param>
    public Spellings(IEnumerable<string?> known)
    {
        _known = [.. known.OfType<string>()];
        foreach (var name in _known)
        {
            _first.TryAdd(Accents.Compose(name), name);
        }
    }

    public string? Of(string? name)
    {
        if (name is null || _known.Contains(name))
        {
            return name;
        }

        var composed = Accents.Compose(name);
        return _first.TryAdd(composed, name) ? name : _first[composed];
    }
}
