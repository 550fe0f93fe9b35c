using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.KnownInputs;

/// <summary>What validation made of an input. The names are stored.</summary>
internal enum InputVerdict
{
    NoGain,
    TooLittleKnown,
    Used,
}

/// <summary>What a fit learnt of one input. Only one that is used has the properties below.</summary>
internal sealed record InputEffect(string Name, InputVerdict Verdict)
{
    public InputTerms? Terms { get; init; }

    public double[] Coefficients { get; init; } = [];

    /// <summary>The share of the squared error that it saved on days that were held out.</summary>
    public double Gain { get; init; }

    /// <summary>
    /// Its recent mean effect by <see cref="LocalHour.Slot"/>, which stands in where it is not known.
    /// </summary>
    public double[] UsualKwh { get; init; } = [];

    /// <summary>The standard deviation of its effect around that.</summary>
    public double DeviationKwh { get; init; }

    public double KwhAt(InputValue value, LocalHour hour)
    {
        if (double.IsNaN(value.Now))
        {
            return UsualKwh[hour.Slot];
        }

        Span<double> terms = stackalloc double[InputTerms.Count];
        Terms!.Write(value, hour.Hour, terms);
        return Kernels.Dot(terms, Coefficients);
    }

    /// <summary>The lasting effect of a value, averaged over the hours of the day.</summary>
    public double MeanKwhAt(double value) =>
        Enumerable
            .Range(0, 24)
            .Average(hour => KwhAt(new InputValue(value, value), new LocalHour { Hour = (byte)hour }));

    public string Reason() =>
        Verdict switch
        {
            InputVerdict.Used => "It lowered the error on days that were held out.",
            InputVerdict.TooLittleKnown => "It is known for too few of the hours that were read.",
            _ when Name == Inputs.Closed => "Closed days count as days off. An effect of their own showed no gain.",
            _ => "It did not clearly lower the error on days that were held out.",
        };
}
