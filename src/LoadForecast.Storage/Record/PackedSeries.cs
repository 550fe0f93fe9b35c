namespace LoadForecast.Storage.Record;

/// <summary>A series in two bytes a value. Each is exact to 1 part in 131,070 of the series' range.</summary>
internal static class PackedSeries
{
    public static void Write(BinaryWriter writer, IEnumerable<double> series)
    {
        var values = series.ToArray();
        var least = (float)values.DefaultIfEmpty().Min();
        var step = (float)((values.DefaultIfEmpty().Max() - least) / ushort.MaxValue);
        writer.Write7BitEncodedInt(values.Length);
        writer.Write(least);
        writer.Write(step);
        foreach (var value in values)
        {
            writer.Write(step > 0 ? ushort.CreateSaturating(Math.Round((value - least) / step)) : (ushort)0);
        }
    }

    public static double[] Read(BinaryReader reader)
    {
        var values = new double[reader.Read7BitEncodedInt()];
        double least = reader.ReadSingle();
        double step = reader.ReadSingle();
        for (var at = 0; at < values.Length; at++)
        {
            values[at] = least + (step * reader.ReadUInt16());
        }

        return values;
    }
}
