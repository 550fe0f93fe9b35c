using System.Globalization;
using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Quality;

/// <summary>
/// A lasting step in a meter's load, such as a new tenant or machine. Averages over weeks would take weeks to follow it,
/// so models are shown the earlier hours as they would read now.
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

    /// <summary>A step that comes with a larger change of temperature, in °C, is left to the models' weather terms.</summary>
    private const double MostWarming = 4;

    public static LevelShift? Find(LoadWindow window)
    {
        var days = DailyLevels(window);
        if (
            DaysSinceStep(days.ConvertAll(day => day.Level).ToArray()) is not { } after
            || Flatline.Find(window) is not null
        )
        {
            return null;
        }

        var first = days[Math.Min(days.Count, after + MostDaysBefore) - 1].Start;
        var profile = DailyProfile.Fit(window, first, days[after].Start);
        var hour = FirstHour(window, profile, days[after].Start, days[after - 1].Start);
        if (
            Math.Abs(
                MeanTemperature(window, hour..window.Length)
                    - MeanTemperature(window, Math.Max(first, hour - (14 * 24))..hour)
            ) > MostWarming
        )
        {
            return null;
        }

        int[] hours = [.. Enumerable.Range(hour, window.Length - hour).Where(i => !double.IsNaN(window.Kwh[i]))];
        double[] usual = Array.ConvertAll(hours, i => profile.At(window.Hours[i])),
            read = Array.ConvertAll(hours, i => window.Kwh[i]);
        var (old, now) = (Kernels.Mean(usual), Kernels.Mean(read));
        var ratio = now / old;
        if (!double.IsFinite(ratio) || Math.Max(ratio, 1 / ratio) < SmallestRatio)
        {
            return null;
        }

        // The regression of the new load on the old profile, drawn towards plain scaling where that profile is nearly flat.
        var prior = 0.01 * hours.Length * old * old;
        var slope =
            (Kernels.Dot(usual, read) - (hours.Length * old * now) + (prior * ratio))
            / (Kernels.Dot(usual, usual) - (hours.Length * old * old) + prior);

        // A fall that also loses the daily shape is an absence. It ends as suddenly, and the models allow for that.
        if (ratio < 1 && slope <= 0.5 * ratio)
        {
            return null;
        }

        slope = Math.Clamp(slope, Math.Min(1, 0.5 * ratio), Math.Max(1, ratio));
        double[] levelled =
        [
            .. window.Kwh.Select((kwh, i) => i < hour ? Math.Max(0, now + (slope * (kwh - old))) : kwh),
        ];

        // Days that were at the new level already, as before a long absence, stay as they were.
        var (newLevel, oldLevel) = (
            days[..after].Average(day => day.Level),
            days.Skip(after).Take(MostDaysBefore).Average(day => day.Level)
        );
        foreach (
            var (start, _) in days.Skip(after + 1).Where(day => (day.Level - oldLevel) / (newLevel - oldLevel) > 0.6)
        )
        {
            Array.Copy(window.Kwh, start, levelled, start, 24);
        }

        return new LevelShift(hour, ratio, window.WithLoad(levelled));
    }

    public Note Describe() =>
        new(
            "level-shift",
            string.Create(
                CultureInfo.InvariantCulture,
                $"Since {UnixTime.Format(Levelled.Times[Hour])} the load has been {Ratio:0.##} times what it was. The forecast assumes that this lasts."
            )
        );

    /// <summary>The log of each day's load over the profile's, newest first, for the days of which most hours were read.</summary>
    private static List<(int Start, double Level)> DailyLevels(LoadWindow window)
    {
        var profile = DailyProfile.Fit(window, 0, window.Length);
        var floor = profile.Kwh.Average() + 1e-9;
        List<(int, double)> days = [];
        for (var start = window.Length - 24; start >= 0; start -= 24)
        {
            double read = floor,
                usual = floor,
                count = 0;
            for (var i = start; i < start + 24; i++)
            {
                (read, usual, count) = double.IsNaN(window.Kwh[i])
                    ? (read, usual, count)
                    : (read + window.Kwh[i], usual + profile.At(window.Hours[i]), count + 1);
            }

            if (count >= 16)
            {
                days.Add((start, Math.Log(read / usual)));
            }
        }

        return days;
    }

    /// <summary>The split of the days that stands out most from their scatter, if any does clearly and the last days bear it out.</summary>
    private static int? DaysSinceStep(ReadOnlySpan<double> levels)
    {
        static double Squares(ReadOnlySpan<double> values, double mean) =>
            Kernels.Dot(values, values) - (values.Length * mean * mean);
        (int? Days, double Evidence) best = (null, 0);
        for (var days = FewestDaysAfter; days <= Math.Min(MostDaysAfter, levels.Length - FewestDaysBefore); days++)
        {
            ReadOnlySpan<double> after = levels[..days],
                before = levels[days..Math.Min(levels.Length, days + MostDaysBefore)];
            var (now, old) = (Kernels.Mean(after), Kernels.Mean(before));
            var scatter = Math.Sqrt(
                Math.Max(1e-6, (Squares(after, now) + Squares(before, old)) / (days + before.Length - 2))
            );
            var size = Math.Abs(now - old) / scatter;
            var evidence = size / Math.Sqrt((1.0 / days) + (1.0 / before.Length));
            var lasts = (levels[0] - old) / (now - old) > 0.5 && (levels[1] - old) / (now - old) > 0.5;
            best = lasts && size >= 2.5 + (5.0 / days) && evidence > best.Evidence ? (days, evidence) : best;
        }

        return best.Days;
    }

    /// <summary>The hour, within a day of <paramref name="rough"/>, from which the load is nearer to the new level than to the old.</summary>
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
        var (best, least, sum) = (from, 0.0, 0.0);
        for (var i = from; i < rough + 24; i++)
        {
            sum += double.IsNaN(logs[i - from]) ? 0 : step * (logs[i - from] - (step / 2));
            (best, least) = sum < least ? (i + 1, sum) : (best, least);
        }

        return best;
    }

    /// <summary>NaN where there is no weather.</summary>
    private static double MeanTemperature(LoadWindow window, Range hours) =>
        window.TemperatureC[hours].Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
}
