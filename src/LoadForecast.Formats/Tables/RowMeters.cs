using System.Runtime.CompilerServices;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Series;

namespace LoadForecast.Formats.Tables;

/// <summary>
/// Finds the meter of each row or column of a table: by its cell, else the titles, else the option or the file's name.
/// </summary>
internal sealed class RowMeters(ValueSink sink)
{
    /// <summary>The meter of a row without an id among rows that have one.</summary>
    public const int Nobody = -1;

    private string? _lastId;
    private int _last;
    private bool _anyNamed;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Of(RowReader row, Column? column, TitleFacts facts)
    {
        var id = column is null ? default : Identifier.FromCell(row[column.Index]);
        if (_lastId is not null && id.SequenceEqual(_lastId))
        {
            return _last;
        }

        _anyNamed |= !id.IsEmpty;
        _last =
            !id.IsEmpty ? sink.Meter(id, row.Line, column!.Name)
            : column is not null
            && (
                _anyNamed
                || column.Kind != CellKind.Blank
                || (column.Header == "meter_id" && sink.Options.MeterId is null)
            )
                ? Nobody
            : facts.MeterId is { } titled ? sink.Meter(titled, row.Line, null)
            : sink.UnnamedMeter();
        _lastId = id.IsEmpty ? "" : sink.Meters[_last].Id;
        return _last;
    }

    /// <summary>The meters of a wide table's columns.</summary>
    public int[] OfHeaders(ReadingsLayout layout)
    {
        if (layout.Values.Count == 1 && sink.Options.MeterId is not null)
        {
            return [sink.UnnamedMeter()];
        }

        var seen = new HashSet<int>();
        return
        [
            .. layout.Values.Select(column =>
            {
                // Outside the plain form, a header without digits may be a word that every home's file has.
                var source = layout.IsPlain || column.Header.Any(char.IsAsciiDigit) ? IdSource.File : IdSource.Generic;
                var meter = sink.Meter(
                    ChannelChooser.MeterName(column.Header),
                    layout.Sheet.HeaderLine,
                    $"{column.Index + 1}",
                    source
                );
                return seen.Add(meter)
                    ? meter
                    : throw RefusalException.At(
                        RefusalCode.AmbiguousColumn,
                        layout.Sheet.HeaderLine,
                        $"{column.Index + 1}",
                        column.Header,
                        "each meter to have one column"
                    );
            }),
        ];
    }

    /// <summary>Whether the row names a meter that an earlier row did.</summary>
    public bool Knows(RowReader row, Column? column) =>
        column is not null && sink.HasMeter(Identifier.FromCell(row[column.Index]));

    /// <summary>The titles may have changed.</summary>
    public void Forget() => _lastId = null;

    /// <summary>Refuses a value that belongs to no meter.</summary>
    public static void RefuseUnnamed(RowReader row, Column column, double value)
    {
        if (!double.IsNaN(value))
        {
            throw RefusalException.At(RefusalCode.BadId, row.Line, column.Name, "", "a meter's id");
        }
    }
}
