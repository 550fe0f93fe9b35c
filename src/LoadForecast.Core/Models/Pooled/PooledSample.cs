using LoadForecast.Core.Models.Solar;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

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

    /// <param name="segment">
    /// The segment that the models are for; null for every meter. The caller chooses the histories.
    /// </param>
    public PooledSample(IEnumerable<MeterHistory> histories, string? segment = null)
    {
        Segment = segment;
        Windows =
        [
            .. histories
                .OrderBy(history => Rank(history.Meter.Id))
                .ThenBy(history => history.Meter.Id, StringComparer.Ordinal)
                .Select(history => new LoadWindow(BehindTheMeter.LoadOf(history.WithoutTrailingGap(), Days), Days))
                .Where(window => window.Observed >= FewestHoursOfAMeter)
                .Take(MostMeters),
        ];
        TrainingHours = Windows.Sum(window => window.CountObserved(0, TrainingEnd(window)));
    }

    public string? Segment { get; }

    public IReadOnlyList<LoadWindow> Windows { get; }

    public int TrainingHours { get; }

    /// <summary>
    /// True where a model that was asked for by name can be trained: one meter has two weeks of readings.
    /// </summary>
    public bool CanTrain => Windows.Count > 0;

    /// <summary>
    /// True where pooled models are worth training for <c>auto</c>: there are 180 meter-days to learn from.
    /// </summary>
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
    /// Shares out cases among the meters by their hours, and draws for each an hour that was read, later ones more
    /// often. A case's place is random, and it gets its own seed, so cases can be filled in any order.
    /// </summary>
    public IEnumerable<(LoadWindow Window, (int Place, int Hour)[] Cases)> Draw(
        int count,
        int seed,
        bool heldBack = false
    )
    {
        var random = new SeededRandom(seed);
        var places = random.Permutation(count);
        var hoursByMeter = Windows.Select(window => HoursRead(window, heldBack)).ToArray();
        long total = Math.Max(1, hoursByMeter.Sum(hours => hours.Length));
        long passed = 0;
        foreach (var (window, hours) in Windows.Zip(hoursByMeter))
        {
            var first = (int)(count * passed / total);
            passed += hours.Length;
            var end = (int)(count * passed / total);
            var cases = new (int Place, int Hour)[end - first];
            for (var i = 0; i < cases.Length; i++)
            {
                // Stratified over the meter's hours; the power below 1 leans towards the later ones.
                var position = Math.Pow((i + random.NextDouble()) / cases.Length, 0.8);
                cases[i] = (places[first + i], hours[Math.Min(hours.Length - 1, (int)(hours.Length * position))]);
            }

            yield return (window, cases);
        }
    }

    private static int[] HoursRead(LoadWindow window, bool heldBack)
    {
        bool IsHeldBack(int hour) => hour >= TrainingEnd(window);

        return
        [
            .. Enumerable
                .Range(1, window.Length - 1)
                .Where(hour => IsHeldBack(hour) == heldBack && window.IsRead(hour)),
        ];
    }
}
