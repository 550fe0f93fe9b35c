using LoadForecast.Formats.Series;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats.Kinds;

/// <summary>What the program that reads a file of readings knows and provides, as against what its user says.</summary>
internal sealed record ReadContext
{
    /// <summary>A meter's zone, if known. Asked once, and only for times without an offset.</summary>
    public Func<string, DateTimeZone?>? ZoneOf { get; init; }

    /// <summary>Whether a meter has other readings. Asked only where rows are too few to show their interval.</summary>
    public Func<string, bool>? HasInterval { get; init; }

    /// <summary>Whether a layout that is guessed is also written out, as a mapping.</summary>
    public bool DescribesGuess { get; init; }

    /// <summary>How many values are held before the rest go to a temporary stream.</summary>
    public int ValuesInMemory { get; init; } = ValueSpool.DefaultCapacity;

    /// <summary>
    /// Gets each meter of a file that is too large for memory, as it is checked. The file may still be refused.
    /// </summary>
    public Action<string, AssembledMeter>? OnLargeFileMeter { get; init; }
}
