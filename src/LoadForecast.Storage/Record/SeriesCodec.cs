using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using LoadForecast.Core.Models;

namespace LoadForecast.Storage.Record;

/// <summary>How exactly a series is stored. Each number is the bytes that a value takes.</summary>
internal enum Precision
{
    /// <summary>Exact to 1 part in 131,070 of the series' range. It cannot hold NaN.</summary>
    Packed = 2,
    Single = 4,
    Double = 8,
}

/// <summary>
/// A series as its length, its least value, a step, and the number of steps to each value. Where the least value is
/// NaN, the step is minus a <see cref="Precision"/>, and the values follow as they are, little-endian.
/// </summary>
internal static class SeriesCodec
{
    public static void WriteSeries(this BinaryWriter writer, double[] values, Precision precision)
    {
        writer.Write7BitEncodedInt(values.Length);
        if (precision == Precision.Packed)
        {
            WritePacked(writer, values);
            return;
        }

        writer.Write(float.NaN);
        writer.Write(-(float)precision);
        writer.Write(
            precision == Precision.Double
                ? MemoryMarshal.AsBytes(values.AsSpan())
                : MemoryMarshal.AsBytes(Array.ConvertAll(values, value => (float)value).AsSpan())
        );
    }

    public static void WriteSeries(this BinaryWriter writer, float[] values, Precision precision = Precision.Single) =>
        writer.WriteSeries(Widened(values), precision);

    /// <summary>The quantiles are one series, so that packing cannot make them cross.</summary>
    public static void WriteEstimates(this BinaryWriter writer, Estimate[] hours, Precision precision)
    {
        var levels = Estimate.Levels;
        var quantiles = new double[hours.Length * levels.Length];
        for (var at = 0; at < quantiles.Length; at++)
        {
            quantiles[at] = hours[at / levels.Length].Quantile(levels[at % levels.Length]);
        }

        writer.WriteSeries(Array.ConvertAll(hours, hour => hour.Mean), precision);
        writer.WriteSeries(quantiles, precision);
    }

    public static double[] ReadSeries(this BinaryReader reader)
    {
        var count = reader.Read7BitEncodedInt();
        double least = reader.ReadSingle();
        double step = reader.ReadSingle();
        return PrecisionOf(least, step) switch
        {
            Precision.Double => Read<double>(reader, count),
            Precision.Single => Widened(Read<float>(reader, count)),
            _ => Array.ConvertAll(Read<ushort>(reader, count), steps => least + (step * steps)),
        };
    }

    public static float[] ReadSingles(this BinaryReader reader) =>
        Array.ConvertAll(reader.ReadSeries(), value => (float)value);

    public static Estimate[] ReadEstimates(this BinaryReader reader)
    {
        var means = reader.ReadSeries();
        var quantiles = reader.ReadSeries();
        var levels = Estimate.Levels.Length;
        var hours = new Estimate[means.Length];
        for (var hour = 0; hour < hours.Length; hour++)
        {
            hours[hour] = Estimate.Of(means[hour], quantiles.AsSpan(hour * levels, levels));
        }

        return hours;
    }

    /// <summary>Only the hours in which something is planned, and never packed, so that the others stay exactly 0.</summary>
    public static void WritePlanned(this BinaryWriter writer, PlannedHour[] hours, Precision precision)
    {
        var planned = hours.Index().Where(hour => hour.Item != default).ToList();
        writer.Write7BitEncodedInt(hours.Length);
        writer.Write7BitEncodedInt(planned.Count);
        planned.ForEach(hour => writer.Write7BitEncodedInt(hour.Index));
        double[] values = [.. planned.SelectMany(hour => hour.Item.Values())];
        writer.WriteSeries(values, precision == Precision.Packed ? Precision.Single : precision);
    }

    public static PlannedHour[] ReadPlanned(this BinaryReader reader)
    {
        var hours = new PlannedHour[reader.Read7BitEncodedInt()];
        int[] leads = [.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => reader.Read7BitEncodedInt())];
        foreach (var (lead, values) in leads.Zip(reader.ReadSeries().Chunk(PlannedHour.ValueCount)))
        {
            hours[lead] = PlannedHour.FromValues(values);
        }

        return hours;
    }

    private static Precision PrecisionOf(double least, double step) =>
        double.IsNaN(least) && step < 0 ? (Precision)(-step) : Precision.Packed;

    private static void WritePacked(BinaryWriter writer, double[] values)
    {
        var least = (float)values.DefaultIfEmpty().Min();
        var step = (float)((values.DefaultIfEmpty().Max() - least) / ushort.MaxValue);
        writer.Write(least);
        writer.Write(step);
        foreach (var value in values)
        {
            writer.Write(step > 0 ? ushort.CreateSaturating(Math.Round((value - least) / step)) : (ushort)0);
        }
    }

    private static double[] Widened(float[] values)
    {
        var wide = new double[values.Length];
        TensorPrimitives.ConvertTruncating<float, double>(values, wide);
        return wide;
    }

    private static T[] Read<T>(BinaryReader reader, int count)
        where T : struct
    {
        var values = count <= reader.BaseStream.Length ? new T[count] : throw new EndOfStreamException();
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
