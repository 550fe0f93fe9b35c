using System.Runtime.CompilerServices;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>Reads a table whose layout is guessed: long, wide, or a day to a row, in one section or many.</summary>
internal sealed class TableReadings
{
    /// <summary>In place of a channel that has not been worked out yet.</summary>
    private const short Unchosen = -3;

    private const int MostLayouts = 50;
    private const int MostTitles = 50;

    private readonly ValueSink _sink;
    private readonly OddRows _oddRows;
    private readonly DayRowWidth _dayWidth;
    private readonly RowMeters _meters;
    private readonly Dictionary<string, ReadingsLayout> _layoutsByHeader = [];

    /// <summary>The rows without a time since the last that had one.</summary>
    private readonly List<string[]> _titles = [];

    // These belong to the present section.
    private readonly Dictionary<Term, short[]> _channelsByLabel = [];
    private ReadingsLayout _layout;
    private TitleFacts _facts;
    private Column[] _values = [];
    private short[] _channels = [];
    private int[] _wideMeters = [];

    private TableReadings(Sheet sheet, ValueSink sink)
    {
        _sink = sink;
        _oddRows = new OddRows(sink.Warnings);
        _dayWidth = new DayRowWidth(sink.Warnings);
        _meters = new RowMeters(sink);
        _facts = TitleFacts.None.After([
            [sheet.Table.Title],
            .. sheet.Titles,
        ]);
        _layout = ReadingsLayout.Of(sheet, sink);
        _layoutsByHeader[string.Join('\n', sheet.Header)] = _layout;
        BeginSection();
    }

    /// <summary>Reads a table into the sink and returns the name of its format.</summary>
    /// <param name="onGuess">Gets the layout that was guessed, as a mapping.</param>
    public static string Read(Table table, ValueSink sink, Action<Mapping>? onGuess = null)
    {
        var sheet = Sheet.WithDates(table);
        if (sheet.Rows.Count == 0)
        {
            throw new RefusalException(RefusalCode.Empty, "The file has a header but no readings.");
        }

        var reader = new TableReadings(sheet, sink);
        var first = reader._layout;
        var facts = reader._facts;
        using (var rows = sheet.OpenRows())
        {
            reader.ReadRows(rows);
        }

        reader.Finish(first);
        onGuess?.Invoke(new GuessedMapping(first, facts, sink).Describe());
        return $"{table.Container}-{first.Shape}";
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows(RowReader row)
    {
        while (row.MoveNext())
        {
            if (_layout.Clock.Read(row, out var time, out var clock, out var seconds) is { } fault)
            {
                ReadOddRow(row, fault);
                continue;
            }

            if (_titles.Count > 0 || row.Count > _layout.Sheet.Header.Length)
            {
                CheckRow(row);
            }

            if (_layout is { Slots: [var firstSlot, ..], Sheet.HasHeader: false })
            {
                _dayWidth.Check(row, firstSlot.Column.Index, firstSlot.Seconds);
            }

            _layout.Coverage?.Note(row);
            ReadValues(row, time, clock, seconds);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadValues(RowReader row, long time, Clock clock, int seconds)
    {
        var layout = _layout;
        var label = layout.Labels.Any ? layout.Labels.Read(row) : Term.None;
        var channels = layout.Labels.Any ? ChannelsOf(label) : _channels;
        var rowMeter = layout.IsWide ? RowMeters.Nobody : _meters.Of(row, layout.Id, _facts);
        var factor = layout.Multipliers?.Of(row, layout.DecimalMark) ?? 1;
        for (var at = 0; at < _values.Length; at++)
        {
            if (channels[at] == Unchosen)
            {
                channels[at] = layout.Channels.Of(_values[at], label, _facts);
            }

            var channel = channels[at];
            if (channel < 0)
            {
                NoteSkipped(channel, rowMeter);
                continue;
            }

            var value = factor * ReadValue(row, _values[at], label, ref channel);
            var meter = layout.IsWide ? _wideMeters[at] : rowMeter;
            if (meter == RowMeters.Nobody)
            {
                RowMeters.RefuseUnnamed(row, layout.Id!, value);
            }
            else if (layout.Slots is null)
            {
                _sink.Add(meter, channel, time, clock, seconds, value, row.Line);
            }
            else
            {
                var (start, kind) = TimeOf(layout.Slots[at], time, clock);
                _sink.Add(meter, channel, start, kind, layout.Slots[at].Seconds, value, row.Line);
            }
        }
    }

    private static (long Time, Clock Clock) TimeOf(DaySlot slot, long day, Clock clock)
    {
        if (clock == Clock.Utc)
        {
            return (day + slot.Start, clock);
        }

        var midnight = WallClock.Midnight(day);
        return slot.IsNumbered ? RowClock.Numbered(midnight, slot.Start) : (midnight + slot.Start, clock);
    }

    /// <returns>NaN where there is no reading.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ReadValue(RowReader row, Column column, Term label, ref short channel)
    {
        if (!NumberText.TryParse(row[column.Index], _layout.DecimalMark, out var value))
        {
            value = ReadOddValue(row, column, label, ref channel);
        }

        if (_layout.MissingMarks.Any && !double.IsNaN(value) && _layout.MissingMarks.Covers(row, column, value))
        {
            _sink.MarkedMissing++;
            return double.NaN;
        }

        return value;
    }

    private void NoteSkipped(short channel, int meter)
    {
        if (
            channel == ChannelChooser.GasVolume
            && meter >= 0
            && !_channelsByLabel.Keys.Any(other => other.Has(Meaning.Electric))
        )
        {
            _sink.GasMeters.Add(meter);
        }
    }

    private short[] ChannelsOf(Term label)
    {
        if (!_channelsByLabel.TryGetValue(label, out var channels))
        {
            channels =
                _channelsByLabel.Count < Limits.Channels
                    ? [.. _channels]
                    : throw Limits.Exceeded("kinds of value", Limits.Channels);
            _channelsByLabel[label] = channels;
        }

        return channels;
    }

    /// <summary>A blank, or a number with its own unit.</summary>
    private double ReadOddValue(RowReader row, Column column, Term label, ref short channel)
    {
        var cell = row[column.Index];
        if (NumberText.IsMissing(cell))
        {
            return double.NaN;
        }

        if (NumberText.SplitUnit(ref cell) is { } unit && NumberText.TryParse(cell, _layout.DecimalMark, out var value))
        {
            channel = _layout.Channels.Of(column, label with { Unit = unit }, _facts);
            return value;
        }

        throw RefusalException.At(
            RefusalCode.BadNumber,
            row.Line,
            column.Name,
            row[column.Index],
            $"a number such as 0{_layout.DecimalMark}25, or a blank"
        );
    }

    /// <summary>For the first row after odd ones, and for a row longer than the header.</summary>
    private void CheckRow(RowReader row)
    {
        if (_titles.Count > 0)
        {
            _oddRows.ResumeData();
            BeginSection();
        }

        OddRows.RefuseExtraNumbers(row, _layout.Sheet.Header.Length);
    }

    private void ReadOddRow(RowReader row, Column fault)
    {
        var cells = row.ToArray();
        if (cells.Length == 0)
        {
            return;
        }

        var key = string.Join('\n', cells);
        if (!_layoutsByHeader.ContainsKey(key) && !IsNewHeader(row, cells, fault))
        {
            _oddRows.Judge(row, cells, fault, _values, _meters.Knows(row, _layout.Id));
            if (_titles.Count < MostTitles)
            {
                _titles.Add(cells);
            }

            return;
        }

        _oddRows.EndSection();
        _layout = _layoutsByHeader.GetValueOrDefault(key) ?? ReadingsLayout.Of(_layout.Sheet.Under(cells), _sink);
        _layoutsByHeader[key] = _layout;
        BeginSection();
    }

    private bool IsNewHeader(RowReader row, string[] cells, Column time)
    {
        var firstValue = _values[0].Index;
        if (cells.Length <= Math.Max(time.Index, firstValue) || _layoutsByHeader.Count >= MostLayouts)
        {
            return false;
        }

        var stamp = cells[time.Index];
        var namesTime = Term.Of(stamp).Has(Meaning.Time | Meaning.Start | Meaning.End) && !stamp.Any(char.IsAsciiDigit);
        var namesValue = Column.KindOf(cells[firstValue]) is CellKind.Text or CellKind.TimeOfDay;
        return namesTime && namesValue && HeaderFinder.IsHeader(cells) && !_meters.Knows(row, _layout.Id);
    }

    private void BeginSection()
    {
        _facts = _facts.After(_titles);
        _titles.Clear();
        _channelsByLabel.Clear();
        _values = [.. _layout.Values];
        _channels = [.. _values.Select(_ => Unchosen)];
        _wideMeters = _layout.IsWide ? _meters.OfHeaders(_layout) : [];
        _meters.Forget();
    }

    private void Finish(ReadingsLayout first)
    {
        _oddRows.WarnOfMisfits();
        StampEvidence.JudgeSpan(first, _sink);
        foreach (var layout in _layoutsByHeader.Values)
        {
            layout.Coverage?.Warn(_sink.Warnings);
        }

        if (_facts.Multiplier is { } factor && first.Multipliers is null)
        {
            _sink.Warnings.Add(
                WarningCode.LayoutAssumed,
                $"The titles give a multiplier of {factor}, which was not applied. "
                    + "If the values do not include it, state it in a mapping."
            );
        }

        if (!first.Sheet.HasHeader)
        {
            _sink.Warnings.Add(
                WarningCode.LayoutAssumed,
                "The file has no header, so its columns were known by their content."
            );
        }
        else if (first.IsWide && !first.IsPlain)
        {
            _sink.Warnings.Add(
                WarningCode.LayoutAssumed,
                "Each column of numbers was read as a meter. If they are not, name the one to read with --column."
            );
        }
    }
}
