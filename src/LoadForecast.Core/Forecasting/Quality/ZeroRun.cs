using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.Quality;

/// <summary>
/// Zeros at the end of a history that hardly ever reads zero: most likely readings that have not arrived, or a power
/// cut. A run that lasts long enough is a <see cref="Flatline"/> instead.
/// </summary>
/// <param name="Start">The index in the window of its first hour.</param>
internal sealed record ZeroRun(int Start, int Hours)
{
    private const int FewestHours = 3;
    private const int FewestHoursBefore = 7 * 24;
    private const double MostZerosBefore = 0.02;

    public static ZeroRun? Find(LoadWindow window)
    {
        var start = Array.FindLastIndex(window.Kwh, kwh => kwh > 0) + 1;
        var hours = window.CountObserved(start, window.Length);
        var hoursBefore = window.Observed - hours;
        if (hours is < FewestHours or >= Flatline.FewestHours || hoursBefore < FewestHoursBefore)
        {
            return null;
        }

        var zerosBefore = window.Kwh.AsSpan(0, start).Count(0.0);
        return zerosBefore <= MostZerosBefore * hoursBefore ? new ZeroRun(start, hours) : null;
    }

    public Note Describe() =>
        new(
            "recent-zeros",
            $"The last {Hours} hours read zero, which this meter hardly ever does. They are taken to be missing."
        );
}
