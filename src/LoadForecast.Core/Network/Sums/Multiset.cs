using System.Runtime.InteropServices;

namespace LoadForecast.Core.Network.Sums;

/// <summary>How many there are of each value. Unlike a set, it can have another taken away again exactly.</summary>
internal sealed class Multiset<T>
    where T : notnull
{
    private readonly Dictionary<T, int> _counts = [];

    public IReadOnlyDictionary<T, int> Counts => _counts;

    public IEnumerable<T> Values => _counts.Keys;

    public int Count(Func<T, bool> matches) => _counts.Where(each => matches(each.Key)).Sum(each => each.Value);

    /// <param name="count">Negative to take away.</param>
    public void Add(T value, int count = 1)
    {
        ref var total = ref CollectionsMarshal.GetValueRefOrAddDefault(_counts, value, out _);
        total += count;
        if (total == 0)
        {
            _counts.Remove(value);
        }
    }

    /// <param name="sign">1 to add, -1 to take away.</param>
    public void Add(Multiset<T> other, int sign)
    {
        foreach (var (value, count) in other._counts)
        {
            Add(value, sign * count);
        }
    }

    public void Clear() => _counts.Clear();

    public void Write(BinaryWriter writer, Action<T> writeValue)
    {
        writer.Write7BitEncodedInt(_counts.Count);
        foreach (var (value, count) in _counts)
        {
            writeValue(value);
            writer.Write7BitEncodedInt(count);
        }
    }

    /// <summary>Adds what <see cref="Write"/> wrote.</summary>
    public void AddFrom(BinaryReader reader, Func<T> readValue)
    {
        for (var left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            Add(readValue(), reader.Read7BitEncodedInt());
        }
    }
}
