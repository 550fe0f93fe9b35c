using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// Poses a training case as the service will meet it: now and then for a new meter, or without weather.
/// </summary>
internal static class TrainingCase
{
    private const double NewMeterShare = 0.12;
    private const double NoWeatherShare = 0.1;

    /// <summary>Moves the features to an origin; false where nothing is known before it.</summary>
    public static bool Pose(PooledFeatures features, int origin, SeededRandom random)
    {
        var history =
            random.NextDouble() < NewMeterShare ? (int)(12 * Math.Pow(56, random.NextDouble())) : int.MaxValue;
        return origin > 0 && features.MoveTo(origin, history, random.NextDouble() < NoWeatherShare);
    }

    /// <summary>The day of a forecast to train on, from 0: mostly the first.</summary>
    public static int Day(SeededRandom random) => random.NextDouble() < 0.75 ? 0 : 1 + random.Next(6);
}
