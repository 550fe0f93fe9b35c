using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace LoadForecast.Formats.Values;

/// <summary>
/// Packs one meter's values for a temporary file, without loss, in about three bytes each. A leading byte says what
/// differs from the value before, and only that follows.
/// </summary>
internal static class ValuePacking
{
    /// <summary>The most that one value can take.</summary>
    public const int MostBytes = 48;

    private const double Thousand = 1e3;
    private const double Million = 1e6;

    [Flags]
    private enum Parts : byte
    {
        None = 0,
        TimeStep = 1,
        LineStep = 2,

        /// <summary>The length, the channel and the clock.</summary>
        Kind = 4,
        Thousandths = 8,
        Millionths = 16,
        Unrounded = 32,
        Estimated = 64,
    }

    /// <returns>How many bytes were written.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Pack(ReadOnlySpan<FileValue> values, Span<byte> bytes)
    {
        var at = 0;
        var previous = default(FileValue);
        var timeStep = 0L;
        var lineStep = 0L;
        foreach (ref readonly var value in values)
        {
            var head = at++;
            var parts = value.IsEstimated ? Parts.Estimated : Parts.None;
            if (value.Time - previous.Time != timeStep)
            {
                parts |= Parts.TimeStep;
                timeStep = value.Time - previous.Time;
                Write(bytes, ref at, timeStep);
            }

            if (value.Line - previous.Line != lineStep)
            {
                parts |= Parts.LineStep;
                lineStep = value.Line - previous.Line;
                Write(bytes, ref at, lineStep);
            }

            if (value.Seconds != previous.Seconds || value.Channel != previous.Channel || value.Clock != previous.Clock)
            {
                parts |= Parts.Kind;
                Write(bytes, ref at, value.Seconds);
                Write(bytes, ref at, value.Channel);
                bytes[at++] = (byte)value.Clock;
            }

            bytes[head] = (byte)(parts | WriteNumber(bytes, ref at, value.Value));
            previous = value;
        }

        return at;
    }

    /// <summary>Fills <paramref name="values"/> from what one call of <see cref="Pack"/> wrote.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack(ReadOnlySpan<byte> bytes, Span<FileValue> values)
    {
        var at = 0;
        var current = default(FileValue);
        var timeStep = 0L;
        var lineStep = 0L;
        foreach (ref var value in values)
        {
            var parts = (Parts)bytes[at++];
            timeStep = (parts & Parts.TimeStep) == 0 ? timeStep : Read(bytes, ref at);
            lineStep = (parts & Parts.LineStep) == 0 ? lineStep : Read(bytes, ref at);
            if ((parts & Parts.Kind) != 0)
            {
                current.Seconds = (int)Read(bytes, ref at);
                current.Channel = (short)Read(bytes, ref at);
                current.Clock = (Clock)bytes[at++];
            }

            current.Time += timeStep;
            current.Line += (int)lineStep;
            current.Value = ReadNumber(bytes, ref at, parts);
            current.IsEstimated = (parts & Parts.Estimated) != 0;
            value = current;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Parts WriteNumber(Span<byte> bytes, ref int at, double number)
    {
        if (TryWriteScaled(bytes, ref at, number, Thousand))
        {
            return Parts.Thousandths;
        }

        if (double.IsNaN(number))
        {
            return Parts.None;
        }

        if (TryWriteScaled(bytes, ref at, number, Million))
        {
            return Parts.Millionths;
        }

        BinaryPrimitives.WriteDoubleLittleEndian(bytes[at..], number);
        at += sizeof(double);
        return Parts.Unrounded;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryWriteScaled(Span<byte> bytes, ref int at, double number, double scale)
    {
        var scaled = (long)Math.Round(number * scale);
        var isExact = scaled / scale == number;
        if (isExact)
        {
            Write(bytes, ref at, scaled);
        }

        return isExact;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ReadNumber(ReadOnlySpan<byte> bytes, ref int at, Parts parts)
    {
        if ((parts & (Parts.Thousandths | Parts.Millionths)) != 0)
        {
            return Read(bytes, ref at) / ((parts & Parts.Thousandths) != 0 ? Thousand : Million);
        }

        if ((parts & Parts.Unrounded) == 0)
        {
            return double.NaN;
        }

        at += sizeof(double);
        return BinaryPrimitives.ReadDoubleLittleEndian(bytes[(at - sizeof(double))..]);
    }

    /// <summary>
    /// Seven bits to a byte, with the sign in the lowest bit (zigzag), so that small numbers are short.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(Span<byte> bytes, ref int at, long number)
    {
        var rest = (ulong)((number << 1) ^ (number >> 63));
        for (; rest >= 0x80; rest >>= 7)
        {
            bytes[at++] = (byte)(rest | 0x80);
        }

        bytes[at++] = (byte)rest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Read(ReadOnlySpan<byte> bytes, ref int at)
    {
        var zigzag = 0UL;
        for (var shift = 0; ; shift += 7)
        {
            var next = bytes[at++];
            zigzag |= (ulong)(next & 0x7f) << shift;
            if (next < 0x80)
            {
                return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
            }
        }
    }
}
