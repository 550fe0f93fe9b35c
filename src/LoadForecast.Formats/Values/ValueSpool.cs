using System.Runtime.CompilerServices;

namespace LoadForecast.Formats.Values;

/// <summary>
/// Takes values in the file's order and gives them back by meter. What does not fit its buffer is spilled, packed, to
/// a temporary stream.
/// </summary>
/// <param name="createTemporary">Null for a temporary file.</param>
internal sealed class ValueSpool(int capacity = ValueSpool.DefaultCapacity, Func<Stream>? createTemporary = null)
    : IDisposable
{
    /// <summary>32 MB of values, held twice while they are grouped.</summary>
    public const int DefaultCapacity = 1 << 20;

    private const int LongestRun = 1 << 14;
    private const int LongestRunBytes = LongestRun * ValuePacking.MostBytes;

    private readonly List<List<Run>> _runs = [];
    private readonly List<int> _counts = [];
    private FileValue[] _buffer = new FileValue[Math.Min(capacity, 2048)];
    private FileValue[] _grouped = [];
    private byte[] _packed = [];
    private int _buffered;
    private long _flushed;
    private Stream? _spill;

    public bool HasSpilled => _spill is not null;

    /// <summary>How many values there are so far.</summary>
    public long Added => _flushed + _buffered;

    public int AddMeter()
    {
        _runs.Add([]);
        _counts.Add(0);
        return _runs.Count - 1;
    }

    /// <summary>The place of one more value, whose every field is the caller's to set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref FileValue Add()
    {
        if (_buffered == _buffer.Length)
        {
            MakeRoom();
        }

        return ref _buffer[_buffered++];
    }

    /// <summary>Ends the adding.</summary>
    public void Seal()
    {
        var grouped = Flush();
        _buffer = [];
        _grouped = HasSpilled ? [] : grouped;
    }

    public int CountOf(int meter) => _counts[meter];

    /// <summary>A meter's values in the file's order, in a span that is the caller's to change.</summary>
    public Span<FileValue> Read(int meter, ref FileValue[] scratch)
    {
        if (_spill is null)
        {
            return _runs[meter] is [var only] ? _grouped.AsSpan((int)only.Start, only.Count) : [];
        }

        if (scratch.Length < _counts[meter])
        {
            scratch = GC.AllocateUninitializedArray<FileValue>(_counts[meter]);
        }

        var filled = 0;
        foreach (var run in _runs[meter])
        {
            _spill.Position = run.Start;
            _spill.ReadExactly(_packed, 0, run.Bytes);
            ValuePacking.Unpack(_packed, scratch.AsSpan(filled, run.Count));
            filled += run.Count;
        }

        return scratch.AsSpan(0, filled);
    }

    /// <summary>Lets go of the values in memory, once they are no longer needed.</summary>
    public void Release() => _grouped = [];

    public void Dispose() => _spill?.Dispose();

    private void MakeRoom()
    {
        if (_buffer.Length < capacity)
        {
            var larger = GC.AllocateUninitializedArray<FileValue>(Math.Min(capacity, _buffer.Length * 8));
            _buffer.CopyTo(larger, 0);
            _buffer = larger;
            return;
        }

        if (_spill is null)
        {
            _spill = createTemporary?.Invoke() ?? TemporaryFile.Create();
            _packed = new byte[2 * LongestRunBytes];
        }

        Flush();
    }

    /// <summary>Empties the buffer into runs, one or more for each meter.</summary>
    /// <returns>Its values, grouped by meter.</returns>
    private FileValue[] Flush()
    {
        var (grouped, counts) = GroupByMeter();
        var start = 0;
        var unwritten = 0;
        for (var meter = 0; meter < counts.Length; meter++)
        {
            _counts[meter] += counts[meter];
            Limits.Check(_counts[meter], Limits.ValuesPerMeter, "values for one meter");

            if (_spill is not null)
            {
                Spill(_spill, _runs[meter], grouped.AsSpan(start, counts[meter]), ref unwritten);
            }
            else if (counts[meter] > 0)
            {
                _runs[meter].Add(new Run(start, counts[meter], Bytes: 0));
            }

            start += counts[meter];
        }

        _spill?.Write(_packed, 0, unwritten);
        _flushed += _buffered;
        _buffered = 0;
        return grouped;
    }

    /// <param name="unwritten">How many packed bytes are waiting to be written.</param>
    private void Spill(Stream spill, List<Run> runs, ReadOnlySpan<FileValue> values, ref int unwritten)
    {
        for (var first = 0; first < values.Length; first += LongestRun)
        {
            if (unwritten > LongestRunBytes)
            {
                spill.Write(_packed, 0, unwritten);
                unwritten = 0;
            }

            var count = Math.Min(LongestRun, values.Length - first);
            var bytes = ValuePacking.Pack(values.Slice(first, count), _packed.AsSpan(unwritten));
            runs.Add(new Run(spill.Position + unwritten, count, bytes));
            unwritten += bytes;
        }
    }

    /// <summary>A counting sort of the buffer, which keeps each meter's order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (FileValue[] Values, int[] Counts) GroupByMeter()
    {
        var values = _buffer.AsSpan(0, _buffered);
        var counts = new int[_runs.Count];
        var isGrouped = true;
        for (var at = 0; at < values.Length; at++)
        {
            counts[values[at].Order]++;
            isGrouped &= at == 0 || values[at].Order >= values[at - 1].Order;
        }

        if (isGrouped)
        {
            return (_buffer, counts);
        }

        var next = new int[counts.Length];
        for (var meter = 1; meter < next.Length; meter++)
        {
            next[meter] = next[meter - 1] + counts[meter - 1];
        }

        if (_grouped.Length < values.Length)
        {
            _grouped = GC.AllocateUninitializedArray<FileValue>(values.Length);
        }

        foreach (ref var value in values)
        {
            _grouped[next[value.Order]++] = value;
        }

        return (_grouped, counts);
    }

    /// <summary>Some of one meter's values.</summary>
    /// <param name="Start">Their first byte in the temporary stream; without one, their place in memory.</param>
    private readonly record struct Run(long Start, int Count, int Bytes);
}
