using LoadForecast.Core.Series;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Values;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Meters;

/// <summary>A meter's readings that start in one UTC month: the content of one row.</summary>
/// <param name="Given">The readings that files gave whole.</param>
/// <param name="Derived">The readings worked out from raw values, which later files may change.</param>
/// <param name="Raw">Registers' totals, and amounts from files too short to show their interval.</param>
internal sealed record ReadingMonth(StoredReadings Given, StoredReadings Derived, RawValue[] Raw)
{
    /// <summary>How many raw values a month keeps when it has no room for them all.</summary>
    private const int LeastRawKept = 400;

    public static ReadingMonth Empty { get; } = new(StoredReadings.Empty, StoredReadings.Empty, []);

    public bool IsEmpty => Given.IsEmpty && Derived.IsEmpty && Raw.Length == 0;

    /// <summary>The month of an instant, as yyyyMM.</summary>
    public static int Of(long unixSeconds)
    {
        var time = DateTimeOffset.FromUnixTimeSeconds(unixSeconds);
        return (time.Year * 100) + time.Month;
    }

    /// <summary>Cuts items at the turns of the month.</summary>
    /// <param name="items">In order of time.</param>
    public static IEnumerable<(int Month, ArraySegment<T> Items)> Split<T>(T[] items, Func<T, long> timeOf)
    {
        for (var first = 0; first < items.Length; )
        {
            var month = Of(timeOf(items[first]));
            var end = EndOf(month);
            var found = Array.FindIndex(items, first, item => timeOf(item) >= end);
            var next = found < 0 ? items.Length : found;
            yield return (month, new ArraySegment<T>(items, first, next - first));
            first = next;
        }
    }

    public static ReadingMonth Decode(byte[] data) => Decode(data, withRaw: true);

    /// <summary>Only the readings, which is quicker.</summary>
    public static StoredReadings DecodeReadings(byte[] data) => Decode(data, withRaw: false).Readings();

    public byte[] Encode()
    {
        var data = EncodeWhole();
        if (data.Length <= TableLimits.RowBytes)
        {
            return data;
        }

        // Several registers that are read every minute. Their readings stand, and the last totals meet the next file.
        RawValue[] latest = [.. Raw.OrderBy(value => value.Time).TakeLast(LeastRawKept)];
        return new ReadingMonth(Readings(), StoredReadings.Empty, latest).EncodeWhole();
    }

    /// <summary>For each interval, the reading of the latest upload.</summary>
    public StoredReadings Readings() => Derived.Merge(Given);

    /// <summary>
    /// Adds an upload's readings. Where intervals overlap the later upload wins, whichever came first.
    /// </summary>
    public ReadingMonth Merge(IEnumerable<Reading> readings, long stamp)
    {
        var incoming = StoredReadings.Of([.. readings.Select(reading => new StampedReading(reading, stamp))]);
        return this with { Given = Given.Merge(incoming) };
    }

    /// <summary>Adds raw values. Each replaces an earlier upload's of the same channel and time.</summary>
    public ReadingMonth Merge(IEnumerable<RawValue> incoming)
    {
        var byTime = incoming.ToLookup(value => value.Time);
        var untouched = Raw.Where(value => !byTime.Contains(value.Time));
        var latest = Raw.Where(value => byTime.Contains(value.Time))
            .Concat(byTime.SelectMany(values => values))
            .GroupBy(value =>
                (value.Time, value.Channel.Direction, value.Channel.Part, value.Channel.IsNetted, value.Channel.Stamps)
            )
            .Select(Latest);
        return this with { Raw = [.. untouched, .. latest] };
    }

    public ReadingMonth Without(ReadingDeletion deletion)
    {
        StoredValue[][] series = [Given.Import, Given.Export, Derived.Import, Derived.Export];
        if (!series.Any(values => values.Any(deletion.Covers)) && !Raw.Any(deletion.Covers))
        {
            return this;
        }

        bool Stays(StoredValue value) => !deletion.Covers(value);
        return new ReadingMonth(
            Given.Where(Stays),
            Derived.Where(Stays),
            Array.FindAll(Raw, value => !deletion.Covers(value))
        );
    }

    /// <summary>Without what one upload gave. What was derived beside its raw values must then be renewed.</summary>
    public ReadingMonth WithoutUpload(long stamp)
    {
        bool Stays(StoredValue value) => value.Stamp != stamp;
        return new ReadingMonth(
            Given.Where(Stays),
            Derived.Where(Stays),
            Array.FindAll(Raw, value => value.Stamp != stamp)
        );
    }

    /// <summary>Of a month that is not empty.</summary>
    public MonthSummary Summary(int month)
    {
        var (import, export) = Readings();
        var directions = new[] { import, export }.Where(values => values.Length > 0).ToList();
        var first = directions.Count > 0 ? directions.Min(values => values[0].Start) : Raw.Min(value => value.Time);
        var end = directions.Count > 0 ? directions.Max(values => values[^1].End) : Raw.Max(value => value.Time);
        var lastSound = Array.FindLastIndex(import, value => !value.WasInFuture);
        return new MonthSummary(month, import.Length, first, end, lastSound < 0 ? null : import[lastSound].End)
        {
            RawValues = Raw.Length,
            ExportEnd =
                import.Length > 0 ? null : export.Where(value => !value.WasInFuture).Max(value => (long?)value.End),
        };
    }

    private static long EndOf(int month) =>
        new DateTimeOffset(month / 100, month % 100, 1, 0, 0, 0, TimeSpan.Zero).AddMonths(1).ToUnixTimeSeconds();

    /// <summary>A lone row that corrects a register's total is a total too.</summary>
    private static RawValue Latest(IEnumerable<RawValue> rivals)
    {
        var latest = rivals.MaxBy(value => value.Stamp);
        latest = latest with { IsReplacement = rivals.Any(value => value.IsReplacement || value.Stamp < latest.Stamp) };
        var mayBeTotal = latest.Channel.Accumulation != Accumulation.PerInterval && !latest.IsRegister;
        var continuesRegister = rivals.Any(value =>
            value.IsRegister && value.Value > 0 && latest.Value >= value.Value / 2
        );
        return mayBeTotal && continuesRegister ? latest.AsTotal() : latest;
    }

    private static ReadingMonth Decode(byte[] data, bool withRaw)
    {
        using var reader = new BinaryReader(new MemoryStream(data));
        try
        {
            var given = StoredReadings.Read(reader);
            if (reader.BaseStream.Position == data.Length)
            {
                return Empty with { Given = given };
            }

            return new ReadingMonth(given, StoredReadings.Read(reader), withRaw ? RawValueCodec.Read(reader) : []);
        }
        catch (Exception cut) when (cut is IOException or FormatException)
        {
            throw new InvalidDataException(StoredValueCodec.Damaged, cut);
        }
    }

    private byte[] EncodeWhole()
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        Given.Write(writer);
        if (!Derived.IsEmpty || Raw.Length > 0)
        {
            Derived.Write(writer);
            RawValueCodec.Write(writer, Raw);
        }

        return bytes.ToArray();
    }
}
