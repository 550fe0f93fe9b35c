namespace LoadForecast.Formats.Values;

/// <summary>How a <see cref="FileValue"/> gives its time.</summary>
internal enum Clock : byte
{
    Utc,

    /// <summary>The wall clock, counted as if it were UTC.</summary>
    Local,

    /// <summary>
    /// The wall clock that the interval would start at on a day of 24 hours: the file numbers each day's intervals.
    /// </summary>
    Numbered,

    /// <summary>As <see cref="Numbered"/>, for the 25th hour, whose time is given as if it were the 24th.</summary>
    NumberedExtra,
}

/// <summary>One value as the file gave it, before its time and unit are settled.</summary>
internal struct FileValue : IComparable<FileValue>
{
    public long Time;

    /// <summary>NaN for a blank, which still shows how the rows are spaced.</summary>
    public double Value;

    /// <summary>The meter's number while the file is read; then the sample's place in the file's order.</summary>
    public int Order;

    /// <summary>The length that the file states, or 0.</summary>
    public int Seconds;

    public int Line;
    public short Channel;
    public Clock Clock;
    public bool IsEstimated;

    public readonly int CompareTo(FileValue other) =>
        Time != other.Time ? Time.CompareTo(other.Time) : Order - other.Order;
}
