using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Series;

/// <summary>
/// A value that one file cannot turn into a reading by itself: a register's total, or an amount whose interval the file
/// is too short to show. It is kept as it came, and <see cref="RawSeries"/> reads it beside those of other files.
/// </summary>
/// <param name="Time">Unix seconds.</param>
/// <param name="Seconds">The length of its interval, or the file's best guess at it.</param>
/// <param name="Value">In the channel's unit.</param>
/// <param name="Stamp">Orders files: the greater is the later.</param>
internal readonly record struct RawValue(RawChannel Channel, long Time, int Seconds, double Value, long Stamp = 0)
{
    public bool IsEstimated { get; init; }

    /// <summary>It took the place of another file's value.</summary>
    public bool IsReplacement { get; init; }

    public bool IsRegister => Channel.Accumulation == Accumulation.Register;

    /// <summary>An instant inside the interval that it stands for, whichever end its time marks.</summary>
    public long InnerTime => Channel.Stamps == Stamps.End ? Time - 1 : Time;

    /// <summary>The same value, known to be a register's.</summary>
    public RawValue AsTotal() =>
        IsRegister ? this : this with { Channel = Channel with { Accumulation = Accumulation.Register } };
}

/// <summary>What a <see cref="RawValue"/> keeps of its <see cref="Channel"/>.</summary>
/// <param name="IsLengthAssumed">Neither the file nor an option settled the length of the intervals.</param>
internal sealed record RawChannel(
    Direction Direction,
    Unit Unit,
    string Part,
    bool IsCircuit,
    bool IsNetted,
    Accumulation Accumulation,
    Stamps Stamps,
    bool IsLengthAssumed
)
{
    public static RawChannel Of(Channel channel, Accumulation accumulation, bool isLengthAssumed) =>
        new(
            channel.Direction,
            channel.Unit,
            channel.Part,
            channel.IsCircuit,
            channel.IsNetted,
            accumulation,
            channel.Stamps,
            isLengthAssumed
        );

    /// <summary>The channel of the register that such values belong to, whatever their unit and header.</summary>
    public Channel AsRegister() => new(Direction, Unit.KilowattHour, Part, IsCircuit, IsNetted: IsNetted);

    public Channel AsAmounts() => new(Direction, Unit, Part, IsCircuit, Stamps: Stamps, IsNetted: IsNetted);
}
