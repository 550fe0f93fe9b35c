using System.Numerics.Tensors;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.SubHour;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Risk;

/// <summary>How the net load runs within one forecast hour, for a rating that is judged on shorter intervals.</summary>
/// <param name="OffsetsKw">For each equal part, how far it is expected above the hour's mean.</param>
/// <param name="NoiseKw">The deviation of a part from that.</param>
internal sealed record HourInParts(double[] OffsetsKw, double NoiseKw)
{
    /// <summary>Each hour takes the draws so many paths further on, which makes the hours' noise independent.</summary>
    private const int Stride = 37;

    private static readonly Dictionary<int, double[][]> DrawsByParts = HourParts.Counts.ToDictionary(
        parts => parts,
        Draw
    );

    /// <summary>For each hour of a forecast; empty where the resolution or the readings are no finer than an hour.</summary>
    /// <param name="flows">A forecast of import, with its export.</param>
    public static HourInParts[] AllOf(MeterForecast flows, Resolution resolution, LocalCalendar calendar)
    {
        var parts = Math.Min(resolution.PartsPerHour(), flows.PartsRead);
        if (parts == 1)
        {
            return [];
        }

        var splitter = new HourSplitter(flows, parts, calendar);
        var shape = flows.Shapes!.ElementAtOrDefault((int)Quantity.Net) ?? flows.Shapes![0];
        HourInParts At(LocalHour local, int lead)
        {
            var kw = Array.ConvertAll(splitter.Split(Quantity.Net, lead), part => part.Mean * parts);
            TensorPrimitives.Subtract(kw, kw.Average(), kw);
            return new HourInParts(kw, shape.NoiseKw(local.Slot, parts));
        }

        return [.. calendar.Hours(flows.Origin, flows.Hours.Length).Select(At)];
    }

    /// <param name="hourKw">The hour's mean by path.</param>
    /// <param name="hour">Its place in the day.</param>
    /// <returns>For each part in turn, the mean kW by path. The next part overwrites the array.</returns>
    public IEnumerable<double[]> Split(double[] hourKw, int hour)
    {
        var kw = new double[hourKw.Length];
        foreach (var (offsetKw, draws) in OffsetsKw.Zip(DrawsByParts[OffsetsKw.Length]))
        {
            for (var path = 0; path < kw.Length; path++)
            {
                kw[path] = hourKw[path] + offsetKw + (NoiseKw * draws[(path + (Stride * hour)) % kw.Length]);
            }

            yield return kw;
        }
    }

    /// <summary>Standard normal numbers by part and path. A path's add up to zero, so its hour keeps its mean.</summary>
    private static double[][] Draw(int parts)
    {
        var random = new SeededRandom(parts);
        var scale = Math.Sqrt(parts / (parts - 1.0));
        double[][] draws = [.. Enumerable.Range(0, parts).Select(_ => new double[LoadPaths.Count])];
        for (var path = 0; path < LoadPaths.Count; path++)
        {
            double[] own = [.. draws.Select(_ => random.NextNormal())];
            var mean = own.Average();
            for (var part = 0; part < parts; part++)
            {
                draws[part][path] = scale * (own[part] - mean);
            }
        }

        return draws;
    }
}
