using LoadForecast.Core.Models;
using LoadForecast.Functions.Http;
using Parquet;
using Parquet.Schema;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Forecasts as Parquet, with the columns of the CSV and a row group for each batch of meters.</summary>
internal static class ForecastParquet
{
    public const string ContentType = "application/vnd.apache.parquet";

    public static async Task WriteAsync(
        IAsyncEnumerable<List<ExportedForecast>> batches,
        QuantileLevel[] further,
        Stream body,
        CancellationToken cancel,
        string idColumn = "meter_id"
    )
    {
        static DataField Time(string name) =>
            new DateTimeDataField(name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Millis);
        var energies = EnergyColumns(further).ToList();
        DataField[] fields =
        [
            new DataField<string>(idColumn),
            Time("origin"),
            Time("timestamp"),
            new DataField<string>("model"),
            .. energies.Select(column => column.Field),
        ];
        using var written = new DrainedStream();
        await using (
            var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), written, cancellationToken: cancel)
        )
        {
            await foreach (var batch in batches.Where(batch => batch.Exists(meter => meter.Points.Count > 0)))
            {
                T[] Column<T>(Func<ExportedForecast, ForecastPeriod, T> cell) =>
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
                        Column((_, point) => ApiJson.Time(point.Start).UtcDateTime),
                        cancellationToken: cancel
                    );
                    await group.WriteAsync(fields[3], Column((meter, _) => meter.Forecast.Model));
                    foreach (var (field, kwhOf) in energies)
                    {
                        await group.WriteAsync<float>(
                            field,
                            Column((_, point) => kwhOf(point)),
                            cancellationToken: cancel
                        );
                    }
                }

                await written.DrainToAsync(body, cancel);
            }
        }

        await written.DrainToAsync(body, cancel);
    }

    private static IEnumerable<(DataField Field, Func<ForecastPeriod, float> KwhOf)> EnergyColumns(
        QuantileLevel[] further
    )
    {
        yield return (new DataField<float>("mean_kwh"), point => (float)point.Kwh.Mean);
        yield return (new DataField<float>("p10_kwh"), point => (float)point.Kwh.Lower);
        yield return (new DataField<float>("p50_kwh"), point => (float)point.Kwh.Median);
        yield return (new DataField<float>("p90_kwh"), point => (float)point.Kwh.Upper);
        foreach (var level in further)
        {
            yield return (new DataField<float>(level.Column), point => (float)point.Kwh.Quantile(level.Value));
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
