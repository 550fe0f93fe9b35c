namespace LoadForecast.Core.Numerics;

/// <summary>
/// SplitMix64. Unlike <see cref="Random"/>, its sequence is fixed across .NET releases, and it is cheap to seed.
/// </summary>
internal sealed class SeededRandom
{
    private ulong _state;

    public SeededRandom(params ReadOnlySpan<long> seeds)
    {
        foreach (var seed in seeds)
        {
            _state = Next() ^ (ulong)seed;
        }
    }

    /// <summary>A seed that depends on the text alone.</summary>
    public static long SeedOf(string text) => text.Aggregate(17L, (seed, letter) => (seed * 1_000_003) + letter);

    public ulong Next()
    {
        var z = _state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>From 0 up to, but without, <paramref name="bound"/>.</summary>
    public int Next(int bound) => (int)(((Next() >> 32) * (ulong)bound) >> 32);

    /// <summary>From 0 up to, but without, 1.</summary>
    public double NextDouble() => (Next() >> 11) / (double)(1UL << 53);

    public double NextNormal() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(2 * Math.PI * NextDouble());

    /// <summary>The numbers from 0 to count − 1 in random order.</summary>
    public int[] Permutation(int count)
    {
        var order = new int[count];
        for (var i = 0; i < count; i++)
        {
            var other = Next(i + 1);
            order[i] = order[other];
            order[other] = i;
        }

        return order;
    }
}
