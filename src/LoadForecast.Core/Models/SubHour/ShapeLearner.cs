using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.SubHour;

/// <summary>Learns a meter's <see cref="HourShape"/> from the parts of its recent ordinary hours.</summary>
internal static class ShapeLearner
{
    private const int Days = 56;
    private const double HalfLifeHours = 24 * 21;

    /// <summary>What a working day counts for in the shape of the other days, and the other way round.</summary>
    private const double OtherKindWeight = 0.2;

    /// <summary>A normal distribution's deviation over its mean absolute deviation.</summary>
    private const double DeviationOverMean = 1.2533;

    /// <param name="window">Tells which hours were ordinary.</param>
    /// <returns>By <see cref="Quantity"/>, or import's alone. Null for a meter that is read hourly.</returns>
    public static HourShape[]? Learn(MeterHistory history, LoadWindow window, bool withExport)
    {
        if (history.Parts is null)
        {
            return null;
        }

        var recent = history.Since(history.Origin - ((long)Days * UnixTime.Day));
        Quantity[] quantities = withExport ? Enum.GetValues<Quantity>() : [Quantity.Import];
        return Array.ConvertAll(quantities, quantity => Learn(recent.As(quantity), window));
    }

    private static HourShape Learn(MeterHistory history, LoadWindow window)
    {
        var shape = HourShape.Empty(history.Parts!.PerHour);
        var byHour = PastHours(history, window).ToLookup(hour => hour.Slot % 24);
        for (var slot = 0; slot < LocalHour.Slots; slot++)
        {
            PastHour[] hours = [.. byHour[slot % 24]];
            var weights = Array.ConvertAll(hours, hour => hour.Weight * (hour.Slot == slot ? 1 : OtherKindWeight));
            var total = weights.Sum();
            if (total > 0)
            {
                Measure(shape, slot, hours, Array.ConvertAll(weights, weight => weight / total));
            }
        }

        return shape;
    }

    private static List<PastHour> PastHours(MeterHistory history, LoadWindow window)
    {
        var parts = history.Parts!.PerHour;
        List<PastHour> hours = [];
        for (var i = window.Length - 1; i >= 0 && window.Times[i] >= history.Start; i--)
        {
            var start = window.Times[i];
            var index = (int)((start - history.Start) / UnixTime.Hour);
            var kwh = history.Parts.Kwh.Span.Slice(index * parts, parts);
            if (!window.IsRead(i) || kwh.Contains(float.NaN))
            {
                continue;
            }

            var own = history.At(start);
            double OrOwn(double other) => double.IsNaN(other) ? own : other;
            var before = OrOwn(history.At(start - UnixTime.Hour));
            var after = OrOwn(history.At(start + UnixTime.Hour));
            var offsets = new double[parts];
            for (var part = 0; part < parts; part++)
            {
                offsets[part] = (kwh[part] * parts) - HourShape.SmoothKw(before, own, after, part, parts);
            }

            var weight = double.Exp2((i - window.Length) / HalfLifeHours);
            hours.Add(new PastHour(window.Hours[i].Slot, weight, own, offsets));
        }

        return hours;
    }

    /// <param name="weights">They add up to 1.</param>
    private static void Measure(HourShape shape, int slot, PastHour[] hours, double[] weights)
    {
        var mean = new double[shape.Parts];
        for (var day = 0; day < hours.Length; day++)
        {
            shape.UsualKw(slot) += (float)(weights[day] * Math.Abs(hours[day].Kw));
            Kernels.AddScaled(mean, weights[day], hours[day].OffsetsKw);
        }

        var kept = ShareKept(mean, hours, weights);
        for (var part = 0; part < mean.Length; part++)
        {
            mean[part] *= kept;
            shape.OffsetsKw(slot)[part] = (float)mean[part];
        }

        foreach (var parts in HourParts.Counts.Where(count => count <= shape.Parts))
        {
            var deviation = 0.0;
            for (var day = 0; day < hours.Length; day++)
            {
                deviation += weights[day] * MeanDistance(hours[day].OffsetsKw, mean, parts);
            }

            shape.NoiseKw(slot, parts) = (float)(DeviationOverMean * deviation);
        }
    }

    /// <summary>
    /// The mean offsets are kept as far as they stand out from their own standard error (James–Stein).
    /// </summary>
    private static double ShareKept(double[] mean, PastHour[] hours, double[] weights)
    {
        var errorSquares = 0.0;
        for (var day = 0; day < hours.Length; day++)
        {
            for (var part = 0; part < mean.Length; part++)
            {
                var error = weights[day] * (hours[day].OffsetsKw[part] - mean[part]);
                errorSquares += error * error;
            }
        }

        var squares = Kernels.Dot(mean, mean);
        return squares > 0 && hours.Length > 1 ? Math.Max(0, 1 - (1.5 * errorSquares / squares)) : 0;
    }

    /// <summary>The mean absolute difference between two hours, each averaged to so many parts.</summary>
    private static double MeanDistance(double[] one, double[] other, int parts)
    {
        var length = one.Length / parts;
        var sum = 0.0;
        for (var first = 0; first < one.Length; first += length)
        {
            var difference = 0.0;
            for (var i = first; i < first + length; i++)
            {
                difference += one[i] - other[i];
            }

            sum += Math.Abs(difference);
        }

        return sum / one.Length;
    }

    private readonly record struct PastHour(int Slot, double Weight, double Kw, double[] OffsetsKw);
}
