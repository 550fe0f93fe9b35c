using System.Runtime.CompilerServices;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Mappings;

/// <summary>
/// The reader of every table of readings: long, wide, or a day to a row, in one section or many. It follows a mapping,
/// whether a user stated that or a guess proposed it.
/// </summary>
internal sealed class MappedReadings
{
    /// <summary>The meter of a row without an id among rows that have one.</summary>
    private const int Nobody = -1;

    private readonly MappedRows _rows;
    private readonly IMappingGuide _guide;
    private readonly ValueSink _sink;
    private readonly DayRowWidth _dayWidth;
    private readonly bool _hasNotes;

    /// <summary>A layout is known by its own array of values, which is quicker to compare than all of it.</summary>
    private readonly Dictionary<(ValueMapping[]? Values, string Header), Section> _sections = [];
    private Section _section;
    private bool _followsOddRow;
    private bool _anyRowNamesMeter;
    private string? _lastId;
    private int _lastMeter;

    private MappedReadings(MappedRows rows, Mapping mapping, IMappingGuide guide, ValueSink sink)
    {
        _rows = rows;
        _guide = guide;
        _sink = sink;
        _dayWidth = new DayRowWidth(sink.Warnings);
        _hasNotes = mapping.HasNotes == true;
        _section = SectionOf(mapping);
    }

    public static void Read(Table table, Mapping mapping, IMappingGuide guide, ValueSink sink)
    {
        using var rows = new MappedRows(table, mapping, sink.Warnings);
        if (!rows.IsEmpty)
        {
            new MappedReadings(rows, mapping, guide, sink).ReadRows(rows.Row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows(RowReader row)
    {
        while (_rows.MoveNext())
        {
            if (_section.Clock.Read(row, out var time, out var start) is { } fault)
            {
                ReadOddRow(row, fault);
                continue;
            }

            if (_followsOddRow)
            {
                _followsOddRow = false;
                _rows.Notes.ResumeData();
            }

            _guide.Watch(row, start);
            if (_section.KindOf(row) is not { } kind)
            {
                continue;
            }

            if (row.Count > _section.Header.Names.Length && _rows.HasHeader)
            {
                OddRows.RefuseExtraNumbers(row, _section.Header.Names.Length);
            }

            if (kind.BareDaySeconds > 0)
            {
                _dayWidth.Check(row, kind.Cells[0].Index, kind.BareDaySeconds);
            }

            ReadValues(row, kind, time);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadValues(RowReader row, RowKind kind, RowTime time)
    {
        var rowMeter = kind.NeedsRowMeter ? MeterOf(row) : Nobody;
        var decimalMark = _section.DecimalMark;
        for (var at = 0; at < kind.Cells.Length; at++)
        {
            var meter = kind.Meters[at] < 0 ? rowMeter : kind.Meters[at];
            if (
                kind.IsPlain
                && meter != Nobody
                && NumberText.TryParse(row[kind.Cells[at].Index], decimalMark, out var value)
            )
            {
                _sink.Add(meter, kind.Channels[at], time.Time, time.Clock, time.Seconds, value, row.Line);
            }
            else
            {
                ReadValue(row, kind, at, meter, time);
            }
        }
    }

    /// <summary>Reads one cell, with all that the mapping and the row's codes say of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadValue(RowReader row, RowKind kind, int at, int meter, in RowTime time)
    {
        var cell = kind.Cells[at];
        var channel = kind.Channels[at];
        if (channel < 0)
        {
            LeaveOut(cell, meter);
            return;
        }

        var hasOwnBlanks = _section.Layout.MissingValues is not null;
        if (hasOwnBlanks || !NumberText.TryParse(row[cell.Index], _section.DecimalMark, out var value))
        {
            (value, channel) = ReadOddValue(row, cell, channel);
        }

        var mayBeMarked = kind.Codes.Marks.Count > 0;
        if (mayBeMarked && !double.IsNaN(value) && kind.Codes.MarkAsMissing(value, cell.Column, _section.Header))
        {
            _sink.MarkedMissing++;
            value = double.NaN;
        }

        value = (cell.Multiplier is null ? value : value * MultiplierIn(row, cell.Multiplier)) * cell.Scale;
        if (meter != Nobody)
        {
            var (start, clock, seconds) = cell.IsInterval ? cell.IntervalIn(time) : time;
            var isEstimated = mayBeMarked && kind.Codes.Says(CodeMeaning.Estimated, cell.Column, _section.Header);
            _sink.Add(meter, channel, start, clock, seconds, value, row.Line, isEstimated);
        }
        else if (!double.IsNaN(value))
        {
            throw _section.MeterColumn!.Refuse(row, RefusalCode.BadId, "a meter's id");
        }
    }

    private void LeaveOut(ValueCell cell, int meter)
    {
        if (cell.Mapping.LeaveOut == LeftOut.Meter && meter != Nobody)
        {
            _sink.GasMeters.Add(meter);
        }
    }

    /// <summary>A blank, which is NaN, or a number that may have its own unit, as in <c>0.25 kWh</c>.</summary>
    private (double Value, short Channel) ReadOddValue(RowReader row, ValueCell cell, short channel)
    {
        var text = row[cell.Index];
        if (NumberText.IsMissing(text) || _section.Layout.MissingValues?.Contains(text.ToString()) == true)
        {
            return (double.NaN, channel);
        }

        var unit = NumberText.SplitUnit(ref text);
        if (!NumberText.TryParse(text, _section.DecimalMark, out var value))
        {
            throw cell.Column.Refuse(
                row,
                RefusalCode.BadNumber,
                $"a number such as 0{_section.DecimalMark}25, or a blank"
            );
        }

        return unit is { } own
            ? (value, _sink.Number(_sink.Channels[channel] with { Unit = own, SuspectKw = double.PositiveInfinity }))
            : (value, channel);
    }

    private double MultiplierIn(RowReader row, MappedColumn column) =>
        MultiplierText.Parse(row[column.Index], _section.DecimalMark)
        ?? throw column.Refuse(row, RefusalCode.BadValue, "a multiplier above 0");

    /// <summary>By the row's cell, else the titles, else the option or the file's name.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int MeterOf(RowReader row)
    {
        var column = _section.MeterColumn;
        var id = column is null ? default : Identifier.FromCell(row[column.Index]);
        if (_lastId is not null && id.SequenceEqual(_lastId))
        {
            return _lastMeter;
        }

        _anyRowNamesMeter |= !id.IsEmpty;
        _lastMeter = id.IsEmpty ? MeterOfBlankId(row.Line) : _sink.Meter(id, row.Line, column!.Name);
        _lastId = id.IsEmpty ? "" : _sink.Meters[_lastMeter].Id;
        return _lastMeter;
    }

    private int MeterOfBlankId(int line)
    {
        if (_section.MeterColumn is not null && (_anyRowNamesMeter || _section.Layout.IsMeterOptional != true))
        {
            return Nobody;
        }

        return _rows.TitleId is { } titled ? _sink.Meter(titled, line, column: null) : _sink.UnnamedMeter();
    }

    /// <summary>A row without a time: a blank, a header, a heading, a note, or a fault.</summary>
    private void ReadOddRow(RowReader row, MappedColumn fault)
    {
        if (row.ToArray() is not [_, ..] cells)
        {
            return;
        }

        _followsOddRow = true;
        var heading = _guide.HeadingOf(row, cells, fault);
        if (heading?.IsHeader == true || _rows.RepeatsHeader())
        {
            _rows.Notes.EndSection();
        }
        else if (heading is null || _guide.IsGuess)
        {
            JudgeOddRow(row, cells, fault);
        }

        if (heading is not null)
        {
            _rows.Follow(heading);
            _section = SectionOf(heading.Layout ?? _section.Layout);
            _lastId = null;
        }
    }

    private void JudgeOddRow(RowReader row, string[] cells, MappedColumn fault)
    {
        if (_hasNotes)
        {
            var isOfKnownMeter = _section.MeterColumn is { } ids && _sink.HasMeter(Identifier.FromCell(row[ids.Index]));
            _rows.Notes.Judge(row, cells, fault, _section.ValueColumns, isOfKnownMeter);
        }
        else if (RowCodes.Of(row, _section.Layout, _section.Header, _guide) is not null)
        {
            throw _section.Clock.Refuse(row, fault);
        }
    }

    private Section SectionOf(Mapping layout)
    {
        var key = (layout.Values, string.Join('\n', _rows.Header.Names));
        if (!_sections.TryGetValue(key, out var section))
        {
            Limits.Check(_sections.Count + 1, Limits.Channels, "layouts in a table");
            _sections[key] = section = new Section(layout, _rows.Header, _guide, _sink);
        }

        return section;
    }
}
