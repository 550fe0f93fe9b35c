using LoadForecast.Core.Series;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>Chooses the interval of each series in a file that states no lengths.</summary>
/// <param name="optionSeconds">The interval that the user gave, if any.</param>
/// <param name="hasInterval">Whether a meter has readings elsewhere that show its interval.</param>
internal sealed class FileIntervals(int? optionSeconds, Func<string, bool>? hasInterval)
{
    private const int DailyGap = 23 * UnixTime.Hour;

    private static readonly int[] Grids = [UnixTime.Hour, 1800, 900, 300, 60, 1];

    /// <summary>The interval of the first series that had one, for series too short to have their own.</summary>
    private int _fileStep;

    /// <summary>Whether the sorted values' interval is known, and not merely assumed.</summary>
    public bool Settles(ReadOnlySpan<FileValue> values) => optionSeconds is not null || Spacing.ProvesInterval(values);

    /// <summary>The usual interval of sorted values, in seconds.</summary>
    public int StepOf(string id, ReadOnlySpan<FileValue> values, SeriesWarnings warnings)
    {
        var gap = (int)Math.Min(Spacing.UsualGap(values), int.MaxValue);
        var isShown = Spacing.ShowsInterval(values);
        if (optionSeconds is { } given && given != gap)
        {
            var mayBeSomeRows = gap % given == 0 && gap < DailyGap && !Spacing.ProvesInterval(values);
            if (!isShown || mayBeSomeRows)
            {
                return given;
            }

            warnings.Add(
                WarningCode.OptionIgnored,
                $"the rows show an interval of {Spacing.Describe(gap)}, so --interval (interval) was not used."
            );
        }

        if (gap is > 0 and <= UnixTime.Hour)
        {
            _fileStep = _fileStep == 0 ? gap : _fileStep;
            return gap;
        }

        var isFew = values.Length < Spacing.LeastToShowInterval;
        if (isFew && _fileStep > 0)
        {
            return _fileStep;
        }

        var looksCoarse = !isFew || gap >= DailyGap;
        if (isShown || (looksCoarse && !AreScatteredCorrections(id, values)))
        {
            return gap;
        }

        var step = CoarsestGrid(values);
        if (hasInterval?.Invoke(id) == true)
        {
            return step;
        }

        warnings.Add(
            WarningCode.IntervalAssumed,
            $"too few rows to show their interval, which was taken as {Spacing.Describe(step)}. "
                + "If it is not, give it with --interval (interval)."
        );
        return step;
    }

    private bool AreScatteredCorrections(string id, ReadOnlySpan<FileValue> values) =>
        !AreWholeDaysApart(values) && hasInterval?.Invoke(id) == true;

    // Give or take the hour of a clock change.
    private static bool AreWholeDaysApart(ReadOnlySpan<FileValue> values)
    {
        for (var i = 1; i < values.Length; i++)
        {
            var gap = values[i].Time - values[i - 1].Time;
            if (gap < DailyGap || gap % UnixTime.Day is not (0 or UnixTime.Hour or DailyGap))
            {
                return false;
            }
        }

        return true;
    }

    private static int CoarsestGrid(ReadOnlySpan<FileValue> values)
    {
        var step = UnixTime.Hour;
        foreach (var value in values)
        {
            step = Math.Min(step, Array.Find(Grids, grid => value.Time % grid == 0));
        }

        return step;
    }
}
