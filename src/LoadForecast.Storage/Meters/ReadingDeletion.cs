using LoadForecast.Formats.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>A span whose readings were deleted. It is kept, so that no earlier upload can bring them back.</summary>
/// <param name="From">The first start, in Unix seconds.</param>
/// <param name="To">Excluded.</param>
/// <param name="Stamp">When they were deleted, as uploads are stamped.</param>
internal sealed record ReadingDeletion(long From, long To, long Stamp)
{
    public bool Covers(StoredValue value) => Covers(value.Start, value.Stamp);

    /// <summary>A register's totals at the two ends stay, since the readings outside the span need them.</summary>
    public bool Covers(RawValue value) =>
        value.IsRegister ? value.Time != From && Covers(value.Time, value.Stamp) : Covers(value.InnerTime, value.Stamp);

    public bool Covers(ReadingDeletion other) => other.From >= From && other.To <= To && other.Stamp <= Stamp;

    private bool Covers(long time, long stamp) => time >= From && time < To && stamp <= Stamp;
}
