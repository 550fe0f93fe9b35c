using System.Buffers.Binary;
using System.Runtime.InteropServices;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Meters;

/// <summary>All that is needed to answer for a meter's forecast, so that the answer takes one point read.</summary>
/// <remarks>
/// Stored as the length of a JSON heading, the heading, and then each hour's mean, p10, p50 and p90 as little-endian
/// float32: those of import, and then those of export if there is any. The values of any shapes come last.
/// </remarks>
internal sealed record ForecastRecord(MeterInfo Meter, MeterForecast Forecast)
{
    private const int HourBytes = 4 * sizeof(float);

    public static ForecastRecord Decode(byte[] data)
    {
        var hoursAt = sizeof(int) + BinaryPrimitives.ReadInt32LittleEndian(data);
        var heading = Document.Decode<Heading>(data[sizeof(int)..hoursAt]);
        var shapesAt = data.Length - (heading.ShapeValues * sizeof(float));
        var hours = new Estimate[(shapesAt - hoursAt) / HourBytes];
        for (var hour = 0; hour < hours.Length; hour++)
        {
            float Value(int place) =>
                BinaryPrimitives.ReadSingleLittleEndian(
                    data.AsSpan(hoursAt + (hour * HourBytes) + (place * sizeof(float)))
                );
            hours[hour] = new Estimate(Value(0), Value(1), Value(2), Value(3));
        }

        var length = heading.HasExport ? hours.Length / 2 : hours.Length;
        var forecast = new MeterForecast(heading.Origin, heading.Model, hours[..length], heading.Notes)
        {
            Export = heading.HasExport ? hours[length..] : null,
            Shapes = HourShape.FromValues(
                heading.Parts,
                MemoryMarshal.Cast<byte, float>(data.AsSpan(shapesAt)).ToArray()
            ),
        };
        return new ForecastRecord(heading.Meter, forecast);
    }

    public byte[] Encode()
    {
        var shapeValues = HourShape.ValuesOf(Forecast.Shapes);
        var heading = Document.Encode(
            new Heading(
                Meter,
                Forecast.Origin,
                Forecast.Model,
                Forecast.Notes,
                HasExport: Forecast.Export is not null,
                Forecast.PartsRead,
                shapeValues.Length
            )
        );
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(heading.Length);
        writer.Write(heading);
        foreach (var hour in Forecast.Hours.Concat(Forecast.Export ?? []))
        {
            writer.Write((float)hour.Mean);
            writer.Write((float)hour.P10);
            writer.Write((float)hour.P50);
            writer.Write((float)hour.P90);
        }

        Array.ForEach(shapeValues, writer.Write);
        return bytes.ToArray();
    }

    private sealed record Heading(
        MeterInfo Meter,
        long Origin,
        string Model,
        Note[] Notes,
        bool HasExport = false,
        int Parts = 1,
        int ShapeValues = 0
    );
}
