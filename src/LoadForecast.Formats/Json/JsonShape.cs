using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Json;

/// <summary>One path in a JSON text, such as <c>$.data[].value</c>, and what has been seen there.</summary>
internal sealed class JsonShape
{
    private const int MostSamples = 12;

    private readonly Dictionary<string, JsonShape> _fields = [];
    private readonly List<JsonShape> _all;
    private JsonShape? _items;

    /// <summary>The shape of the text's top-level values, of which JSON Lines has many.</summary>
    public JsonShape()
    {
        _all = [this];
        Record = this;
    }

    private JsonShape(JsonShape parent, string name, string path, bool isItem)
    {
        _all = parent._all;
        Limits.Check(_all.Count + 1, Limits.Columns, "different JSON paths");
        Limits.Check(path.Length, Limits.JsonPathLength, "characters in a JSON path");

        _all.Add(this);
        Name = name;
        Path = path;
        Record = isItem ? this : parent.Record;
        Outer = isItem ? parent.Record : null;
    }

    /// <summary>Its own key; an item has that of its list.</summary>
    public string Name { get; } = "";

    public string Path { get; } = "$";

    /// <summary>The item of a list that it lies in, or is.</summary>
    public JsonShape Record { get; }

    /// <summary>For an item, the item that its list lies in.</summary>
    public JsonShape? Outer { get; }

    public bool IsRecord => Record == this;

    /// <summary>For an item, the places in it that hold plain values, in the order first seen.</summary>
    public List<JsonShape> Values { get; } = [];

    /// <summary>For an item, how many there are.</summary>
    public long Count { get; set; }

    /// <summary>Its first values that are not blank.</summary>
    public List<string> Samples { get; } = [];

    /// <summary>Every shape of the text.</summary>
    public IReadOnlyList<JsonShape> All => _all;

    /// <summary>Its path from its item, or its list's name where it is the item.</summary>
    public string LocalPath => IsRecord ? Name : Path[(Record.Path.Length + 1)..];

    public bool HoldsNumbers => Samples.Exists(sample => CellText.KindOf(sample) == CellKind.Number) && !HoldsDates;

    public bool HoldsDates => Samples.Count > 0 && IsDate(Samples[0]) && !Term.Of(Name).Has(Meaning.Audit);

    public bool HoldsTimes => HoldsDates || (Samples.Count > 0 && CellText.KindOf(Samples[0]) == CellKind.TimeOfDay);

    /// <summary>How many plain values were met here.</summary>
    public long ValueCount { get; private set; }

    /// <summary>The items that it lies in, from the nearest outward.</summary>
    public IEnumerable<JsonShape> Ancestors() => Record.Outer is { } outer ? outer.Ancestors().Prepend(outer) : [];

    public JsonShape Field(string name)
    {
        if (!_fields.TryGetValue(name, out var field))
        {
            field = new JsonShape(this, name, $"{Path}.{name}", isItem: false);
            _fields[name] = field;
        }

        return field;
    }

    /// <param name="mark"><c>[]</c> for a list, and <c>.*</c> for an object whose keys are data.</param>
    public JsonShape Items(string mark) => _items ??= new JsonShape(this, Name, Path + mark, isItem: true);

    public void Note(string value)
    {
        if (++ValueCount == 1)
        {
            Record.Values.Add(this);
        }

        // A list called "columns" names the cells of rows that are lists, so all of it is kept.
        var wanted = Name == "columns" ? Limits.Columns : MostSamples;
        if (value != "" && Samples.Count < wanted)
        {
            Samples.Add(value);
        }
    }

    private bool IsDate(string sample)
    {
        if (CellText.KindOf(sample) is CellKind.Date or CellKind.DateAndTime)
        {
            return true;
        }

        var mayBeTime =
            Name is JsonWalk.KeyName or "#1"
            || Term.Of(Name) is { Unit: null } term && term.Has(Meaning.Time | Meaning.Start | Meaning.End);
        return mayBeTime && sample.Length >= 8 && TimeText.TryParseNumeric(sample, out _);
    }
}
