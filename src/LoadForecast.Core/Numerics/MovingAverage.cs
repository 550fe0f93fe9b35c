using System.Buffers;
using System.Numerics.Tensors;

namespace LoadForecast.Core.Numerics;

/// <summary>Exponentially weighted moving averages of a series with gaps.</summary>
internal static class MovingAverage
{
    /// <summary>
    /// For each index, the weighted mean of the value there and those a whole number of periods before it. NaN values
    /// are passed over, and a mean of nothing is 0.
    /// </summary>
    /// <param name="memory">The number of periods over which a weight falls by the factor e.</param>
    public static double[] Trailing(ReadOnlySpan<double> values, double memory, int period = 1)
    {
        var decay = Math.Exp(-1 / memory);
        var averages = new double[values.Length];
        for (var phase = 0; phase < period; phase++)
        {
            var average = 0.0;
            var weight = 0.0;
            for (var i = phase; i < values.Length; i += period)
            {
                weight *= decay;
                if (!double.IsNaN(values[i]))
                {
                    weight++;
                    average += (values[i] - average) / weight;
                }

                averages[i] = average;
            }
        }

        return averages;
    }

    /// <summary>Takes from each row the weighted mean of the rows around it, itself included.</summary>
    /// <param name="rows">Row after row; none has NaN.</param>
    /// <param name="weights">One for each row.</param>
    /// <param name="memory">The distance in rows over which a weight falls by the factor e.</param>
    public static void SubtractCentred(Span<double> rows, ReadOnlySpan<double> weights, double memory)
    {
        var width = rows.Length / weights.Length;
        var decay = Math.Exp(-1 / memory);
        var pastSums = ArrayPool<double>.Shared.Rent(rows.Length);
        var pastWeights = new double[weights.Length];
        var sum = new double[width];
        var total = 0.0;
        for (var row = 0; row < weights.Length; row++)
        {
            TensorPrimitives.Multiply(sum, decay, sum);
            Kernels.AddScaled(sum, weights[row], rows.Slice(row * width, width));
            sum.CopyTo(pastSums, row * width);
            pastWeights[row] = total = (decay * total) + weights[row];
        }

        Array.Clear(sum);
        total = 0;
        for (var row = weights.Length - 1; row >= 0; row--)
        {
            var values = rows.Slice(row * width, width);
            var around = pastSums.AsSpan(row * width, width);
            Kernels.AddScaled(around, 1, sum);
            var aroundWeight = pastWeights[row] + total + 1e-12;

            Kernels.AddScaled(sum, weights[row], values);
            TensorPrimitives.Multiply(sum, decay, sum);
            total = decay * (total + weights[row]);
            Kernels.AddScaled(values, -1 / aroundWeight, around);
        }

        ArrayPool<double>.Shared.Return(pastSums);
    }
}
