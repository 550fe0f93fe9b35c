using System.Numerics.Tensors;
using LoadForecast.Core.Numerics;

namespace LoadForecast.Core.LongTerm;

/// <summary>
/// A regression's past errors, without their slow level. They are replayed a week at a time, from the same time of
/// year, so that errors last from day to day and keep the skew of real load (a stationary bootstrap).
/// </summary>
internal sealed class ErrorBlocks
{
    private const double LevelHours = 90 * 24;

    /// <summary>The mean length of a run of blocks that really followed one another.</summary>
    private const double RunHours = 2.5 * 7 * 24;

    private const double LeastKnownShare = 0.6;

    /// <summary>A block is drawn from the nearest of so many parts of the year.</summary>
    private const int SeasonsInYear = 6;

    /// <summary>Fewer weeks give each hour too few errors to draw from, so they are replayed by the day.</summary>
    private const int FewestWeeks = 26;

    private const int FewestWeeksToChoose = 12;
    private const int FewestDaysToChoose = 42;

    /// <summary>The errors are those of hours that the model was fitted on, and new hours' are larger.</summary>
    private const double Widening = 1.2;

    private readonly int _blockHours;
    private readonly float[] _errors;

    /// <summary>For each block ahead, the starts of the past blocks that may stand for it.</summary>
    private readonly int[][] _choices;
    private readonly HashSet<int> _usable;

    /// <param name="errors">For each past hour; NaN where it is not known.</param>
    public ErrorBlocks(double[] errors, int hoursAhead)
    {
        var isKnown = Array.ConvertAll(errors, error => double.IsNaN(error) ? 0.0 : 1);
        var centred = Array.ConvertAll(errors, error => double.IsNaN(error) ? 0 : error);
        MovingAverage.SubtractCentred(centred, isKnown, LevelHours);
        _errors = [.. centred.Zip(isKnown, (error, known) => (float)(Widening * error * known))];

        // Blocks are counted back from the origin, so that each keeps its weekdays and hours.
        int[] UsableOf(int hours) =>
            [
                .. Enumerable
                    .Range(1, errors.Length / hours)
                    .Select(back => errors.Length - (back * hours))
                    .Where(start => isKnown[start..(start + hours)].Average() >= LeastKnownShare),
            ];

        _blockHours = UsableOf(7 * 24).Length >= FewestWeeks ? 7 * 24 : 24;
        var usable = UsableOf(_blockHours);
        var fewestChoices = _blockHours == 24 ? FewestDaysToChoose : FewestWeeksToChoose;
        int[] NearestInSeason(int block) =>
            [
                .. usable
                    .OrderBy(start => Months.DaysApart(start / 24.0, (errors.Length + (block * _blockHours)) / 24.0))
                    .Take(Math.Max(fewestChoices, usable.Length / SeasonsInYear)),
            ];

        _usable = [.. usable];
        _choices = [.. Enumerable.Range(0, 1 + (hoursAhead / _blockHours)).Select(NearestInSeason)];
    }

    /// <summary>Adds one draw of errors to the hours ahead.</summary>
    public void AddTo(Span<float> targets, SeededRandom random)
    {
        var start = int.MinValue;
        for (var block = 0; _usable.Count > 0 && block * _blockHours < targets.Length; block++)
        {
            var runsOn = random.NextDouble() >= _blockHours / RunHours && _usable.Contains(start + _blockHours);
            start = runsOn ? start + _blockHours : _choices[block][random.Next(_choices[block].Length)];
            var hours = targets[(block * _blockHours)..Math.Min(targets.Length, (block + 1) * _blockHours)];
            TensorPrimitives.Add(hours, _errors.AsSpan(start, hours.Length), hours);
        }
    }
}
