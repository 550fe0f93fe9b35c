using LoadForecast.Core.Models;
using Parquet;
using Parquet.Schema;

namespace LoadForecast.Formats.Output;

/// <summary>Writes a <see cref="ForecastTable"/> as Parquet, with a row group for each batch of forecasts.</summary>
internal static class ForecastParquet
{
    public const string ContentType = "application/vnd.apache.parquet";

    public static async Task WriteAsync(
        ForecastTable table,
        IAsyncEnumerable<List<ForecastRows>> batches,
        Stream output,
        CancellationToken cancel
    )
    {
        var fields = FieldsOf(table);
        using var written = new DrainedStream();
        await using (
            var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), written, cancellationToken: cancel)
        )
        {
            await foreach (var batch in batches.Where(batch => batch.Exists(rows => rows.Periods.Count > 0)))
            {
                await WriteGroupAsync(writer, table, fields, batch, cancel);
                await written.DrainToAsync(output, cancel);
            }
        }

        await written.DrainToAsync(output, cancel);
    }

    private static DataField[] FieldsOf(ForecastTable table)
    {
        static DataField Time(string name) =>
            new DateTimeDataField(name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Millis);
        static DataField Number(NumberColumn column) =>
            column.IsWhole ? new DataField<int>(column.Name) : new DataField<float>(column.Name);

        var names = table.Names;
        return
        [
            new DataField<string>(names[0]),
            Time(names[1]),
            Time(names[2]),
            new DataField<string>(names[3]),
            .. table.Numbers.Select(Number),
        ];
    }

    private static async Task WriteGroupAsync(
        ParquetWriter writer,
        ForecastTable table,
        DataField[] fields,
        List<ForecastRows> batch,
        CancellationToken cancel
    )
    {
        using var group = writer.CreateRowGroup();
        T[] Cells<T>(Func<ForecastRows, ForecastPeriod, T> cell) => [.. batch.SelectMany(rows => rows.Periods, cell)];
        Task WriteAsync<T>(DataField field, Func<ForecastRows, ForecastPeriod, T> cell)
            where T : struct => group.WriteAsync<T>(field, Cells(cell), cancellationToken: cancel);

        await group.WriteAsync(fields[0], Cells((rows, _) => rows.Id));
        await WriteAsync(fields[1], (rows, _) => DateTimeOffset.FromUnixTimeSeconds(rows.Origin).UtcDateTime);
        await WriteAsync(fields[2], (_, period) => DateTimeOffset.FromUnixTimeSeconds(period.Start).UtcDateTime);
        await group.WriteAsync(fields[3], Cells((rows, _) => rows.Model));
        foreach (var (field, column) in fields[4..].Zip(table.Numbers))
        {
            await (
                column.IsWhole
                    ? WriteAsync(field, (_, period) => (int)column.ValueOf(period))
                    : WriteAsync(field, (_, period) => (float)column.ValueOf(period))
            );
        }
    }

    /// <summary>
    /// The writer needs to know its position and writes synchronously; a response allows neither. This holds its bytes
    /// until they are sent.
    /// </summary>
    private sealed class DrainedStream : MemoryStream
    {
        private long _drained;

        public override long Position
        {
            get => _drained + base.Position;
            set => throw new NotSupportedException();
        }

        public async Task DrainToAsync(Stream body, CancellationToken cancel)
        {
            await body.WriteAsync(GetBuffer().AsMemory(0, (int)Length), cancel);
            _drained += Length;
            SetLength(0);
        }
    }
}
