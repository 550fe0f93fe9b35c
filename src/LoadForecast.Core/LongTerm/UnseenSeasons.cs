using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>
/// What is done about the times of year that a meter's readings have not seen. Their load is drawn towards the
/// <see cref="SeasonalShape"/> of its group, and is less certain.
/// </summary>
internal sealed class UnseenSeasons
{
    /// <summary>A day is wholly unseen this far from any day with readings.</summary>
    private const double ReachDays = 45;

    private const double BorrowedShare = 0.7;

    // The standard deviation of a wholly unseen month's load, as a share of it.
    private const double DeviationIfBorrowed = 0.15;
    private const double DeviationAlone = 0.25;

    private readonly LoadWindow _past;
    private readonly LocalHour[] _ahead;
    private readonly SeasonalShape? _shape;

    /// <summary>For each hour ahead, from 0 where its time of year was read to 1.</summary>
    private readonly double[] _unseen;

    public UnseenSeasons(LoadWindow past, LocalHour[] ahead, SeasonalShape? shape)
    {
        int[] read =
        [
            .. Enumerable.Range(0, past.Length).Where(past.IsRead).Select(hour => past.Hours[hour].Day).Distinct(),
        ];
        double ShareOn(int day) => Math.Min(1, Math.Floor(read.Min(seen => Months.DaysApart(seen, day))) / ReachDays);
        var byDay = ahead.Select(hour => hour.Day).Distinct().ToDictionary(day => day, ShareOn);

        _past = past;
        _ahead = ahead;
        _shape = shape;
        _unseen = Array.ConvertAll(ahead, hour => byDay[hour.Day]);
    }

    public bool AreAny => Array.Exists(_unseen, share => share > 0.5);

    public Note Note =>
        _shape is null
            ? new(
                "seasons-unseen",
                "The readings have not seen every season, and too few other meters have. Those months have wide bands."
            )
            : new(
                "seasons-borrowed",
                "The readings have not seen every season. Those months follow other meters of the group, and have wider bands."
            );

    /// <param name="load">The model's kW, by path and hour, which is changed in place.</param>
    /// <param name="scores">A standard normal number for each path.</param>
    public void Adjust(float[][] load, double[] scores)
    {
        var deviation = _shape is null ? DeviationAlone : DeviationIfBorrowed;
        var borrowed = BorrowedLogFactors(load);
        foreach (var (kw, score) in load.Zip(scores))
        {
            for (var hour = 0; hour < kw.Length; hour++)
            {
                var spread = _unseen[hour] * deviation;
                kw[hour] *= (float)
                    Math.Exp((_unseen[hour] * borrowed[hour]) + (spread * score) - (spread * spread / 2));
            }
        }
    }

    /// <summary>For each hour ahead, how far its month should be from what the model makes of it.</summary>
    private double[] BorrowedLogFactors(float[][] load)
    {
        var factors = new double[_ahead.Length];
        if (_shape is not { } shape)
        {
            return factors;
        }

        var read = Enumerable.Range(0, _past.Length).Where(_past.IsRead).ToList();
        var size = read.Sum(hour => _past.Kwh[hour]) / read.Sum(hour => shape.At(_past.Hours[hour]));
        foreach (var month in Enumerable.Range(0, _ahead.Length).GroupBy(hour => Months.NumberOf(_ahead[hour])))
        {
            var modelled = load.Average(kw => month.Average(hour => kw[hour]));
            var ratio = size * shape.ByMonth[month.Key - 1] / modelled;
            foreach (var hour in month)
            {
                factors[hour] = double.IsFinite(ratio) ? BorrowedShare * Math.Log(Math.Clamp(ratio, 0.2, 5)) : 0;
            }
        }

        return factors;
    }
}
