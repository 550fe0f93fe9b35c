namespace LoadForecast.Core.Models.Pooled;

/// <summary>What turns a pooled model's outputs into kWh, and kWh into its targets.</summary>
/// <param name="Scale">The meter's recent mean, in kWh.</param>
/// <param name="Level">The usual log of the hour's scaled load.</param>
/// <param name="Mean">The usual mean of the hour's scaled load.</param>
internal readonly record struct Anchor(double Scale, float Level, float Mean)
{
    /// <summary>Added to scaled load before its log is taken.</summary>
    public const float Floor = 0.05f;

    public float QuantileTarget(double kwh) => MathF.Log((float)(kwh / Scale) + Floor) - Level;

    /// <summary>Held to a range, so that a home that was empty for weeks does not outweigh all others.</summary>
    public float MeanTarget(double kwh) => Math.Clamp((float)(kwh / Scale) - Mean, -12, 12);

    /// <param name="quantiles">A model's output for each of <see cref="Estimate.Levels"/>.</param>
    public Estimate ToKwh(float mean, ReadOnlySpan<float> quantiles)
    {
        Span<double> kwh = stackalloc double[quantiles.Length];
        for (var i = 0; i < kwh.Length; i++)
        {
            kwh[i] = Scale * (Math.Exp(Math.Min(quantiles[i] + Level, 12)) - Floor);
        }

        return Estimate.Of(Scale * (Mean + mean), kwh).Ordered();
    }
}
