using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Pooled;

/// <summary>The histories that pooled models train on. Each meter's last week is held back to validate them.</summary>
internal sealed class PooledSample
{
    /// <summary>More meters than this are not used.</summary>
    public const int MostMeters = 200;

    /// <summary>The days of readings of each meter that are used, up to its last.</summary>
    public const int Days = 365;

    public const int HeldBackHours = 7 * 24;

    /// <summary>The training hours from which <c>auto</c> uses pooled models.</summary>
    public const int EnoughHours = 180 * 24;

    private const int FewestHoursOfAMeter = 14 * 24;

    /// <param name="segment">The segment that the models are for; null for every meter. The caller chooses the histories.</param>
    public PooledSample(IEnumerable<MeterHistory> histories, string? segment = null)
    {
        Segment = segment;
        Windows =
        [
            .. histories
                .OrderBy(history => Rank(history.Meter.Id))
                .ThenBy(history => history.Meter.Id, StringComparer.Ordinal)
                .Select(history => new LoadWindow(history.WithoutTrailingGap(), Days))
                .Where(window => window.Observed >= FewestHoursOfAMeter)
                .Take(MostMeters),
        ];
        TrainingHours = Windows.Sum(window => window.CountObserved(0, TrainingEnd(window)));
    }

    public string? Segment { get; }

    public IReadOnlyList<LoadWindow> Windows { get; }

    public int TrainingHours { get; }

    /// <summary>True where a model that was asked for by name can be trained: one meter has two weeks of readings.</summary>
    public bool CanTrain => Windows.Count > 0;

    /// <summary>True where pooled models are worth training for <c>auto</c>: there are 180 meter-days to learn from.</summary>
    public bool IsEnough => TrainingHours >= EnoughHours;

    /// <summary>A sample for each segment.</summary>
    public static IEnumerable<PooledSample> BySegment(IEnumerable<MeterHistory> histories) =>
        histories
            .Where(history => history.Meter.Segment is not null)
            .GroupBy(history => history.Meter.Segment)
            .Select(segment => new PooledSample(segment, segment.Key));

    /// <summary>A stable random order of meters; a fleet's sample is those of lowest rank.</summary>
    public static ulong Rank(string meterId) => new SeededRandom(SeededRandom.SeedOf(meterId)).Next();

    /// <summary>The index of a window's first held-back hour.</summary>
    public static int TrainingEnd(LoadWindow window) => window.Length - HeldBackHours;

    /// <summary>
    /// Shares out cases among the meters by their hours, and draws for each an hour that was read, later ones more often.
    /// A case's place is random, and it gets its own seed, so cases can be filled in any order.
    /// </summary>
    public IEnumerable<(LoadWindow Window, (int Place, int Hour)[] Cases)> Draw(
        int count,
        int seed,
        bool heldBack = false
    )
    {
        var random = new SeededRandom(seed);
        var places = random.Permutation(count);
        int[][] hours =
        [
            .. Windows.Select(window =>
                Enumerable
                    .Range(1, window.Length - 1)
                    .Where(i => i >= TrainingEnd(window) == heldBack && !double.IsNaN(window.Kwh[i]))
                    .ToArray()
            ),
        ];
        long total = Math.Max(1, hours.Sum(known => known.Length)),
            passed = 0;
        foreach (var (window, known) in Windows.Zip(hours))
        {
            var mine = places[(int)(count * passed / total)..(int)(count * (passed + known.Length) / total)];
            passed += known.Length;
            yield return (
                window,
                [
                    .. mine.Select(
                        (place, i) =>
                            (
                                place,
                                known[
                                    Math.Min(
                                        known.Length - 1,
                                        (int)(known.Length * Math.Pow((i + random.NextDouble()) / mine.Length, 0.8))
                                    )
                                ]
                            )
                    ),
                ]
            );
        }
    }
}
