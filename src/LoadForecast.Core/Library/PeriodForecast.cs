using LoadForecast.Core.Models;

namespace LoadForecast.Core;

/// <summary>A forecast at a chosen resolution.</summary>
public sealed class PeriodForecast
{
    internal PeriodForecast(IReadOnlyList<PeriodEnergy> periods, IReadOnlyList<CodedNote> notes)
    {
        Periods = periods;
        Notes = notes;
    }

    /// <summary>In order of time. A day or a part of one is cut short at either end of the forecast.</summary>
    public IReadOnlyList<PeriodEnergy> Periods { get; }

    /// <summary>The forecast's notes, and <c>coarse-readings</c> if the readings are longer than the periods.</summary>
    public IReadOnlyList<CodedNote> Notes { get; }
}

/// <summary>The energy expected in one period. Means may be added up; quantiles may not.</summary>
public sealed class PeriodEnergy
{
    private readonly ForecastPeriod _period;

    internal PeriodEnergy(ForecastPeriod period) => _period = period;

    /// <summary>Included, in UTC.</summary>
    public DateTimeOffset Start => DateTimeOffset.FromUnixTimeSeconds(_period.Start);

    /// <summary>Excluded, in UTC.</summary>
    public DateTimeOffset End => DateTimeOffset.FromUnixTimeSeconds(_period.End);

    /// <summary>The expected value.</summary>
    public double MeanKwh => _period.Kwh.Mean;

    /// <summary>Any quantile, in kWh. Quantiles never cross.</summary>
    /// <param name="level">From 0.01 to 0.99; 0.5 is the median.</param>
    /// <exception cref="ArgumentOutOfRangeException">The level is outside that range.</exception>
    public double QuantileKwh(double level)
    {
        LibraryInput.RequireLevel(level);
        return _period.Quantile(level);
    }
}
