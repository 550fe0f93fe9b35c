using Parquet;
using Parquet.Schema;

namespace LoadForecast.Functions.Api;

/// <summary>Forecasts as Parquet, with the columns of the CSV and a row group for each batch of meters.</summary>
internal static class ForecastParquet
{
    public const string ContentType = "application/vnd.apache.parquet";

    public static async Task WriteAsync(
        IAsyncEnumerable<List<ExportedForecast>> batches,
        Stream body,
        CancellationToken cancel
    )
    {
        static DataField Time(string name) =>
            new DateTimeDataField(name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Millis);
        DataField[] fields =
        [
            new DataField<string>("meter_id"),
            Time("origin"),
            Time("timestamp"),
            new DataField<string>("model"),
            new DataField<float>("mean_kwh"),
            new DataField<float>("p10_kwh"),
            new DataField<float>("p50_kwh"),
            new DataField<float>("p90_kwh"),
        ];
        using var written = new DrainedStream();
        await using (
            var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), written, cancellationToken: cancel)
        )
        {
            await foreach (var batch in batches.Where(batch => batch.Exists(meter => meter.Points.Count > 0)))
            {
                T[] Column<T>(Func<ExportedForecast, ForecastPoint, T> cell) =>
                    [.. batch.SelectMany(meter => meter.Points, cell)];
                using (var group = writer.CreateRowGroup())
                {
                    await group.WriteAsync(fields[0], Column((meter, _) => meter.MeterId));
                    await group.WriteAsync<DateTime>(
                        fields[1],
                        Column((meter, _) => ApiJson.Time(meter.Forecast.Origin).UtcDateTime),
                        cancellationToken: cancel
                    );
                    await group.WriteAsync<DateTime>(
                        fields[2],
                        Column((_, point) => point.Start.UtcDateTime),
                        cancellationToken: cancel
                    );
                    await group.WriteAsync(fields[3], Column((meter, _) => meter.Forecast.Model));
                    await group.WriteAsync<float>(
                        fields[4],
                        Column((_, point) => point.MeanKwh),
                        cancellationToken: cancel
                    );
                    await group.WriteAsync<float>(
                        fields[5],
                        Column((_, point) => point.P10Kwh),
                        cancellationToken: cancel
                    );
                    await group.WriteAsync<float>(
                        fields[6],
                        Column((_, point) => point.P50Kwh),
                        cancellationToken: cancel
                    );
                    await group.WriteAsync<float>(
                        fields[7],
                        Column((_, point) => point.P90Kwh),
                        cancellationToken: cancel
                    );
                }

                await written.DrainToAsync(body, cancel);
            }
        }

        await written.DrainToAsync(body, cancel);
    }

    /// <summary>The writer needs to know its position and writes synchronously; a response allows neither. This holds its bytes until they are sent.</summary>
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
