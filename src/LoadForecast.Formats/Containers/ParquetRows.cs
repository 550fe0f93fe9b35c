using System.Reflection;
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
    private Func<int, object?>[] _columns;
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
        _columns = Array.ConvertAll(_fields, field => (Func<int, object?>)(_ => field.Name));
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
        return true;
    }

    public override void Dispose() => _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();

    protected override object? Cell(int column) => _columns[column](_row);

    private static Func<int, object?> ReadColumn(ParquetRowGroupReader group, DataField field, int rows)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            var texts = new string?[rows];
            group.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => texts[row];
        }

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
        if (field.IsNullable)
        {
            var optional = new T?[rows];
            group.ReadAsync(field, optional.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => optional[row];
        }

        var values = new T[rows];
        group.ReadAsync(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return row => values[row];
    }

    private (Func<int, object?>[], int) ReadGroup()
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
