namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>
/// The constants of <see cref="AutoBlend"/> that were tuned on data. Only the cross-validation varies them.
/// </summary>
internal sealed record BlendSettings
{
    public static BlendSettings Default { get; } = new();

    /// <summary>
    /// A predictor's weight falls by this many nats for each event's worth of error that it has made beyond the best.
    /// </summary>
    public double LearningRate { get; init; } = 0.3;

    /// <summary>What a past event with another strategy counts for.</summary>
    public double OtherStrategyWeight { get; init; } = 0.1;

    /// <summary>What a past event still counts for, however old it is.</summary>
    public double OldEventWeight { get; init; } = 0.05;

    /// <summary>How fast a past event's weight falls as the load before it differs from today's.</summary>
    public double DistanceRate { get; init; } = 12;

    /// <summary>How long the level of the hours before the event is followed into it.</summary>
    public double FadeHours { get; init; } = 1.5;

    /// <summary>How long the latest reading is followed into the event.</summary>
    public double LatestFadeHours { get; init; } = 0.75;

    public double ShortMemoryDays { get; init; } = 10;

    public double LongMemoryDays { get; init; } = 120;

    /// <summary>The share of today's difference in level that lasts, for the averages that trust it briefly.</summary>
    public double LeastLasting { get; init; } = 0.2;

    /// <summary>Differences in logarithms beyond this count in proportion, not squared.</summary>
    public double Tolerance { get; init; } = 0.1;
}
