using System.Numerics;
using System.Runtime.CompilerServices;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>Weights under training by Adam, with PyTorch's constants. The arrays change in place.</summary>
internal sealed record Adam(float[] Weights, float[] Momentum, float[] Energy)
{
    public int Updates { get; set; }

    public static Adam Begin(float[] weights) => new(weights, new float[weights.Length], new float[weights.Length]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(ReadOnlySpan<float> gradient, double learningRate)
    {
        Updates++;
        var (step, unbias) = (
            (float)(learningRate / (1 - Math.Pow(0.9, Updates))),
            (float)(1 / (1 - Math.Pow(0.999, Updates)))
        );
        var i = 0;
        for (; i + Vector<float>.Count <= Weights.Length; i += Vector<float>.Count)
        {
            var slope = new Vector<float>(gradient[i..]);
            var momentum = (0.9f * new Vector<float>(Momentum, i)) + (0.1f * slope);
            var energy = (0.999f * new Vector<float>(Energy, i)) + (0.001f * slope * slope);
            momentum.CopyTo(Momentum, i);
            energy.CopyTo(Energy, i);
            (
                new Vector<float>(Weights, i)
                - (step * momentum / (Vector.SquareRoot(energy * unbias) + new Vector<float>(1e-8f)))
            ).CopyTo(Weights, i);
        }

        for (; i < Weights.Length; i++)
        {
            Momentum[i] = (0.9f * Momentum[i]) + (0.1f * gradient[i]);
            Energy[i] = (0.999f * Energy[i]) + (0.001f * gradient[i] * gradient[i]);
            Weights[i] -= step * Momentum[i] / (MathF.Sqrt(Energy[i] * unbias) + 1e-8f);
        }
    }
}
