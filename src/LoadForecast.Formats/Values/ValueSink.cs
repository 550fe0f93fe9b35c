using System.Runtime.CompilerServices;

namespace LoadForecast.Formats.Values;

/// <summary>What every format's reader fills: meters, channels, samples and warnings.</summary>
internal sealed class ValueSink(ReadOptions options, ValueSpool spool)
{
    private const double LargestValue = 1e15;

    private readonly Dictionary<string, int> _numbers = new(StringComparer.Ordinal);
    private readonly Dictionary<Channel, short> _channelNumbers = [];
    private int _partFirstChannel;
    private string _partName = "";
    private int? _partMeter;

    public ReadOptions Options => options;

    public WarningLog Warnings { get; } = new();

    public List<(string Id, IdSource Source)> Meters { get; } = [];

    public List<Channel> Channels { get; } = [];

    /// <summary>Meters whose kWh are those of gas.</summary>
    public HashSet<int> GasMeters { get; } = [];

    /// <summary>How many values were left out because a status marks them as missing.</summary>
    public long MarkedMissing { get; set; }

    /// <summary>Why values were left out; the reason to give if nothing else is left.</summary>
    public Refusal? Omission { get; private set; }

    /// <summary>Starts on a file, or on one of the files or sheets inside it.</summary>
    public void BeginPart(string name)
    {
        (_partName, _partMeter, _partFirstChannel) = (name, null, Channels.Count);
        _channelNumbers.Clear();
    }

    /// <summary>The number of the meter that the file names so.</summary>
    public int Meter(ReadOnlySpan<char> id, long line, string? column, IdSource source = IdSource.File)
    {
        if (_numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(id, out var number))
        {
            return number;
        }

        Limits.Check(Meters.Count + 1, Limits.Meters, "meters");

        var name = Identifier.Require(id, line, column);
        Meters.Add((name, source == IdSource.File && Identifier.IsDamaged(name) ? IdSource.Damaged : source));
        return _numbers[name] = spool.AddMeter();
    }

    public bool HasMeter(ReadOnlySpan<char> id) => _numbers.GetAlternateLookup<ReadOnlySpan<char>>().ContainsKey(id);

    /// <summary>
    /// The number of the meter of a part that names none. Two such parts are two meters, unless the user names one.
    /// </summary>
    public int UnnamedMeter()
    {
        if (options.MeterId is { } given)
        {
            return Meter(given, 1, null, IdSource.Option);
        }

        if (_partMeter is null)
        {
            if (Identifier.Problem(_partName) is { } problem)
            {
                throw new RefusalException(
                    RefusalCode.BadId,
                    $"The file names no meter, and its own name {problem}. Give an id with --meter-id (meterId)."
                );
            }

            var name = _partName;
            for (var copy = 2; _numbers.ContainsKey(name); copy++)
            {
                name = $"{_partName} ({copy})";
            }

            _partMeter = Meter(name, 1, null, IdSource.FileName);
        }

        return _partMeter.Value;
    }

    public short Number(Channel channel)
    {
        if (!_channelNumbers.TryGetValue(channel, out var number))
        {
            _channelNumbers[channel] = number =
                Channels.Count < short.MaxValue && _channelNumbers.Count < Limits.Channels
                    ? (short)Channels.Count
                    : throw Limits.Exceeded("kinds of value", Limits.Channels);
            Channels.Add(channel);
        }

        return number;
    }

    /// <summary>For a part whose stamps are seen to be ends only once all of it is read.</summary>
    public void MarkPartAsEndStamped()
    {
        for (var number = _partFirstChannel; number < Channels.Count; number++)
        {
            Channels[number] = Channels[number] with { Stamps = Stamps.End };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(
        int meter,
        short channel,
        long time,
        Clock clock,
        int seconds,
        double value,
        int line,
        bool isEstimated = false
    )
    {
        if (Math.Abs(value) > LargestValue)
        {
            throw TooLarge(value, line);
        }

        // Filled in place, because copying a value that was just written field by field stalls the processor.
        ref var added = ref spool.Add();
        added.Order = meter;
        added.Channel = channel;
        added.Time = time;
        added.Clock = clock;
        added.Seconds = seconds;
        added.Value = value;
        added.Line = line;
        added.IsEstimated = isEstimated;
    }

    /// <param name="held">Finishes the words "Rows that hold ...".</param>
    public void OmitRows(string held)
    {
        Warnings.Add(WarningCode.IgnoredRows, $"Rows that hold {held} were left out.");
        Omit(new Refusal(RefusalCode.Empty, $"The file holds no readings: rows that hold {held} were left out."));
    }

    public void OmitGas()
    {
        Warnings.Add(WarningCode.NotElectricity, "Values of gas, water or heat were left out.");
        Omit(Refusal.OnlyGas);
    }

    /// <summary>
    /// Notes why values were left out. Electricity that is too coarse is the best reason to give, and gas the next.
    /// </summary>
    public void Omit(Refusal refusal)
    {
        Omission = Omission is null || Rank(refusal) > Rank(Omission) ? refusal : Omission;

        static int Rank(Refusal reason) =>
            reason.Code switch
            {
                RefusalCode.CoarseInterval => 3,
                RefusalCode.NotElectricity => 2,
                RefusalCode.UnknownFormat => 0,
                _ => 1,
            };
    }

    private static RefusalException TooLarge(double value, int line) =>
        RefusalException.At(RefusalCode.BadNumber, line, null, $"{value:G6}", "a value that a meter could have read");
}
