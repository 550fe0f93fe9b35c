using System.Runtime.CompilerServices;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>The one reader of tables of readings: long, wide, or a day to a row, in one section or many.</summary>
internal sealed class TableReadings
{
    private const int Unknown = -3;
    private const int MostLayouts = 50;
    private const int MostTitles = 50;

    private readonly ValueSink _sink;
    private readonly OddRows _oddRows;
    private readonly Dictionary<string, ReadingsLayout> _layouts = [];
    private readonly Dictionary<Term, short[]> _channelsByLabel = [];
    private readonly List<string[]> _titles = [];
    private readonly RowMeters _meters;
    private ReadingsLayout _layout;
    private TitleFacts _facts;
    private Column[] _values = [];
    private short[] _channels = [];
    private int[] _wideMeters = [];
    private long _markedMissing;

    private TableReadings(Sheet sheet, ValueSink sink)
    {
        _sink = sink;
        _oddRows = new OddRows(sink.Warnings);
        _meters = new RowMeters(sink);
        _facts = TitleFacts.None.After([
            [sheet.Table.Title],
            .. sheet.Titles,
        ]);
        _layout = _layouts[string.Join('\n', sheet.Header)] = ReadingsLayout.Of(sheet, sink);
        BeginSection();
    }

    /// <summary>Reads a table into the sink and returns the name of its format.</summary>
    public static string Read(Table table, ValueSink sink)
    {
        var sheet = Sheet.WithDates(table);
        if (sheet.Rows.Count == 0)
        {
            throw new RefusalException(RefusalCode.Empty, "The file has a header but no readings.");
        }

        var reader = new TableReadings(sheet, sink);
        var layout = reader._layout;
        using (var rows = sheet.OpenRows())
        {
            reader.ReadRows(rows);
        }

        reader.Finish(layout);
        return $"{table.Container}-{layout.Shape}";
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

            var label = _layout.Labels.Any ? _layout.Labels.Read(row) : Term.None;
            var channels = _layout.Labels.Any ? ChannelsOf(label) : _channels;
            var meter = _layout.IsWide ? Unknown : _meters.Of(row, _layout.Id, _facts);
            var (values, slots, mark) = (_values, _layout.Slots, _layout.DecimalMark);
            for (var i = 0; i < values.Length; i++)
            {
                var channel =
                    channels[i] == Unknown ? channels[i] = _layout.ChannelOf(values[i], label, _facts) : channels[i];
                if (channel < 0)
                {
                    NoteSkipped(channel, meter);
                    continue;
                }

                if (!NumberText.TryParse(row[values[i].Index], mark, out var value))
                {
                    value = ReadOddValue(row, values[i], label, ref channel);
                }

                if (
                    _layout.MissingMarks.Any
                    && !double.IsNaN(value)
                    && _layout.MissingMarks.Covers(row, values[i], value)
                )
                {
                    value = double.NaN;
                    _markedMissing++;
                }

                var owner = meter == Unknown ? _wideMeters[i] : meter;
                if (owner == RowMeters.Nobody)
                {
                    RowMeters.RefuseUnnamed(row, _layout.Id!, value);
                }
                else if (slots is null)
                {
                    _sink.Add(owner, channel, time, clock, seconds, value, row.Line);
                }
                else
                {
                    var midnight = clock == Clock.Utc ? time : WallClock.Midnight(time);
                    var (start, kind) =
                        slots[i].IsNumbered && clock != Clock.Utc
                            ? RowClock.Numbered(midnight, slots[i].Start)
                            : (midnight + slots[i].Start, clock);
                    _sink.Add(owner, channel, start, kind, slots[i].Seconds, value, row.Line);
                }
            }
        }
    }

    private void NoteSkipped(short channel, int meter)
    {
        if (
            channel == ReadingsLayout.GasVolume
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
            _channelsByLabel[label] = channels =
                _channelsByLabel.Count < Limits.Channels
                    ? [.. _channels]
                    : throw Limits.Exceeded("kinds of value", Limits.Channels);
        }

        return channels;
    }

    private double ReadOddValue(RowReader row, Column column, Term label, ref short channel)
    {
        var cell = row[column.Index];
        if (NumberText.IsMissing(cell))
        {
            return double.NaN;
        }

        if (NumberText.SplitUnit(ref cell) is { } unit && NumberText.TryParse(cell, _layout.DecimalMark, out var value))
        {
            channel = _layout.ChannelOf(column, label with { Unit = unit }, _facts);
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

    // Runs for the first row after odd ones, and for a row longer than the header.
    private void CheckRow(RowReader row)
    {
        if (_titles.Count > 0)
        {
            _oddRows.ResumeData();
            BeginSection();
        }

        for (var column = _layout.Sheet.Header.Length; column < row.Count; column++)
        {
            // An unquoted decimal comma makes two cells of one number.
            if (Column.KindOf(row[column]) == CellKind.Number)
            {
                throw RefusalException.At(
                    RefusalCode.BadRow,
                    row.Line,
                    $"{column + 1}",
                    row[column],
                    $"no more than the header's {_layout.Sheet.Header.Length} cells"
                );
            }
        }
    }

    private void ReadOddRow(RowReader row, Column fault)
    {
        var cells = row.ToArray();
        if (cells.Length == 0)
        {
            return;
        }

        var key = string.Join('\n', cells);
        var isHeader =
            _layouts.ContainsKey(key)
            || (
                cells.Length > fault.Index
                && cells.Length >= _values[0].Index + 1
                && HeaderFinder.IsHeader(cells)
                && Term.Of(cells[fault.Index]).Has(Meaning.Time | Meaning.Start | Meaning.End)
                && !_meters.Knows(row, _layout.Id)
                && !cells[fault.Index].Any(char.IsAsciiDigit)
                && Column.KindOf(cells[_values[0].Index]) is CellKind.Text or CellKind.TimeOfDay
                && _layouts.Count < MostLayouts
            );
        if (!isHeader)
        {
            _oddRows.Judge(row, cells, fault, _values, _meters.Knows(row, _layout.Id));
            _titles.AddRange(_titles.Count < MostTitles ? [cells] : []);
            return;
        }

        _oddRows.EndSection();
        _layout = _layouts.TryGetValue(key, out var known)
            ? known
            : _layouts[key] = ReadingsLayout.Of(_layout.Sheet.Under(cells), _sink);
        BeginSection();
    }

    private void BeginSection()
    {
        _facts = _facts.After(_titles);
        _titles.Clear();
        _channelsByLabel.Clear();
        _values = [.. _layout.Values];
        _channels = new short[_values.Length];
        Array.Fill(_channels, (short)Unknown);
        _wideMeters = _layout.IsWide ? _meters.OfHeaders(_layout) : [];
        _meters.Forget();
    }

    private void Finish(ReadingsLayout layout)
    {
        var span = layout.Clock.Span;
        if (
            layout.Slots is null
            && layout.Clock.Stated is null
            && layout.Stamps != Stamps.End
            && (span.ClosesAt24 || (layout.Stamps is null && !layout.IsPlain && span.CoversWholeDaysAsEnds))
        )
        {
            _sink.MarkPartAsEndStamped();
            _sink.Warnings.Add(
                WarningCode.StampsAssumed,
                "The days run from just after midnight to the next, so each time was taken as its interval's end. If not, say --stamps start."
            );
        }
        else if (layout.Stamps is null && !layout.IsPlain && span.AreLastMoments)
        {
            _sink.MarkPartAsEndStamped();
            _sink.Warnings.Add(
                WarningCode.StampsAssumed,
                "Times such as 00:59 were taken as the last minute of their interval. If they are its start, say --stamps start."
            );
        }
        else if (layout.Stamps is null && !layout.IsPlain && span.BeginsAsEnds)
        {
            _sink.Warnings.Add(
                WarningCode.StampsAssumed,
                "Each time was taken as its interval's start, but the first is one interval after midnight. If they are ends, say --stamps end."
            );
        }

        if (_markedMissing > 0)
        {
            var message = $"{_markedMissing} values have a status that marks them as missing, and were left out.";
            _sink.Warnings.Add(WarningCode.MarkedMissing, message);
            _sink.Omit(new Refusal(RefusalCode.Empty, $"The file holds no readings: {message}"));
        }

        if (!layout.Sheet.HasHeader)
        {
            _sink.Warnings.Add(
                WarningCode.LayoutAssumed,
                "The file has no header, so its columns were known by their content."
            );
        }
        else if (layout.IsWide && !layout.IsPlain)
        {
            _sink.Warnings.Add(
                WarningCode.LayoutAssumed,
                "Each column of numbers was read as a meter. If they are not, name the one to read with --column."
            );
        }
    }
}
