using System.Globalization;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>
/// A lasting step in a meter's load, such as a new tenant or machine. Averages over weeks would take weeks to follow
/// it, so models are shown the earlier hours as they would read now.
/// </summary>
/// <param name="Hour">The index in the window of the first hour at the new level.</param>
/// <param name="Ratio">The new mean load over the old.</param>
/// <param name="Levelled">The window with its earlier hours at the new level.</param>
internal sealed record LevelShift(int Hour, double Ratio, LoadWindow Levelled)
{
    private const int FewestDaysAfter = 2;
    private const int MostDaysAfter = 56;
    private const int FewestDaysBefore = 10;
    private const int MostDaysBefore = 28;
    private const double SmallestRatio = 1.25;

    /// <summary>
    /// A step that comes with a larger change of temperature, in °C, is left to the models' weather terms.
    /// </summary>
    private const double MostWarming = 4;

    public static LevelShift? Find(LoadWindow window)
    {
        var days = DailyLevels(window);
        var step = DaysSinceStep([.. days.Select(day => day.Level)]);
        if (step is not { } after || Flatline.Find(window) is not null)
        {
            return null;
        }

        var first = days[Math.Min(days.Count, after + MostDaysBefore) - 1].Start;
        var oldProfile = DailyProfile.Fit(window, first, days[after].Start);
        var hour = FirstHour(window, oldProfile, days[after].Start, days[after - 1].Start);
        var celsiusBefore = window.MeanTemperature(Math.Max(first, hour - (14 * 24))..hour);
        var celsiusAfter = window.MeanTemperature(hour..window.Length);
        if (
            Math.Abs(celsiusAfter - celsiusBefore) > MostWarming
            || Rescaling.Fit(window, oldProfile, hour) is not { } rescaling
        )
        {
            return null;
        }

        double[] levelled = [.. window.Kwh.Select((kwh, i) => i < hour ? rescaling.Apply(kwh) : kwh)];
        foreach (var start in DaysAlreadyAtNewLevel(days, after))
        {
            Array.Copy(window.Kwh, start, levelled, start, 24);
        }

        return new LevelShift(hour, rescaling.NewMean / rescaling.OldMean, window.WithLoad(levelled));
    }

    public Note Describe()
    {
        var since = UnixTime.Format(Levelled.Times[Hour]);
        var ratio = Ratio.ToString("0.##", CultureInfo.InvariantCulture);
        return new Note(
            "level-shift",
            $"Since {since} the load has been {ratio} times what it was. The forecast assumes that this lasts."
        );
    }

    /// <summary>
    /// The log of each day's load over the profile's, newest first, for the days of which most hours were read.
    /// </summary>
    private static List<(int Start, double Level)> DailyLevels(LoadWindow window)
    {
        var profile = DailyProfile.Fit(window, 0, window.Length);
        var floor = profile.Kwh.Average() + 1e-9;
        List<(int, double)> days = [];
        for (var start = window.Length - 24; start >= 0; start -= 24)
        {
            double read = floor;
            double usual = floor;
            double count = 0;
            for (var i = start; i < start + 24; i++)
            {
                if (window.IsRead(i))
                {
                    read += window.Kwh[i];
                    usual += profile.At(window.Hours[i]);
                    count++;
                }
            }

            if (count >= 16)
            {
                days.Add((start, Math.Log(read / usual)));
            }
        }

        return days;
    }

    /// <summary>
    /// The split of the days that stands out most from their scatter, if any does clearly and the last days bear it
    /// out.
    /// </summary>
    private static int? DaysSinceStep(ReadOnlySpan<double> levels)
    {
        static double Squares(ReadOnlySpan<double> values, double mean) =>
            Kernels.Dot(values, values) - (values.Length * mean * mean);
        (int? Days, double Evidence) best = (null, 0);
        for (var days = FewestDaysAfter; days <= Math.Min(MostDaysAfter, levels.Length - FewestDaysBefore); days++)
        {
            ReadOnlySpan<double> after = levels[..days];
            ReadOnlySpan<double> before = levels[days..Math.Min(levels.Length, days + MostDaysBefore)];
            var now = Kernels.Mean(after);
            var old = Kernels.Mean(before);
            var scatter = Math.Sqrt(
                Math.Max(1e-6, (Squares(after, now) + Squares(before, old)) / (days + before.Length - 2))
            );
            var size = Math.Abs(now - old) / scatter;
            var evidence = size / Math.Sqrt((1.0 / days) + (1.0 / before.Length));
            var lasts = (levels[0] - old) / (now - old) > 0.5 && (levels[1] - old) / (now - old) > 0.5;
            var standsOut = size >= 2.5 + (5.0 / days);
            if (lasts && standsOut && evidence > best.Evidence)
            {
                best = (days, evidence);
            }
        }

        return best.Days;
    }

    /// <summary>
    /// The hour, within a day of <paramref name="rough"/>, from which the load is nearer to the new level than to the
    /// old.
    /// </summary>
    private static int FirstHour(LoadWindow window, DailyProfile old, int from, int rough)
    {
        var floor = (0.05 * old.Kwh.Average()) + 1e-9;
        double[] logs =
        [
            .. Enumerable
                .Range(from, window.Length - from)
                .Select(i => Math.Log((window.Kwh[i] + floor) / (old.At(window.Hours[i]) + floor))),
        ];
        var step = logs.Skip(rough - from).Where(double.IsFinite).Average();
        var best = from;
        var least = 0.0;
        var sum = 0.0;
        for (var i = from; i < rough + 24; i++)
        {
            sum += double.IsNaN(logs[i - from]) ? 0 : step * (logs[i - from] - (step / 2));
            if (sum < least)
            {
                best = i + 1;
                least = sum;
            }
        }

        return best;
    }

    /// <summary>The starts of earlier days that need no levelling, as those before a long absence.</summary>
    private static IEnumerable<int> DaysAlreadyAtNewLevel(List<(int Start, double Level)> days, int daysAfter)
    {
        var newLevel = days[..daysAfter].Average(day => day.Level);
        var oldLevel = days.Skip(daysAfter).Take(MostDaysBefore).Average(day => day.Level);
        return days.Skip(daysAfter + 1)
            .Where(day => (day.Level - oldLevel) / (newLevel - oldLevel) > 0.6)
            .Select(day => day.Start);
    }

    /// <summary>The line that takes a load from before the step to what it would be now.</summary>
    private sealed record Rescaling(double OldMean, double NewMean, double Slope)
    {
        /// <returns>Null where the step is small, or is an absence.</returns>
        public static Rescaling? Fit(LoadWindow window, DailyProfile oldProfile, int firstHour)
        {
            int[] hours = [.. Enumerable.Range(firstHour, window.Length - firstHour).Where(window.IsRead)];
            var usual = Array.ConvertAll(hours, i => oldProfile.At(window.Hours[i]));
            var read = Array.ConvertAll(hours, i => window.Kwh[i]);
            var oldMean = Kernels.Mean(usual);
            var newMean = Kernels.Mean(read);
            var ratio = newMean / oldMean;
            if (!double.IsFinite(ratio) || Math.Max(ratio, 1 / ratio) < SmallestRatio)
            {
                return null;
            }

            // The regression of the new load on the old profile, near to plain scaling where that profile is flat.
            var prior = 0.01 * hours.Length * oldMean * oldMean;
            var covariance = Kernels.Dot(usual, read) - (hours.Length * oldMean * newMean);
            var variance = Kernels.Dot(usual, usual) - (hours.Length * oldMean * oldMean);
            var slope = (covariance + (prior * ratio)) / (variance + prior);

            // A fall that also loses the daily shape is an absence. It ends as suddenly, and the models allow for that.
            if (ratio < 1 && slope <= 0.5 * ratio)
            {
                return null;
            }

            return new Rescaling(oldMean, newMean, Math.Clamp(slope, Math.Min(1, 0.5 * ratio), Math.Max(1, ratio)));
        }

        public double Apply(double kwh) => Math.Max(0, NewMean + (Slope * (kwh - OldMean)));
    }
}
