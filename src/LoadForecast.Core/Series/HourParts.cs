namespace LoadForecast.Core.Series;

/// <summary>The energy in equal parts of consecutive hours, for a meter that is read more often than hourly.</summary>
/// <param name="PerHour">2, 4 or 12.</param>
/// <param name="Kwh">NaN where a part was not read whole, or only within a longer reading.</param>
/// <param name="ExportKwh">Empty for a meter that has never exported.</param>
internal sealed record HourParts(int PerHour, ReadOnlyMemory<float> Kwh, ReadOnlyMemory<float> ExportKwh)
{
    /// <summary>The numbers of parts that an hour is forecast in, ascending.</summary>
    public static IReadOnlyList<int> Counts { get; } = [2, 4, 12];

    /// <returns>Null where the latest reading does not fit into half an hour.</returns>
    public static HourParts? Of(ReadOnlySpan<Reading> readings, MeterHistory history)
    {
        var latest = readings.Length - 1;
        while (latest >= 0 && readings[latest].Start >= history.Origin)
        {
            latest--;
        }

        var seconds = latest < 0 ? UnixTime.Hour : Math.Max(1, readings[latest].Seconds);
        var perHour = Counts.LastOrDefault(count => UnixTime.Hour / count % seconds == 0);
        return perHour == 0 ? null : Sum(readings, history, perHour);
    }

    public HourParts In(Range hours)
    {
        var (first, count) = hours.GetOffsetAndLength(Kwh.Length / PerHour);
        var parts = (first * PerHour)..((first + count) * PerHour);
        return new HourParts(PerHour, Kwh[parts], ExportKwh.IsEmpty ? ExportKwh : ExportKwh[parts]);
    }

    /// <summary>The same parts with a quantity as their <see cref="Kwh"/>.</summary>
    public HourParts As(Quantity quantity)
    {
        var kwh = Kwh.ToArray();
        for (var part = 0; part < kwh.Length; part++)
        {
            kwh[part] = (float)quantity.Of(kwh[part], ExportKwh.IsEmpty ? 0 : ExportKwh.Span[part]);
        }

        return new HourParts(PerHour, kwh, default);
    }

    private static HourParts Sum(ReadOnlySpan<Reading> readings, MeterHistory history, int perHour)
    {
        var seconds = UnixTime.Hour / perHour;
        var import = new float[history.Kwh.Length * perHour];
        var export = new float[history.ExportKwh.Length * perHour];
        var covered = new int[import.Length];
        foreach (var reading in readings)
        {
            var offset = reading.Start - history.Start;
            if (offset < 0 || reading.Start >= history.Origin || (offset % seconds) + reading.Seconds > seconds)
            {
                continue;
            }

            var part = (int)(offset / seconds);
            import[part] += reading.HasImport ? (float)reading.ImportKwh : 0;
            covered[part] += reading.Seconds;
            if (export.Length > 0 && reading.HasExport)
            {
                export[part] += (float)reading.ExportKwh;
            }
        }

        for (var part = 0; part < import.Length; part++)
        {
            import[part] = covered[part] == seconds ? import[part] : float.NaN;
        }

        return new HourParts(perHour, import, export);
    }
}
