using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Mappings;

/// <summary>Answers from a mapping as its user wrote it. What the mapping does not list refuses the file.</summary>
internal sealed class StatedGuide(Mapping mapping, WarningLog warnings) : IMappingGuide
{
    private readonly Dictionary<(Mapping, string), ValueMapping[]> _chosen = [];
    private readonly HashSet<string> _keptCodes = [];
    private readonly Heading[] _headings = mapping.Headings ?? [];
    private Mapping _layout = mapping;

    public bool IsGuess => false;

    public IEnumerable<string> LabelColumns =>
        Values.SelectMany(value => (value.When ?? []).Keys.Append(value.UnitColumn)).OfType<string>().Distinct();

    private ValueMapping[] Values => _layout.Values ?? [];

    /// <summary>Of the entries that fit the row, those that name the most codes.</summary>
    public ValueMapping[] ValuesOf(RowReader row, MappedHeader header)
    {
        bool Fits(KeyValuePair<string, string> code) => row[header.Find(code.Key).Index].SequenceEqual(code.Value);
        var places = Enumerable
            .Range(0, Values.Length)
            .Where(place => Values[place].When?.All(Fits) != false)
            .GroupBy(place => Values[place].When?.Count ?? 0)
            .MaxBy(alike => alike.Key);
        if (places is null)
        {
            var nearest = Values.MaxBy(value => value.When!.Count(Fits))!;
            throw RowCodes.Unknown(row, header.Find(nearest.When!.First(code => !Fits(code)).Key));
        }

        var key = (_layout, string.Join(',', places));
        return _chosen.GetValueOrDefault(key) ?? (_chosen[key] = [.. places.Select(WithPart)]);
    }

    public CodeMeaning MeaningOf(CodeMapping codes, string code, MappedColumn column)
    {
        if (codes.Meanings.TryGetValue(code, out var meaning))
        {
            return meaning;
        }

        if (codes.Otherwise == CodeMeaning.Keep && StatusWords.MeansEstimated(code, column.Name))
        {
            return CodeMeaning.Estimated;
        }

        var isNewlyKept =
            codes.Otherwise == CodeMeaning.Keep && _keptCodes.Count < Limits.Channels && _keptCodes.Add(code);
        if (isNewlyKept && StatusWords.MeansMissing(code))
        {
            warnings.Add(
                WarningCode.LayoutAssumed,
                $"Rows with '{Refusal.Excerpt(code)}' in column '{Refusal.Excerpt(column.Name)}' were kept. "
                    + "If they hold no reading, list that code in the mapping as missing."
            );
        }

        return codes.Otherwise ?? CodeMeaning.Refuse;
    }

    public Heading? HeadingOf(RowReader row, string[] cells, MappedColumn fault)
    {
        var text = string.Join(',', cells);
        var heading = _headings
            .Where(each => text.StartsWith(each.Text, StringComparison.Ordinal))
            .MaxBy(each => each.Text.Length);
        _layout = heading?.Layout ?? _layout;
        return heading;
    }

    public void Watch(RowReader row, in Moment start) { }

    /// <summary>Several columns in one direction add up, but a meter's own column is all of its load.</summary>
    private ValueMapping WithPart(int place)
    {
        var value = Values[place];
        var isWhole = value.Each == ColumnRole.Meter || Values.Length == 1;
        return value with { Part = value.Part ?? (isWhole ? "" : $"{place}") };
    }
}
