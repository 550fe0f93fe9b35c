using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Guessing;

/// <summary>Joins the entries of evenly spaced columns of one kind into ranges.</summary>
internal static class ColumnRanges
{
    public static IEnumerable<ValueMapping> OfSlots(
        List<ValueMapping> values,
        List<DaySlot> slots,
        Sheet sheet,
        TimeMapping time
    )
    {
        int Gap(int at) => slots[at].Column.Index - slots[at - 1].Column.Index;
        bool Continues(int first, int at) =>
            Gap(at) is > 0 and <= 100
            && Gap(at) == Gap(first + 1)
            && slots[at]
                == slots[at - 1] with
                {
                    Column = slots[at].Column,
                    Start = slots[at - 1].Start + slots[at].Seconds,
                };

        foreach (var (first, last) in Runs(values, Continues))
        {
            var slot = slots[first];
            yield return values[first] with
            {
                Column = sheet.NameOf(slot.Column),
                Each = ColumnRole.Interval,
                Through = sheet.NameOf(slots[last].Column),
                Step = last > first && Gap(last) > 1 ? Gap(last) : null,
                StartMinute = slot.Start / 60.0,
                Interval = slot.Seconds == time.Interval * 60 ? null : slot.Seconds / 60.0,
                IsWallClock = slot.IsNumbered ? null : true,
            };
        }
    }

    public static IEnumerable<ValueMapping> OfMeters(List<ValueMapping> values, ReadingsLayout layout, ValueSink sink)
    {
        var sheet = layout.Sheet;
        var columns = layout.Values;
        NameMeters(layout, sink);

        // The paths of JSON are not always the meters' names.
        if (sheet.Table.Paths is not null)
        {
            return values.Zip(columns, (value, column) =>
                value with
                {
                    Column = sheet.NameOf(column),
                    Meter = MappedHeader.MeterName(column.Header),
                }
            );
        }

        // A range that reaches the last column takes in the meters that later files add.
        return Runs(values, (_, at) => columns[at].Index == columns[at - 1].Index + 1)
            .Select(run =>
                values[run.First] with
                {
                    Column = sheet.Names.PositionOf(columns[run.First].Index),
                    Each = ColumnRole.Meter,
                    Through =
                        columns[run.Last].Index == sheet.Header.Length - 1 ? null : sheet.NameOf(columns[run.Last]),
                }
            );
    }

    /// <summary>Tells the sink how far each header can be trusted as an id.</summary>
    private static void NameMeters(ReadingsLayout layout, ValueSink sink)
    {
        var line = layout.Sheet.HeaderLine;
        var seen = new HashSet<int>();
        foreach (var column in layout.Values)
        {
            // Outside the plain form, a header without digits may be a word that every home's file has.
            var source = layout.IsPlain || column.Header.Any(char.IsAsciiDigit) ? IdSource.File : IdSource.Generic;
            var number = $"{column.Index + 1}";
            if (!seen.Add(sink.Meter(MappedHeader.MeterName(column.Header), line, number, source)))
            {
                throw RefusalException.At(
                    RefusalCode.AmbiguousColumn,
                    line,
                    number,
                    column.Header,
                    "each meter to have one column"
                );
            }
        }
    }

    /// <param name="continues">Gets the places of a run's first entry and of the one that may join it.</param>
    private static IEnumerable<(int First, int Last)> Runs(List<ValueMapping> values, Func<int, int, bool> continues)
    {
        var first = 0;
        for (var at = 1; at <= values.Count; at++)
        {
            if (at == values.Count || values[at] != values[first] || !continues(first, at))
            {
                yield return (first, at - 1);
                first = at;
            }
        }
    }
}
