using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LoadForecast.Formats.Containers;

namespace LoadForecast.Formats.Series;

/// <summary>Takes samples in the file's order and gives them back by meter. What does not fit its buffer goes to a temporary file.</summary>
internal sealed class ValueSpool(int capacity = ValueSpool.DefaultCapacity) : IDisposable
{
    /// <summary>32 MB of samples, held twice while they are grouped.</summary>
    public const int DefaultCapacity = 1 << 20;

    private readonly List<List<(long Start, int Count)>> _runs = [];
    private readonly List<int> _counts = [];
    private FileValue[] _buffer = new FileValue[Math.Min(capacity, 2048)];
    private FileValue[] _grouped = [];
    private int _buffered;
    private long _written;
    private FileStream? _file;

    public bool HasSpilled => _file is not null;

    /// <summary>How many samples there are so far.</summary>
    public long Added => _written + _buffered;

    public int AddMeter()
    {
        _runs.Add([]);
        _counts.Add(0);
        return _runs.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in FileValue sample)
    {
        if (_buffered == _buffer.Length)
        {
            MakeRoom();
        }

        _buffer[_buffered++] = sample;
    }

    /// <summary>Ends the adding.</summary>
    public void Seal()
    {
        Group();
        _buffer = [];
        _grouped = HasSpilled ? [] : _grouped;
    }

    public int CountOf(int meter) => _counts[meter];

    /// <summary>A meter's samples in the file's order, in a span that is the caller's to change.</summary>
    public Span<FileValue> Read(int meter, ref FileValue[] scratch)
    {
        if (_file is null)
        {
            return _runs[meter] is [var (start, count)] ? _grouped.AsSpan((int)start, count) : [];
        }

        if (scratch.Length < _counts[meter])
        {
            scratch = GC.AllocateUninitializedArray<FileValue>(_counts[meter]);
        }

        var filled = 0;
        foreach (var (start, count) in _runs[meter])
        {
            _file.Position = start * Unsafe.SizeOf<FileValue>();
            _file.ReadExactly(MemoryMarshal.AsBytes(scratch.AsSpan(filled, count)));
            filled += count;
        }

        return scratch.AsSpan(0, filled);
    }

    /// <summary>Lets go of the samples in memory, once they are no longer needed.</summary>
    public void Release() => _grouped = [];

    public void Dispose() => _file?.Dispose();

    private void MakeRoom()
    {
        if (_buffer.Length < capacity)
        {
            var larger = GC.AllocateUninitializedArray<FileValue>(Math.Min(capacity, _buffer.Length * 8));
            _buffer.CopyTo(larger, 0);
            _buffer = larger;
            return;
        }

        _file ??= TemporaryFile.Create();
        Group();
    }

    // A counting sort by meter, which keeps each meter's order.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Group()
    {
        var samples = _buffer.AsSpan(0, _buffered);
        var next = new int[_runs.Count];
        var isGrouped = true;
        for (var i = 0; i < samples.Length; i++)
        {
            next[samples[i].Order]++;
            isGrouped &= i == 0 || samples[i].Order >= samples[i - 1].Order;
        }

        for (int meter = 0, start = 0; meter < next.Length; meter++)
        {
            var count = next[meter];
            if (count > 0)
            {
                _runs[meter].Add((_written + start, count));
                if ((_counts[meter] += count) > Limits.ValuesPerMeter)
                {
                    throw Limits.Exceeded("values for one meter", Limits.ValuesPerMeter);
                }
            }

            next[meter] = start;
            start += count;
        }

        if (!isGrouped)
        {
            _grouped =
                _grouped.Length >= samples.Length ? _grouped : GC.AllocateUninitializedArray<FileValue>(samples.Length);
            foreach (ref var sample in samples)
            {
                _grouped[next[sample.Order]++] = sample;
            }
        }

        var grouped = isGrouped ? _buffer : _grouped;
        _file?.Write(MemoryMarshal.AsBytes(grouped.AsSpan(0, _buffered)));
        _grouped = _file is null ? grouped : _grouped;
        _written += _buffered;
        _buffered = 0;
    }
}
