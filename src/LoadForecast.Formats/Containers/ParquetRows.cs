using System.Collections;
using System.Reflection;
using LoadForecast.Formats.Tables;
using Parquet;
using Parquet.Schema;

namespace LoadForecast.Formats.Containers;

/// <summary>The rows of a Parquet file, a row group at a time, under a header of its column names.</summary>
internal sealed class ParquetRows : TypedRows
{
    private const string What = "Parquet file";

    private readonly SourceStream _source;
    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private Func<int, ReadOnlyMemory<char>>[] _columns;
    private readonly int[] _textColumns;
    private int _nextGroup;
    private int _rows = 1;
    private int _row = -1;

    public ParquetRows(SourceStream source)
    {
        // The source completes every read at once, so waiting on the library's tasks blocks nothing.
        _source = source;
        _reader = source.Decode(What, () =>
            ParquetReader
                .CreateAsync(source.Rewound(), new ParquetOptions { TreatByteArrayAsString = true })
                .GetAwaiter()
                .GetResult()
        );
        _fields = source.Decode(What, () =>
            _reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToArray()
        );
        _textColumns = [.. Enumerable.Range(0, _fields.Length).Where(column => IsText(_fields[column]))];
        _columns = Array.ConvertAll(_fields, field => (Func<int, ReadOnlyMemory<char>>)(_ => field.Name.AsMemory()));
        Count = _fields.Length <= Limits.Columns ? _fields.Length : throw Limits.Exceeded("columns", Limits.Columns);
    }

    public override bool MoveNext()
    {
        for (_row++; _row >= _rows; _row = 0)
        {
            if (_nextGroup >= _reader.RowGroupCount || Count == 0)
            {
                return false;
            }

            _columns = [];
            (_columns, _rows) = _source.Decode(What, ReadGroup);
        }

        Line++;
        var characters = 0L;
        foreach (var column in _textColumns)
        {
            characters += _columns[column](_row).Length;
        }

        CheckRowLength(characters);
        return true;
    }

    public override void Dispose() => _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();

    protected override ReadOnlySpan<char> TextOf(int column) => _columns[column](_row).Span.Trim();

    private static bool IsText(DataField field) =>
        field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>);

    private static Func<int, ReadOnlyMemory<char>> ReadColumn(ParquetRowGroupReader group, DataField field, int rows)
    {
        if (IsText(field))
        {
            // As strings, each row would have a copy of its dictionary's entry.
            var (texts, _) = ReadRaw<ReadOnlyMemory<char>>(group, field, rows);
            return row => texts[row];
        }

        var values = ReadTyped(group, field, rows);
        return row => ToText(values(row)).AsMemory();
    }

    private static Func<int, object?> ReadTyped(ParquetRowGroupReader group, DataField field, int rows)
    {
        if (!field.ClrType.IsValueType || field.ClrType == typeof(ReadOnlyMemory<byte>))
        {
            return _ => null;
        }

        var values = typeof(ParquetRows)
            .GetMethod(nameof(ReadValues), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(field.ClrType)
            .CreateDelegate<Func<ParquetRowGroupReader, DataField, int, Func<int, object?>>>()(group, field, rows);
        if (field.ClrType != typeof(DateTime))
        {
            return values;
        }

        // Only the schema says whether a timestamp is an instant or a wall-clock time.
        var element = field.SchemaElement;
        var isInstant = element?.LogicalType?.TIMESTAMP?.IsAdjustedToUTC
            ?? (
                element?.ConvertedType
                is Parquet.Meta.ConvertedType.TIMESTAMP_MILLIS
                    or Parquet.Meta.ConvertedType.TIMESTAMP_MICROS
            );
        return row =>
            values(row) is DateTime time
                ? DateTime.SpecifyKind(time, isInstant ? DateTimeKind.Utc : DateTimeKind.Unspecified)
                : null;
    }

    private static Func<int, object?> ReadValues<T>(ParquetRowGroupReader group, DataField field, int rows)
        where T : struct
    {
        var (values, isNull) = ReadRaw<T>(group, field, rows);
        return row => isNull[row] ? null : values[row];
    }

    /// <returns>A value for each row, which is the default where the row has none.</returns>
    private static (T[] Values, BitArray IsNull) ReadRaw<T>(ParquetRowGroupReader group, DataField field, int rows)
        where T : struct
    {
        var values = new T[rows];
        var isNull = new BitArray(rows);
        var levels = new int[field.MaxDefinitionLevel > 0 ? rows : 0];
        var wantedLevels = field.MaxDefinitionLevel > 0 ? levels.AsMemory() : (Memory<int>?)null;
        group.ReadRawAsync(field, values.AsMemory(), wantedLevels, null).AsTask().GetAwaiter().GetResult();

        // The values come packed together at the start, and are moved to their rows from the last one back.
        var packed = levels.AsSpan().Count(field.MaxDefinitionLevel);
        for (var row = levels.Length - 1; row >= 0; row--)
        {
            isNull[row] = levels[row] != field.MaxDefinitionLevel;
            values[row] = isNull[row] ? default : values[--packed];
        }

        return (values, isNull);
    }

    private (Func<int, ReadOnlyMemory<char>>[], int) ReadGroup()
    {
        using var group = _reader.OpenRowGroupReader(_nextGroup++);
        if ((double)group.RowCount * Count > Limits.RowGroupCells)
        {
            throw Limits.Exceeded("cells in a Parquet row group", Limits.RowGroupCells);
        }

        if (
            group.RowGroup.Columns.Sum(column => (double)(column.MetaData?.TotalUncompressedSize ?? 0))
            > Limits.BytesInMemory
        )
        {
            throw Limits.Exceeded("bytes in a Parquet row group", Limits.BytesInMemory);
        }

        var rows = (int)group.RowCount;
        return (Array.ConvertAll(_fields, field => ReadColumn(group, field, rows)), rows);
    }
}
