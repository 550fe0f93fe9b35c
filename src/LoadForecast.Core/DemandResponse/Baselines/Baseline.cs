using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Baselines;

/// <summary>What a meter would have used in each interval of an event, had it not been called.</summary>
/// <param name="Days">The local dates that it was made from, latest first.</param>
internal sealed record Baseline(double[] Kwh, DateOnly[] Days, Note[] Notes)
{
    /// <summary>The same before its same-day adjustment.</summary>
    public double[] Unadjusted { get; init; } = Kwh;

    /// <summary>A factor, or kW to add, as the rule has it; null where none was made.</summary>
    public double? Adjustment { get; init; }

    /// <summary>The standard deviation of an interval from day to day, in kWh.</summary>
    public double Scatter { get; init; }

    /// <summary>The control meters that it was made from.</summary>
    public string[] Meters { get; init; } = [];

    /// <summary>True where it lacks readings that would change it.</summary>
    public bool IsProvisional { get; init; }

    public static DateOnly Date(int daysSince1970) => DateOnly.FromDateTime(DateTime.UnixEpoch).AddDays(daysSince1970);
}

/// <summary>A way to find a meter's baseline on some intervals.</summary>
internal delegate Answer<Baseline> BaselineMethod(MeterLoad load, Intervals intervals);
