using System.Numerics.Tensors;

namespace LoadForecast.Core.Network.Sums;

/// <summary>
/// A whole number for each UTC hour, zero unless set. Whole numbers add up exactly in any order, and can be taken away
/// again, which lets one member's change be applied to a total without the other members.
/// </summary>
internal sealed class HourlySums
{
    private const int Week = UtcHours.Week;
    private const int LongestVarint = 10;

    /// <summary>By each week's first hour. A week of zeros may be absent.</summary>
    private readonly Dictionary<long, long[]> _weeks = [];

    /// <summary>True where every hour is zero.</summary>
    public bool IsEmpty => _weeks.Values.All(week => !week.AsSpan().ContainsAnyExcept(0));

    public long this[long hour] =>
        _weeks.TryGetValue(hour - UtcHours.InWeek(hour), out var week) ? week[UtcHours.InWeek(hour)] : 0;

    /// <summary>Adds values for consecutive hours.</summary>
    public void Add(long firstHour, ReadOnlySpan<long> values)
    {
        while (!values.IsEmpty)
        {
            var place = UtcHours.InWeek(firstHour);
            var inWeek = values[..Math.Min(values.Length, Week - place)];
            if (inWeek.ContainsAnyExcept(0))
            {
                var sums = WeekFrom(firstHour - place).AsSpan(place, inWeek.Length);
                TensorPrimitives.Add(sums, inWeek, sums);
            }

            firstHour += inWeek.Length;
            values = values[inWeek.Length..];
        }
    }

    /// <param name="sign">1 to add, -1 to take away.</param>
    public void Add(HourlySums other, int sign)
    {
        foreach (var (firstHour, values) in other._weeks)
        {
            var sums = WeekFrom(firstHour);
            TensorPrimitives.MultiplyAdd<long>(values, sign, sums, sums);
        }
    }

    /// <summary>Adds a multiple of other sums. It is rounded, so it cannot be taken away again.</summary>
    public void AddScaled(HourlySums other, double factor)
    {
        foreach (var (firstHour, values) in other._weeks)
        {
            Add(firstHour, Array.ConvertAll(values, value => (long)Math.Round(factor * value)));
        }
    }

    public void Clear() => _weeks.Clear();

    /// <summary>Writes each week that is not all zeros: as one value where it is constant, else as 168.</summary>
    public void Write(BinaryWriter writer)
    {
        var weeks = _weeks.Where(week => week.Value.AsSpan().ContainsAnyExcept(0)).ToList();
        writer.Write7BitEncodedInt(weeks.Count);
        Span<byte> bytes = stackalloc byte[Week * LongestVarint];
        foreach (var (firstHour, values) in weeks)
        {
            var isConstant = !values.AsSpan().ContainsAnyExcept(values[0]);
            var length = WriteVarints(values.AsSpan(0, isConstant ? 1 : Week), bytes);
            writer.Write7BitEncodedInt64(firstHour);
            writer.Write7BitEncodedInt(length);
            writer.Write(bytes[..length]);
        }
    }

    /// <summary>Adds what <see cref="Write"/> wrote.</summary>
    public void AddFrom(BinaryReader reader)
    {
        Span<byte> buffer = stackalloc byte[Week * LongestVarint];
        Span<long> values = stackalloc long[Week];
        for (var left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            var firstHour = reader.Read7BitEncodedInt64();
            var bytes = buffer[..reader.Read7BitEncodedInt()];
            reader.BaseStream.ReadExactly(bytes);
            if (ReadVarints(bytes, values) == 1)
            {
                values.Fill(values[0]);
            }

            Add(firstHour, values);
        }
    }

    /// <summary>
    /// Zigzag varints, as in Protocol Buffers. A week at a time is several times faster than a stream.
    /// </summary>
    /// <returns>The number of bytes.</returns>
    private static int WriteVarints(ReadOnlySpan<long> values, Span<byte> bytes)
    {
        var length = 0;
        foreach (var value in values)
        {
            var rest = (ulong)((value << 1) ^ (value >> 63));
            for (; rest >= 0x80; rest >>= 7)
            {
                bytes[length++] = (byte)(rest | 0x80);
            }

            bytes[length++] = (byte)rest;
        }

        return length;
    }

    /// <returns>The number of values.</returns>
    private static int ReadVarints(ReadOnlySpan<byte> bytes, Span<long> values)
    {
        var count = 0;
        var shift = 0;
        var zigzag = 0UL;
        foreach (var part in bytes)
        {
            zigzag |= (ulong)(part & 0x7f) << shift;
            shift += 7;
            if (part < 0x80)
            {
                values[count++] = (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
                shift = 0;
                zigzag = 0;
            }
        }

        return count;
    }

    private long[] WeekFrom(long firstHour)
    {
        if (!_weeks.TryGetValue(firstHour, out var week))
        {
            _weeks[firstHour] = week = new long[Week];
        }

        return week;
    }
}
