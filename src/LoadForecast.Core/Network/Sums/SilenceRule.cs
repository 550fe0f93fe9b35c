namespace LoadForecast.Core.Network.Sums;

/// <summary>
/// When a meter, or a whole group, leaves a total: once its readings end this many days from the total's newest. The
/// wall clock plays no part, so old data is forecast from its own end.
/// </summary>
internal readonly record struct SilenceRule(int Days)
{
    public const int DefaultDays = 30;
    public const int MostDays = 366;

    public static SilenceRule Default => new(DefaultDays);

    public int Hours => 24 * Days;

    /// <summary>Readings that end as far after the newest are left out too: they are a mistyped date.</summary>
    public bool IsSilent(long? endHour, long? newestHour) =>
        endHour is { } end && newestHour is { } newest && Math.Abs(newest - end) >= Hours;
}
