using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.KnownInputs;

/// <summary>
/// The terms by which one input acts on the load. It has one slope above its usual value and another below, since a
/// high price and a low one need not mirror each other. Each slope changes smoothly through the day, and may fade.
/// </summary>
/// <param name="Reference">The value at which it has no effect.</param>
/// <param name="Above">How far above the reference it has been.</param>
/// <param name="Below">How far below.</param>
internal sealed record InputTerms(double Reference, double Above, double Below)
{
    public const int Count = 2 * PerSide;

    private const int Harmonics = 3;
    private const int Shapes = 1 + (2 * Harmonics);
    private const int PerSide = Shapes + 1;

    /// <summary>A value is followed up to this many times as far from the reference as any that was seen.</summary>
    private const double MostExtrapolation = 3;

    /// <summary>
    /// Smaller terms are held back more by the ridge, so a slope differs by hour only on good evidence.
    /// </summary>
    private const double HarmonicSize = 0.5;

    private static readonly double[][] ByHour = [.. Enumerable.Range(0, 24).Select(ShapesAt)];

    /// <param name="seen">Its known values in the past; at least one.</param>
    public static InputTerms Of(string name, double[] seen)
    {
        var reference = name == Inputs.Closed ? 0 : seen.Order().ElementAt(seen.Length / 2);
        return new InputTerms(reference, Math.Max(0, seen.Max() - reference), Math.Max(0, reference - seen.Min()));
    }

    public void Write(InputValue value, int hourOfDay, Span<double> terms)
    {
        WriteSide(value, Above, hourOfDay, terms[..PerSide]);
        WriteSide(value, -Below, hourOfDay, terms[PerSide..]);
    }

    /// <param name="reach">From the reference to the furthest value seen on this side.</param>
    private void WriteSide(InputValue value, double reach, int hourOfDay, Span<double> terms)
    {
        double Distance(double of) =>
            reach == 0 || double.IsNaN(of) ? 0 : Math.Clamp((of - Reference) / reach, 0, MostExtrapolation);
        for (var shape = 0; shape < Shapes; shape++)
        {
            terms[shape] = Distance(value.Now) * ByHour[hourOfDay][shape];
        }

        terms[Shapes] = HarmonicSize * Math.Min(Distance(value.Now), Distance(value.Earlier));
    }

    private static double[] ShapesAt(int hour)
    {
        List<double> shapes = [1];
        for (var harmonic = 1; harmonic <= Harmonics; harmonic++)
        {
            var (sine, cosine) = Math.SinCos(2 * Math.PI * harmonic * hour / 24);
            shapes.AddRange(HarmonicSize * sine / harmonic, HarmonicSize * cosine / harmonic);
        }

        return [.. shapes];
    }
}

/// <summary>
/// An input in one hour, and some hours before it: people answer a price less once it has lasted. NaN is not known.
/// </summary>
internal readonly record struct InputValue(double Now, double Earlier)
{
    private const long EarlierSeconds = 4 * UnixTime.Hour;

    public static InputValue Of(MeterInput? input, long start) =>
        new(input?.InHour(start) ?? double.NaN, input?.InHour(start - EarlierSeconds) ?? double.NaN);
}
