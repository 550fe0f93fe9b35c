using LoadForecast.Formats.Series;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Mappings;

/// <summary>Writes out, as a mapping, the layout that was guessed for a table that has just been read.</summary>
internal sealed class GuessedMapping(ReadingsLayout layout, TitleFacts facts, ValueSink sink)
{
    private const int MostIgnoredRows = 20;

    private readonly Sheet _sheet = layout.Sheet;

    /// <summary>The header's own last line, which is what a mapping's names are looked for in.</summary>
    private string[] _headerCells = [];

    public Mapping Describe()
    {
        var (meterCell, firstDataLine) = ReadTitles();
        var (labels, oddRows) = ReadRows();
        var channels = ChannelsByLabel(labels.Values);
        var isJson = _sheet.Table.RecordsPath is not null;
        var skipped = _sheet.HasHeader ? _sheet.HeaderLine - 1 : firstDataLine - 1;
        CodeMapping[] codes = [.. LabelCodes(labels, channels), .. MissingCodes()];
        return new Mapping
        {
            Separator = _sheet.Table.Separator,
            Records = _sheet.Table.RecordsPath,
            SkipRows = skipped > 0 && !isJson ? skipped : null,
            HasHeader = _sheet.HasHeader || isJson ? null : false,
            HasDateRows = _sheet.Table.HasDateRows ? true : null,
            IgnoreRows = oddRows.Count > 0 ? [.. oddRows] : null,
            DecimalMark = layout.DecimalMark,
            MeterColumn = layout.Id is { Kind: not CellKind.Blank } id ? NameOf(id) : null,
            MeterCell = layout.Id is { Kind: not CellKind.Blank } ? null : meterCell,
            Time = DescribeTime(channels.Values.SelectMany(row => row).OfType<Channel>().FirstOrDefault()),
            Values = [.. DescribeValues(channels, RowsStateUnits(labels, channels))],
            Codes = codes.Length > 0 ? codes : null,
        };
    }

    private static bool IsOutward(Channel channel) => channel.Direction is Direction.Export or Direction.Generation;

    /// <summary>As far as its first digit, since a total or a date differs from file to file.</summary>
    private static string OpeningOf(string cell) =>
        cell.AsSpan().IndexOfAnyInRange('0', '9') is > 0 and var digit ? cell[..digit].TrimEnd() : cell;

    private string NameOf(Column column)
    {
        if (_sheet.Table.Paths is { } paths)
        {
            return paths[column.Index];
        }

        var name = _headerCells.ElementAtOrDefault(column.Index) ?? "";
        return name != "" && _headerCells.Count(other => other == name) == 1 ? name : $"#{column.Index + 1}";
    }

    private (CellPlace? MeterCell, int FirstDataLine) ReadTitles()
    {
        CellPlace? meterCell = null;
        using var row = _sheet.Table.Open();
        while (row.MoveNext() && (row.Line <= _sheet.HeaderLine || row.ToArray().Length == 0))
        {
            var cells = row.ToArray();
            _headerCells = row.Line == _sheet.HeaderLine ? cells : _headerCells;
            var found =
                facts.MeterId is { } id && row.Line < _sheet.HeaderLine
                    ? Array.FindIndex(cells, cell => cell.EndsWith(id, StringComparison.Ordinal))
                    : -1;
            if (found >= 0)
            {
                var before = cells[found][..^facts.MeterId!.Length].Trim();
                meterCell ??= new CellPlace(row.Line, found + 1, before == "" ? null : before);
            }
        }

        return (meterCell, row.Line);
    }

    /// <summary>Each set of labels that the rows have, by its cells; and how the rows without a time begin.</summary>
    private (Dictionary<string[], Term> Labels, HashSet<string> OddRows) ReadRows()
    {
        var labels = new Dictionary<string[], Term>();
        var seen = new HashSet<string>();
        var oddRows = new HashSet<string>();
        var columns = layout.Labels.Columns;
        using var row = _sheet.OpenRows();
        while (row.MoveNext())
        {
            if (layout.Clock.Read(row, out _, out _, out _) is null)
            {
                string[] cells = [.. columns.Select(column => row[column.Index].ToString())];
                if (seen.Count < Limits.Channels && seen.Add(string.Join('\n', cells)))
                {
                    labels[cells] = layout.Labels.Read(row);
                }
            }
            else if (
                row.ToArray() is [_, ..] odd
                && !odd.SequenceEqual(_headerCells)
                && oddRows.Count < MostIgnoredRows
            )
            {
                oddRows.Add(OpeningOf(Array.Find(odd, cell => cell != "")!));
            }
        }

        return (labels, oddRows);
    }

    /// <summary>For each label, the channel of each column of values; null where they are left out.</summary>
    private Dictionary<Term, Channel?[]> ChannelsByLabel(IEnumerable<Term> labels)
    {
        Channel? ChannelOf(Column column, Term label) =>
            layout.Channels.Of(column, label, facts) is >= 0 and var number ? sink.Channels[number] : null;
        return labels
            .Distinct()
            .ToDictionary(label => label, label => layout.Values.Select(column => ChannelOf(column, label)).ToArray());
    }

    /// <summary>Whether a column gives the unit of every row that is read.</summary>
    private bool RowsStateUnits(Dictionary<string[], Term> labels, Dictionary<Term, Channel?[]> channels)
    {
        if (layout.Labels.UnitColumn is not { } column)
        {
            return false;
        }

        var place = layout.Labels.Columns.IndexOf(column);
        return labels.All(label =>
            channels[label.Value].OfType<Channel>().All(channel => channel.Unit == Units.Find(label.Key[place]))
        );
    }

    /// <summary>
    /// The labels' columns that say a direction or a fuel, tell series apart, or mark rows to ignore. One that has a
    /// single code today is listed too, so that a file with another is refused.
    /// </summary>
    private IEnumerable<CodeMapping> LabelCodes(
        Dictionary<string[], Term> labels,
        Dictionary<Term, Channel?[]> channels
    )
    {
        foreach (var (place, column) in layout.Labels.Columns.Index())
        {
            var byCode = labels
                .GroupBy(label => label.Key[place], label => channels[label.Value])
                .ToDictionary(same => same.Key, same => same.SelectMany(row => row).OfType<Channel>().ToList());
            var meanings = byCode.ToDictionary(code => code.Key, code => MeaningOf(code.Value));
            var parts = byCode.Values.Where(read => read.Count > 0).Select(read => read[0].Part);
            var tellsParts = parts.Distinct().Count() > 1;
            if (tellsParts || meanings.Values.Any(meaning => meaning is CodeMeaning.Export or CodeMeaning.Ignore))
            {
                yield return new CodeMapping(NameOf(column), meanings);
            }
            else if (column != layout.Labels.UnitColumn && SaysWhatIsMeasured(column, byCode.Keys))
            {
                var kept = byCode.Keys.ToDictionary(code => code, _ => CodeMeaning.Keep);
                yield return new CodeMapping(NameOf(column), kept);
            }
        }
    }

    private bool SaysWhatIsMeasured(Column column, IEnumerable<string> codes) =>
        RowLabels.NamesDirection(column.Header)
        || codes.Any(code => layout.Labels.TermOf(code).Has(Meaning.Direction | Meaning.Electric));

    private static CodeMeaning MeaningOf(List<Channel> channels)
    {
        if (channels.Count == 0)
        {
            return CodeMeaning.Ignore;
        }

        if (channels.TrueForAll(IsOutward))
        {
            return CodeMeaning.Export;
        }

        return channels.Exists(IsOutward) ? CodeMeaning.Keep : CodeMeaning.Import;
    }

    /// <summary>A column of statuses is listed though nothing is missing today, since something will be.</summary>
    private IEnumerable<CodeMapping> MissingCodes()
    {
        var seen = layout.MissingMarks.Seen().ToLookup(each => each.Column, each => each.Status);
        foreach (var column in seen.Select(statuses => statuses.Key).Union(layout.MissingMarks.StatusColumns))
        {
            var meanings = seen[column].DefaultIfEmpty("Missing").ToDictionary(code => code, _ => CodeMeaning.Missing);
            yield return new CodeMapping(NameOf(column), meanings, CodeMeaning.Keep);
        }
    }

    private TimeMapping DescribeTime(Channel? channel)
    {
        var clock = layout.Clock;
        var first = clock.First;
        var isCounted = clock.NumberedSeconds > 0 || (first.CountedSeconds > 0 && first.Minute is null);
        var period = isCounted ? first.Time : null;
        var seconds = layout.Slots?[0].Seconds
            ?? (isCounted ? Math.Max(clock.NumberedSeconds, first.CountedSeconds) : sink.Options.IntervalSeconds);
        var isNumbered = isCounted || layout.Slots is not null;
        var stamps = sink.IsPartEndStamped ? Stamps.End : Stamps.Start;
        return new TimeMapping
        {
            Columns = [.. first.Columns.Where(column => column != period).Select(NameOf)],
            Format = FormatOf(first, hasPeriod: period is not null),
            Stamps = isNumbered ? null : stamps,
            EndColumns = clock.End is { } end && !isNumbered ? [.. end.Columns.Select(NameOf)] : null,
            IsRange = first.HoldsRanges ? true : null,
            PeriodColumn = period is null ? null : NameOf(period),
            FirstPeriod = isCounted && clock.NumberedSeconds == 0 ? 0 : null,
            Interval = seconds / 60,
            MidnightEndsDay = clock.MidnightClosesDay ? true : null,
            Zone = (channel?.Zone ?? sink.Options.TimeZone)?.Id,
            Clock = sink.Options.Clock,
        };
    }

    private static string FormatOf(StampColumns stamps, bool hasPeriod)
    {
        if (stamps.YearAndMonth is not null)
        {
            var time = stamps.Minute is null ? " H:mm" : " H m";
            return "yyyy M d" + (stamps.Time is null || hasPeriod ? "" : time);
        }

        if (stamps.Date.Kind == CellKind.Number)
        {
            return stamps.Time is null || hasPeriod
                ? TimeMapping.Number
                : $"yyyyMMdd {(stamps.Form == TimeForm.Count ? "HHmm" : "H:mm")}";
        }

        var isYearFirst = stamps.Date.Cells() is [[>= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9', ..], ..];
        if (isYearFirst)
        {
            return TimeMapping.Iso;
        }

        return stamps.Order == DateOrder.Mdy ? TimeMapping.MonthFirst : TimeMapping.DayFirst;
    }

    private IEnumerable<ValueMapping> DescribeValues(Dictionary<Term, Channel?[]> channels, bool rowsStateUnits)
    {
        // Net is read only where there is no import, and generation where there is no export.
        var directions = channels.Values.SelectMany(row => row).Select(channel => channel?.Direction).ToHashSet();
        bool IsOverruled(Channel channel) =>
            (channel.Direction == Direction.Net && directions.Contains(Direction.Import))
            || (channel.Direction == Direction.Generation && directions.Contains(Direction.Export));

        var values = new List<(Column Column, ValueMapping Mapping)>();
        foreach (var (place, column) in layout.Values.Index())
        {
            var read = channels.Values.Select(row => row[place]).OfType<Channel>().ToList();
            if (read.Count > 0 && !read.TrueForAll(IsOverruled))
            {
                values.Add((column, DescribeValue(column, read, rowsStateUnits)));
            }
        }

        return layout.IsWide || layout.Slots is not null ? Ranges(values) : values.Select(value => value.Mapping);
    }

    private ValueMapping DescribeValue(Column column, List<Channel> channels, bool rowsStateUnits)
    {
        var hasSeveralUnits = channels.DistinctBy(channel => channel.Unit).Count() > 1;
        var unitColumn = rowsStateUnits || hasSeveralUnits ? layout.Labels.UnitColumn : null;
        var totals = _sheet
            .Rows.Select(row => row.ElementAtOrDefault(column.Index))
            .Select(cell => new FileValue
            {
                Value = NumberText.TryParse(cell, layout.DecimalMark, out var number) ? number : double.NaN,
            });
        var isRegister =
            !channels[0].Unit.IsPower()
            && layout.Slots is null
            && Registers.Recognise([.. totals], channels[0].Accumulation);
        return new ValueMapping
        {
            Column = NameOf(column),
            Direction = channels.TrueForAll(IsOutward) ? Flow.Export : null,
            Unit = unitColumn is null ? channels[0].Unit.Symbol() : null,
            UnitColumn = unitColumn is null ? null : NameOf(unitColumn),
            MultiplierColumn = layout.Multipliers is { } multipliers ? NameOf(multipliers.Column) : null,
            IsRegister = isRegister ? true : null,
        };
    }

    /// <summary>Joins evenly spaced columns of one kind into ranges.</summary>
    private IEnumerable<ValueMapping> Ranges(List<(Column Column, ValueMapping Mapping)> values)
    {
        foreach (var alike in values.GroupBy(value => value.Mapping with { Column = "" }, value => value.Column))
        {
            var columns = alike.ToList();
            var step =
                layout.Slots is not null && columns.Count > 1 ? Math.Max(1, columns[1].Index - columns[0].Index) : 1;
            foreach (
                var run in columns.Index().GroupBy(each => each.Item.Index - (each.Index * step), each => each.Item)
            )
            {
                var takesNewMeters = layout.IsWide && run.Last().Index == _sheet.Header.Length - 1;
                yield return alike.Key with
                {
                    Column =
                        layout.IsWide && _sheet.Table.Paths is null ? $"#{run.First().Index + 1}" : NameOf(run.First()),
                    Each = layout.IsWide ? ColumnRole.Meter : ColumnRole.Interval,
                    Through = takesNewMeters && _sheet.Table.Paths is null ? null : NameOf(run.Last()),
                    Step = step > 1 ? step : null,
                };
            }
        }
    }
}
