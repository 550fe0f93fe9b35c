using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Guessing;

/// <summary>Proposes the layout of the rows that stand under one header and one set of titles.</summary>
internal sealed class SectionGuess
{
    private readonly ReadingsLayout _layout;
    private readonly Sheet _sheet;
    private readonly TitleFacts _facts;
    private readonly ValueSink _sink;
    private readonly Dictionary<(Term Label, Unit? Unit), ValueMapping[]> _valuesByLabel = [];

    /// <summary>The entries that rows have needed so far, by the codes of those rows.</summary>
    private readonly Dictionary<string, ValueMapping[]> _valuesByCodes = [];
    private bool _namesElectricity;

    public SectionGuess(ReadingsLayout layout, TitleFacts facts, ValueSink sink)
    {
        _layout = layout;
        _sheet = layout.Sheet;
        _facts = facts;
        _sink = sink;
        _namesElectricity = layout.Labels.Columns.Exists(column =>
            column.Cells().Exists(cell => layout.Labels.TermOf(cell).Has(Meaning.Electric))
        );

        // Only where nothing else could tell rows apart are rows of one time surely corrections.
        var hasCorrections =
            layout.Clock.IsPlain
            && layout.Labels.Columns.Count == 0
            && _sheet.Columns.TrueForAll(column => column.IsTaken || column.Term.Has(Meaning.Audit | Meaning.Other));
        var lacksIds =
            layout.Id is { Kind: CellKind.Blank } id && (id.Header != "meter_id" || sink.Options.MeterId is not null);
        Outline = new Mapping
        {
            HasCorrections = hasCorrections ? true : null,
            DecimalMark = layout.DecimalMark,
            MeterColumn = _sheet.NameOf(layout.Id),
            IsMeterOptional = lacksIds ? true : null,
            Time = ProposeTime(),
            Values = [.. layout.Values.Select(column => new ValueMapping { Column = _sheet.NameOf(column) })],
            Codes = StatusColumns.Propose(_sheet, layout.Id, layout.Values),
        };
    }

    /// <summary>What is known before any row: which columns hold the values, but not yet what those are.</summary>
    public Mapping Outline { get; }

    public bool HasRows => _valuesByCodes.Count > 0;

    /// <summary>The one meter of a wide table goes by the user's id, if there is one.</summary>
    private bool ColumnsAreMeters =>
        _layout.IsWide && !(_layout.Values.Count == 1 && _sink.Options.MeterId is not null);

    public ValueMapping[] ValuesOf(RowReader row)
    {
        var labels = _layout.Labels;
        var label = labels.Read(row);
        var unit = labels.UnitColumn is { } units ? Units.Find(row[units.Index].ToString()) : null;
        if (!_valuesByLabel.TryGetValue((label, unit), out var values))
        {
            Limits.Check(_valuesByLabel.Count + 1, Limits.Channels, "kinds of value");
            _valuesByLabel[(label, unit)] = values = Propose(label, unit);
        }

        var followsUnit = Array.Exists(values, value => value.UnitColumn is not null);
        var codes = labels
            .Columns.Where(column =>
                labels.IsTelling(column, row[column.Index]) && !(followsUnit && column == labels.UnitColumn)
            )
            .ToDictionary(column => _sheet.NameOf(column), column => row[column.Index].ToString());
        var key = string.Join('\n', codes);
        if (_valuesByCodes.Count < Limits.Channels && !_valuesByCodes.ContainsKey(key))
        {
            _valuesByCodes[key] = Array.ConvertAll(values, value =>
                value with
                {
                    When = codes.Count > 0 ? codes : null,
                }
            );
        }

        return values;
    }

    /// <summary>The layout, with all that its rows have shown and the options that they were read with.</summary>
    public Mapping Complete(bool areEnds)
    {
        var time = Outline.Time!;
        CodeMapping[] codes =
        [
            .. Outline.Codes!.Select(each => StatusColumns.ToKeep(each, _sheet)).OfType<CodeMapping>(),
        ];
        return Outline with
        {
            Time = time with
            {
                Stamps = areEnds ? Stamps.End : time.Stamps,
                Zone = time.Zone ?? _sink.Options.TimeZone?.Id,
                Clock = _sink.Options.Clock,
            },
            Values = [.. _valuesByCodes.Values.SelectMany(values => values)],
            Codes = codes.Length > 0 ? codes : null,
        };
    }

    private TimeMapping ProposeTime()
    {
        var time = _layout.Clock.Propose();
        var slotSeconds = _layout.Slots?[0].Seconds;
        var isNumbered = _layout.Slots is not null || _layout.Clock.NumberedSeconds > 0;
        return time with
        {
            Stamps = isNumbered ? null : _layout.Stamps ?? Stamps.Start,
            Interval = time.Interval ?? (slotSeconds % 60 == 0 ? slotSeconds / 60 : null),
            Zone = (_layout.Clock.Zone ?? _layout.SlotZone ?? _facts.Zone)?.Id,
        };
    }

    /// <param name="rowUnit">The unit that a column gives for the row.</param>
    private ValueMapping[] Propose(Term label, Unit? rowUnit)
    {
        _namesElectricity |= label.Has(Meaning.Electric);
        var values = new List<ValueMapping>();
        foreach (var column in _layout.Values)
        {
            var value = _layout.Channels.Of(column, label, _facts, _namesElectricity);
            var followsUnit = rowUnit is { } unit && value.Unit == unit.Symbol();
            values.Add(
                followsUnit ? value with { Unit = null, UnitColumn = _sheet.NameOf(_layout.Labels.UnitColumn) } : value
            );
        }

        if (_layout.Slots is { } slots)
        {
            return [.. ColumnRanges.OfSlots(values, slots, _sheet, Outline.Time!)];
        }

        return ColumnsAreMeters
            ? [.. ColumnRanges.OfMeters(values, _layout, _sink)]
            : [.. values.Zip(_layout.Values, (value, column) => value with { Column = _sheet.NameOf(column) })];
    }
}
