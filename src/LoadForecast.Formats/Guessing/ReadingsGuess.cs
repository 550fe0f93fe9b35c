using System.Runtime.CompilerServices;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Guessing;

/// <summary>
/// Proposes the mapping of a table of readings. The header and the first rows give its outline. The codes and headings
/// further down are added as the reader meets them.
/// </summary>
internal sealed class ReadingsGuess : IMappingGuide
{
    private const int MostLayouts = 50;
    private const int MostTitles = 50;

    private readonly ValueSink _sink;
    private readonly ReadingsLayout _firstLayout;
    private readonly SectionGuess _firstSection;
    private readonly CellPlace? _meterCell;
    private readonly DaySpan _span = new();
    private readonly Dictionary<string, ReadingsLayout> _layoutsByHeader = [];
    private readonly Dictionary<(ReadingsLayout, TitleFacts), SectionGuess> _sections = [];
    private readonly Dictionary<string, (Heading Heading, SectionGuess? Section)> _headings = [];

    /// <summary>The rows without a time since the last header, or the last row that had one.</summary>
    private readonly List<string[]> _titles = [];
    private TitleFacts _factsAboveTitles;
    private TitleFacts _facts;
    private ReadingsLayout _layout;
    private SectionGuess _section;
    private bool _hasNotes;
    private bool _hasMultiplied;
    private bool _areEnds;

    public ReadingsGuess(Table table, ValueSink sink)
    {
        var sheet = Sheet.WithDates(table);
        if (sheet.Rows.Count == 0)
        {
            throw new RefusalException(RefusalCode.Empty, "The file has a header but no readings.");
        }

        _sink = sink;
        _factsAboveTitles = _facts = TitleFacts.None.After([
            [sheet.Table.Title],
            .. sheet.Titles,
        ]);
        _firstLayout = _layout = ReadingsLayout.Of(sheet, sink);
        _layoutsByHeader[string.Join('\n', sheet.Header)] = _layout;
        _firstSection = _section = PresentSection();
        _meterCell = sheet
            .Titles.Select((cells, title) => PlaceOfId(cells, sheet.LineOfTitle(title)))
            .LastOrDefault(place => place is not null);
    }

    /// <summary>The table that the mapping is for, with any lone dates put before their rows.</summary>
    public Table Table => _firstLayout.Sheet.Table;

    /// <summary>The mapping to begin reading with.</summary>
    public Mapping Outline => _firstLayout.Sheet.Frame(_firstSection.Outline) with { MeterCell = _meterCell };

    public string Shape => _firstLayout.Shape;

    public bool IsGuess => true;

    public IEnumerable<string> LabelColumns => _layout.Labels.Columns.Select(column => _layout.Sheet.NameOf(column));

    public ValueMapping[] ValuesOf(RowReader row, MappedHeader header) => _section.ValuesOf(row);

    public CodeMeaning MeaningOf(CodeMapping codes, string code, MappedColumn column)
    {
        var meaning = StatusColumns.MeaningOf(_layout.Sheet.Columns[column.Index], code);
        if (meaning != CodeMeaning.Keep && codes.Meanings.Count < Limits.Channels)
        {
            codes.Meanings[code] = meaning;
        }

        return meaning;
    }

    public Heading? HeadingOf(RowReader row, string[] cells, MappedColumn fault)
    {
        var earlierId = _facts.MeterId;
        var earlierSection = _section;
        var isHeader = TryEnterHeader(row, cells, fault);
        if (isHeader)
        {
            EndTitles();
        }
        else if (_titles.Count < MostTitles)
        {
            _hasNotes = true;
            _titles.Add(cells);
            _facts = _factsAboveTitles.After(_titles);
        }

        _section = PresentSection();
        var entered = _section == earlierSection ? null : _section;
        var meterCell = _facts.MeterId == earlierId ? null : PlaceOfId(cells, line: null);
        if (entered is null && meterCell is null)
        {
            return null;
        }

        // The words before an id serve for every meter's heading.
        var opening = entered is null ? string.Join(',', [.. cells[..(meterCell!.Column - 1)], meterCell.After]) : "";
        var heading = new Heading(opening.Trim(',') == "" ? string.Join(',', cells) : opening)
        {
            IsHeader = isHeader ? true : null,
            MeterCell = meterCell,
            Layout = entered?.Outline,
        };
        if (_headings.Count < Limits.Channels)
        {
            _headings.TryAdd(heading.Text, (heading, entered));
        }

        return heading;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Watch(RowReader row, in Moment start)
    {
        var layout = _layout;
        if (_titles.Count > 0)
        {
            EndTitles();
        }

        if (layout == _firstLayout && layout.Clock.NumberedSeconds == 0)
        {
            _span.Add(start.Seconds + start.Offset, start.Time);
        }

        if (row.Count > layout.Sheet.Header.Length)
        {
            OddRows.RefuseExtraNumbers(row, layout.Sheet.Header.Length);
        }

        if (layout.Multiplier is { } multiplier && !_hasMultiplied)
        {
            WarnIfMultiplied(row[multiplier.Index], multiplier);
        }

        layout.Coverage?.Note(row);
    }

    /// <summary>Once the table has been read, settles what only all of its rows could show, and names the doubts.</summary>
    public void Finish()
    {
        void Warn(string message) => _sink.Warnings.Add(WarningCode.LayoutAssumed, message);
        _areEnds = StampEvidence.SpanShowsEnds(_firstLayout, _span, _sink.Warnings);
        if (_areEnds)
        {
            _sink.MarkPartAsEndStamped();
        }

        foreach (var layout in _layoutsByHeader.Values)
        {
            layout.Coverage?.Warn(_sink.Warnings);
        }

        if (_factsAboveTitles.Multiplier is { } factor && _firstLayout.Multiplier is null)
        {
            Warn(
                $"The titles give a multiplier of {factor}, which was not applied. "
                    + "If the values do not include it, state it in a mapping."
            );
        }

        if (!_firstLayout.Sheet.HasHeader)
        {
            Warn("The file has no header, so its columns were known by their content.");
        }
        else if (_firstLayout is { IsWide: true, IsPlain: false })
        {
            Warn("Each column of numbers was read as a meter. If they are not, name the one to read with --column.");
        }
    }

    /// <summary>The whole mapping, by which the reader would read the table again without a guide.</summary>
    public Mapping Complete()
    {
        var layouts = _sections
            .Values.Where(section => section.HasRows)
            .ToDictionary(section => section, section => section.Complete(_areEnds));
        var areAlike = layouts.Values.DistinctBy(MappingJson.Write).Count() == 1;
        Heading[] headings =
        [
            .. _headings
                .Values.Select(each =>
                    each.Heading with
                    {
                        Layout = each.Section is null || areAlike ? null : layouts.GetValueOrDefault(each.Section),
                    }
                )
                .Where(heading => heading != new Heading(heading.Text)),
        ];
        var first = layouts.GetValueOrDefault(_firstSection)
            ?? layouts.Values.FirstOrDefault()
            ?? _firstSection.Outline;
        return _firstLayout.Sheet.Frame(first) with
        {
            HasNotes = _hasNotes ? true : null,
            MeterCell = _meterCell,
            Headings = headings.Length > 0 ? headings : null,
        };
    }

    private void EndTitles()
    {
        _titles.Clear();
        _factsAboveTitles = _facts;
    }

    private SectionGuess PresentSection()
    {
        var key = (_layout, _facts with { MeterId = null, IdRank = 0, Multiplier = null });
        return _sections.GetValueOrDefault(key) ?? (_sections[key] = new SectionGuess(_layout, _facts, _sink));
    }

    /// <summary>Where a title gives the present meter's id, if the rows give none.</summary>
    private CellPlace? PlaceOfId(string[] cells, int? line)
    {
        if (_layout.IsWide || !(_layout.Id is null || _section.Outline.IsMeterOptional == true))
        {
            return null;
        }

        foreach (var (index, cell) in cells.Index())
        {
            var label = Identifier.FromCell(cell).SequenceEqual(_facts.MeterId) ? 0 : cell.IndexOfAny([':', '=']) + 1;
            if (_facts.MeterId is { } id && Identifier.FromCell(cell.AsSpan(label).Trim()).SequenceEqual(id))
            {
                return new CellPlace(index + 1, line, label > 0 ? cell[..label] : null);
            }
        }

        return null;
    }

    private bool TryEnterHeader(RowReader row, string[] cells, MappedColumn time)
    {
        if (_layout == _firstLayout && _layout.Sheet.HeaderRows.Exists(names => names.SequenceEqual(cells)))
        {
            return true;
        }

        var key = string.Join('\n', cells);
        if (!_layoutsByHeader.ContainsKey(key) && !IsNewHeader(row, cells, time))
        {
            return false;
        }

        _layout = _layoutsByHeader.GetValueOrDefault(key) ?? ReadingsLayout.Of(_layout.Sheet.Under(cells), _sink);
        _layoutsByHeader[key] = _layout;
        return true;
    }

    private bool IsNewHeader(RowReader row, string[] cells, MappedColumn time)
    {
        var firstValue = _layout.Values[0].Index;
        if (cells.Length <= Math.Max(time.Index, firstValue) || _layoutsByHeader.Count >= MostLayouts)
        {
            return false;
        }

        var stamp = cells[time.Index];
        var namesTime = Term.Of(stamp).Has(Meaning.Time | Meaning.Start | Meaning.End) && !stamp.Any(char.IsAsciiDigit);
        var namesValue = CellText.KindOf(cells[firstValue]) is CellKind.Text or CellKind.TimeOfDay;
        var isOfKnownMeter = _layout.Id is { } ids && _sink.HasMeter(Identifier.FromCell(row[ids.Index]));
        return namesTime && namesValue && HeaderFinder.IsHeader(cells) && !isOfKnownMeter;
    }

    private void WarnIfMultiplied(ReadOnlySpan<char> cell, Column column)
    {
        if (MultiplierText.Parse(cell, _layout.DecimalMark) is { } factor and not 1)
        {
            _hasMultiplied = true;
            _sink.Warnings.Add(
                WarningCode.Multiplied,
                $"The values were multiplied by column {column.Quoted}, such as {factor}. "
                    + "If they include it already, read the file with a mapping."
            );
        }
    }
}
