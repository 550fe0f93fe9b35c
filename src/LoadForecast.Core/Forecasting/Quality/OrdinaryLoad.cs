using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>
/// A meter's window as a blend is shown it: without the hours that say nothing about the days ahead, and with the
/// hours before a lasting step at the new level.
/// </summary>
internal sealed record OrdinaryLoad(LoadWindow Window, ZeroRun? Zeros, Absences? Absences, LevelShift? Shift)
{
    /// <summary>A smaller step may be a change of season, which the regression explains by itself.</summary>
    private const double LeastStepForRegression = 1.6;

    /// <summary>The window without its small steps levelled.</summary>
    public LoadWindow ForRegression { get; private init; } = Window;

    public OneOff? OneOff { get; private init; }

    /// <summary>The window unchanged, for models that are compared as their authors describe them.</summary>
    public static OrdinaryLoad AsRead(LoadWindow window) => new(window, null, null, null);

    public static OrdinaryLoad Of(LoadWindow window)
    {
        var zeros = ZeroRun.Find(window);
        if (zeros is not null)
        {
            window = window.Without(zeros.Start..);
        }

        var oneOff = OneOff.Find(window);
        window = oneOff is null ? window : window.Without(oneOff.Hours.Select(hour => hour..(hour + 1)));
        var absences = Absences.Find(window);
        window = absences?.AtHome ?? window;

        var shift = LevelShift.Find(window);
        var isLargeStep = shift is { Ratio: > LeastStepForRegression or < 1 / LeastStepForRegression };
        return new OrdinaryLoad(shift?.Levelled ?? window, zeros, absences, shift)
        {
            ForRegression = isLargeStep ? shift!.Levelled : window,
            OneOff = oneOff,
        };
    }

    /// <summary>What was assumed.</summary>
    public IEnumerable<Note> Notes()
    {
        Note?[] notes = [Zeros?.Describe(), OneOff?.Describe(), Absences?.Describe(), Shift?.Describe()];
        return notes.OfType<Note>();
    }
}
