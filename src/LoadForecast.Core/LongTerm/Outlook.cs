namespace LoadForecast.Core;

/// <summary>The months ahead of a meter or a group.</summary>
public sealed class Outlook
{
    /// <summary>The first instant that it did not know.</summary>
    public required DateTimeOffset Origin { get; init; }

    /// <summary>Local calendar months, from the one that holds the origin.</summary>
    public required IReadOnlyList<OutlookMonth> Months { get; init; }

    /// <summary>Those that end within the months.</summary>
    public required IReadOnlyList<OutlookSeason> Seasons { get; init; }

    /// <summary>What was assumed.</summary>
    public required IReadOnlyList<CodedNote> Notes { get; init; }
}

/// <summary>One month's energy and peak.</summary>
public sealed class OutlookMonth
{
    /// <summary>Local midnight on its first day.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The expected energy, with what has been read so far.</summary>
    public required double MeanKwh { get; init; }

    /// <summary>One month in ten should fall below it.</summary>
    public required double P10Kwh { get; init; }

    /// <summary>The median.</summary>
    public required double P50Kwh { get; init; }

    /// <summary>One month in ten should exceed it.</summary>
    public required double P90Kwh { get; init; }

    /// <summary>The energy up to the origin, with any gaps filled. Only the present month has it.</summary>
    public double? ReadKwh { get; init; }

    /// <summary>The highest hourly mean of net load, with what has been read so far.</summary>
    public required PeakQuantiles PeakKw { get; init; }

    /// <summary>The capacity that holds in the month, if there is one.</summary>
    public double? CapacityKw { get; init; }

    /// <summary>That some hour still to come passes a capacity; null without any.</summary>
    public double? Probability { get; init; }
}

/// <summary>Half a year's peak.</summary>
public sealed class OutlookSeason
{
    /// <summary>Either winter or summer. October to March is the northern winter.</summary>
    public required string Name { get; init; }

    /// <summary>The origin, if the season has begun.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The highest hourly mean of net load.</summary>
    public required PeakQuantiles PeakKw { get; init; }

    /// <summary>The peak that is passed in one year of ten.</summary>
    public required double OneInTenPeakKw { get; init; }

    /// <summary>The capacity that is still spare in nine years of ten. It is negative where there is none, and null without a capacity.</summary>
    public double? HeadroomKw { get; init; }

    /// <summary>That some hour passes a capacity; null without any.</summary>
    public double? Probability { get; init; }
}

/// <summary>The spread of a peak, in kW.</summary>
public sealed class PeakQuantiles
{
    /// <summary>One peak in ten should be lower.</summary>
    public required double P10 { get; init; }

    /// <summary>The median.</summary>
    public required double P50 { get; init; }

    /// <summary>One peak in ten should be higher.</summary>
    public required double P90 { get; init; }
}
