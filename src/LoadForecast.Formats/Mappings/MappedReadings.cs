using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Mappings;

/// <summary>
/// Reads a table as a mapping states it. Nothing is guessed, and a row that does not fit refuses the file.
/// </summary>
internal sealed class MappedReadings
{
    private const string Doubt =
        "The mapping must name the column that tells them apart, as its meterColumn or in its codes.";

    private readonly Mapping _mapping;
    private readonly ValueSink _sink;
    private readonly MappedHeader _header;
    private readonly MappedTime _time;
    private readonly DateTimeZone? _zone;
    private readonly MappedColumn? _meterColumn;
    private readonly string? _titleId;
    private readonly List<(MappedColumn Column, CodeMapping Codes)> _codes;
    private readonly List<ValueCell> _cells;
    private readonly DayRowWidth? _dayWidth;
    private readonly HashSet<string> _keptCodes = [];

    private MappedReadings(Mapping mapping, MappedHeader header, string? titleId, ValueSink sink)
    {
        _mapping = mapping;
        _sink = sink;
        _header = header;
        _titleId = titleId;
        _time = new MappedTime(mapping.Time, header);
        _zone = mapping.Time.Zone is { } zone ? MappedTime.FindZone(zone) : null;
        _meterColumn = header.FindIfNamed(mapping.MeterColumn);
        _codes = [.. (mapping.Codes ?? []).Select(codes => (header.Find(codes.Column), codes))];
        _cells = [.. mapping.Values.SelectMany(CellsOf)];
        _dayWidth = HasBareDayRows ? new DayRowWidth(sink.Warnings) : null;
    }

    private char DecimalMark => _mapping.DecimalMark ?? '.';

    /// <summary>Whether each row is one run of a whole day's values, with no header over them.</summary>
    private bool HasBareDayRows =>
        _mapping is { HasHeader: false, Values: [{ Each: ColumnRole.Interval, Step: null or 1 }] }
        && RowClock.SecondsPerCount(_cells.Count) == _mapping.Time.Interval * 60;

    /// <summary>Reads a table into the sink and returns the name of its format.</summary>
    public static string Read(Table table, Mapping mapping, ValueSink sink)
    {
        using var row = (mapping.HasDateRows == true ? Sheet.JoinDateRows(table) : table).Open();
        string? titleId = null;
        MappedReadings? reader = null;
        while (row.MoveNext())
        {
            if (row.Line <= mapping.SkipRows)
            {
                titleId = row.Line == mapping.MeterCell?.Row ? IdIn(row, mapping.MeterCell) : titleId;
            }
            else if (reader is not null)
            {
                reader.ReadRow(row);
            }
            else if (row.ToArray() is [_, ..] first)
            {
                var hasHeader = mapping.HasHeader != false;
                var names = hasHeader ? first : [.. Enumerable.Repeat("", row.Count)];
                reader = new MappedReadings(mapping, new MappedHeader(names, row.Line), titleId, sink);
                if (!hasHeader)
                {
                    reader.ReadRow(row);
                }
            }
        }

        return $"{table.Container}-mapped";
    }

    private static string IdIn(RowReader row, CellPlace place)
    {
        var cell = row[place.Column - 1];
        var label = cell.IndexOf(place.After ?? "", StringComparison.Ordinal);
        if (label < 0)
        {
            throw RefusalException.At(
                RefusalCode.BadId,
                row.Line,
                $"{place.Column}",
                cell,
                $"'{Refusal.Excerpt(place.After)}' and an id"
            );
        }

        return Identifier.Require(
            Identifier.FromCell(cell[(label + (place.After?.Length ?? 0))..].Trim()),
            row.Line,
            $"{place.Column}"
        );
    }

    private IEnumerable<ValueCell> CellsOf(ValueMapping value, int place)
    {
        var first = _header.Find(value.Column).Index;
        var last = value.Each is null ? first : _header.FindIfNamed(value.Through)?.Index ?? _header.Names.Length - 1;
        var unit = _header.FindIfNamed(value.UnitColumn);
        var multiplier = _header.FindIfNamed(value.MultiplierColumn);
        var step = value.Step ?? 1;
        for (var index = first; index <= last; index += step)
        {
            // Several columns in one direction add up, but a meter's own column is all of its load.
            var part = value.Each == ColumnRole.Meter || _mapping.Values.Length == 1 ? "" : $"{place}";
            yield return new ValueCell(value, _header.At(index), (index - first) / step, part, unit, multiplier);
        }
    }

    private void ReadRow(RowReader row)
    {
        if (IsPassedOver(row) || CodesOf(row) is not { } codes)
        {
            return;
        }

        if (_mapping.HasHeader != false)
        {
            OddRows.RefuseExtraNumbers(row, _header.Names.Length);
        }

        var time = _time.Read(row);
        _dayWidth?.Check(row, _cells[0].Column.Index, time.Seconds);
        foreach (var cell in _cells)
        {
            var value = ValueOf(row, cell);
            if (codes.IsMissing && !double.IsNaN(value))
            {
                _sink.MarkedMissing++;
                value = double.NaN;
            }

            var interval = cell.Mapping.Each == ColumnRole.Interval ? time.After(cell.Place) : time;
            var channel = _sink.Number(ChannelOf(row, cell, codes));
            _sink.Add(MeterOf(row, cell), channel, interval.Time, interval.Clock, interval.Seconds, value, row.Line);
        }
    }

    /// <summary>A blank row, the header again, or a row that the mapping says to ignore.</summary>
    private bool IsPassedOver(RowReader row)
    {
        var index = 0;
        while (index < row.Count && row[index].IsEmpty)
        {
            index++;
        }

        foreach (var start in _mapping.IgnoreRows ?? [])
        {
            if (row[index].StartsWith(start, StringComparison.Ordinal))
            {
                return true;
            }
        }

        var mayBeHeader = index < _header.Names.Length && row[index].SequenceEqual(_header.Names[index]);
        return index == row.Count || (mayBeHeader && row.ToArray().SequenceEqual(_header.Names));
    }

    /// <returns>Null for a row to ignore.</returns>
    private RowCodes? CodesOf(RowReader row)
    {
        var said = new RowCodes(Direction: null, Part: "", IsMissing: false);
        RefusalException? unknown = null;
        foreach (var (column, codes) in _codes)
        {
            var code = row[column.Index].ToString();
            switch (codes.Meanings.TryGetValue(code, out var meaning) ? meaning : codes.Otherwise ?? CodeMeaning.Refuse)
            {
                case CodeMeaning.Ignore:
                    return null;
                case CodeMeaning.Refuse:
                    unknown ??= RefusalException.At(
                        RefusalCode.BadValue,
                        row.Line,
                        column.Name,
                        code,
                        "one of the mapping's codes"
                    );
                    break;
                case CodeMeaning.Keep when !codes.Meanings.ContainsKey(code):
                    WarnIfItMeansMissing(code, column);
                    break;
                case CodeMeaning.Missing:
                    said = said with { IsMissing = true };
                    break;
                case (CodeMeaning.Import or CodeMeaning.Export) and var flow:
                    said = said with
                    {
                        Direction = flow == CodeMeaning.Export ? Flow.Export : Flow.Import,
                        Part = $"{said.Part} {code}",
                    };
                    break;
            }
        }

        return unknown is null ? said : throw unknown;
    }

    private void WarnIfItMeansMissing(string code, MappedColumn column)
    {
        var isNew = _keptCodes.Count < Limits.Channels && _keptCodes.Add(code);
        if (isNew && MissingMarks.IsWordForMissing(code))
        {
            _sink.Warnings.Add(
                WarningCode.LayoutAssumed,
                $"Rows with '{Refusal.Excerpt(code)}' in column '{Refusal.Excerpt(column.Name)}' were kept. "
                    + "If they hold no reading, list that code in the mapping as missing."
            );
        }
    }

    private double ValueOf(RowReader row, ValueCell cell)
    {
        var text = row[cell.Column.Index];
        if (NumberText.IsMissing(text) || _mapping.MissingValues?.Contains(text.ToString()) == true)
        {
            return double.NaN;
        }

        // A cell may repeat its unit, as in "0.25 kWh".
        var number = text;
        var hasOtherUnit = NumberText.SplitUnit(ref number) is { } written && written != UnitOf(row, cell);
        if (hasOtherUnit || !NumberText.TryParse(number, DecimalMark, out var value))
        {
            throw RefusalException.At(
                RefusalCode.BadNumber,
                row.Line,
                cell.Column.Name,
                text,
                $"a number such as 0{DecimalMark}25, or a blank"
            );
        }

        var factor = cell.Multiplier is { } column ? Multipliers.Parse(row, column.Index, column.Name, DecimalMark) : 1;
        return value * factor * (cell.Mapping.Multiplier ?? 1);
    }

    private static Unit UnitOf(RowReader row, ValueCell cell)
    {
        var text = cell.Unit is null ? cell.Mapping.Unit! : row[cell.Unit.Index].ToString();
        return Units.Find(text)
            ?? throw RefusalException.At(
                RefusalCode.BadValue,
                row.Line,
                cell.Unit?.Name,
                text,
                "kWh, Wh, MWh, kW, W or MW"
            );
    }

    private Channel ChannelOf(RowReader row, ValueCell cell, RowCodes codes)
    {
        var flow = cell.Mapping.Direction ?? codes.Direction;
        var isNumbered = cell.Mapping.Each == ColumnRole.Interval || _mapping.Time.PeriodColumn is not null;
        return new Channel(
            flow == Flow.Export ? Direction.Export : Direction.Import,
            UnitOf(row, cell),
            cell.Part + codes.Part
        )
        {
            Accumulation = cell.Mapping.IsRegister == true ? Accumulation.Register : Accumulation.PerInterval,
            Stamps = isNumbered ? Stamps.Start : _mapping.Time.Stamps ?? Stamps.Start,
            Zone = _zone,
            Doubt = Doubt,
        };
    }

    private int MeterOf(RowReader row, ValueCell cell)
    {
        if (cell.Mapping.Each == ColumnRole.Meter)
        {
            return _sink.Meter(ChannelChooser.MeterName(cell.Column.Name), row.Line, cell.Column.Name);
        }

        if (_meterColumn is not null)
        {
            return _sink.Meter(Identifier.FromCell(row[_meterColumn.Index]), row.Line, _meterColumn.Name);
        }

        return _titleId is null ? _sink.UnnamedMeter() : _sink.Meter(_titleId, row.Line, column: null);
    }

    /// <summary>One column of values.</summary>
    /// <param name="Place">Its place in its range, from 0.</param>
    private sealed record ValueCell(
        ValueMapping Mapping,
        MappedColumn Column,
        int Place,
        string Part,
        MappedColumn? Unit,
        MappedColumn? Multiplier
    );

    /// <summary>What a row's codes say together. Rows of different codes in one direction add up.</summary>
    private sealed record RowCodes(Flow? Direction, string Part, bool IsMissing);
}
