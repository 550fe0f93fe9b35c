using System.Globalization;
using System.Text;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Values;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Storage.Tests;

/// <summary>How readings are cut into files, and in what order those come, changes nothing.</summary>
public sealed class ReadingFilesTests : IClassFixture<AzuriteFixture>
{
    /// <summary>28 February 2024, two days before the turn of a month.</summary>
    private const long Start = 1_709_078_400;
    private const string Amounts = "meter_id,timestamp,kwh";
    private const string Totals = "meter_id,timestamp,register_kwh";

    private readonly MeterDirectory _directory;
    private readonly Fleet _fleet;
    private long _stamp = new DateTime(2025, 1, 1).Ticks;

    public ReadingFilesTests(AzuriteFixture azurite)
    {
        _directory = new MeterDirectory(azurite.Account);
        _fleet = new Fleet(azurite.Account, _directory);
    }

    [Theory]
    [InlineData(1, Amounts, false, "")]
    [InlineData(2, Amounts, false, "end")]
    [InlineData(3, Amounts, true, "")]
    [InlineData(4, Totals, true, "")]
    [InlineData(5, "meter_id,timestamp,value", true, "")]
    public async Task A_fleet_cut_into_files_at_random_is_stored_as_one_file_gives_it(
        int seed,
        string header,
        bool isRegister,
        string stamps
    )
    {
        var random = new Random(seed);
        var rows = FleetRows(random, $"cut-{seed}", isRegister);
        var options = new ReadOptions(Stamps: stamps == "end" ? Stamps.End : null);
        foreach (var file in Cut(random, rows))
        {
            await StoreAsync(header, file, options);
        }

        using var whole = Read(header, rows, options);
        Assert.Equal(3, whole.Meters.Count);
        foreach (var meter in whole.Meters)
        {
            Assert.Equal(Rounded(whole.ReadingsOf(meter.Id)), await StoredAsync(meter.Id));
        }
    }

    [Theory]
    [InlineData(4, 60, false, null)]
    [InlineData(4, 60, true, null)]
    [InlineData(4, 30, false, null)]
    [InlineData(5, 45, true, null)]
    [InlineData(12, 60, false, null)]
    [InlineData(4, 60, false, 15)]
    [InlineData(4, 120, false, 15)]
    public async Task Evenly_spaced_late_rows_take_nothing_from_the_quarter_hours_between(
        int count,
        int minutesApart,
        bool comeFirst,
        int? interval
    )
    {
        var id = $"spaced-{count}-{minutesApart}-{comeFirst}-{interval}";
        var rows = Series(id, Start, 900, 288, at => 0.25 + (at % 7 * 0.01));
        var late = Enumerable.Range(0, count).Select(at => rows[120 + (at * minutesApart / 15)]).ToList();
        var rest = rows.Except(late).ToList();

        foreach (var file in comeFirst ? [late, rest] : (List<Line>[])[rest, late])
        {
            await StoreAsync(Amounts, file, new ReadOptions { IntervalSeconds = interval * 60 });
        }

        using var whole = Read(Amounts, rows, new ReadOptions());
        Assert.Equal(Rounded(whole.ReadingsOf(id)), await StoredAsync(id));
    }

    [Fact]
    public void The_verbs_join_such_files_alike()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var header = seed % 3 == 2 ? Totals : Amounts;
            var rows = FleetRows(random, "joined", isRegister: seed % 3 > 0);
            var files = Cut(random, rows).ConvertAll(file => Read(header, file, ReadOptions.None));
            using var whole = Read(header, rows, ReadOptions.None);
            foreach (var id in whole.Meters.Select(meter => meter.Id))
            {
                var holding = files.Index().Where(file => file.Item.Meters.Any(meter => meter.Id == id));
                var joined = ReadingStack.Join(
                    [.. holding.Select(file => (file.Index, file.Item.ContentOf(id)))],
                    (_, _) => { }
                );
                Assert.True(Rounded(whole.ReadingsOf(id)).SequenceEqual(Rounded(joined)), $"Seed {seed}, {id}");
            }

            files.ForEach(file => file.Dispose());
        }
    }

    [Theory]
    [InlineData("0123")]
    [InlineData("3210")]
    [InlineData("0231")]
    public async Task Single_rows_take_the_interval_of_their_meter_even_after_months_of_silence(string order)
    {
        var id = $"single-{order}";
        await StoreAsync(Amounts, Series(id, Start, 900, 96, at => 1 + (at % 3)));
        var later = Start + (100L * UnixTime.Day);
        foreach (var quarter in order.Select(digit => digit - '0'))
        {
            await StoreAsync(Amounts, [new Line(id, later + (quarter * 900), quarter + 1)]);
            Assert.All(await StoredAsync(id), reading => Assert.Equal(900, reading.Seconds));
        }

        Assert.Equal([1, 2, 3, 4], (await StoredAsync(id))[96..].Select(reading => reading.ImportKwh));
    }

    [Theory]
    [InlineData(900, 3600)]
    [InlineData(3600, 900)]
    public async Task A_meter_that_sends_single_rows_can_change_its_interval(int before, int after)
    {
        var id = $"changed-{before}";
        await StoreAsync(Amounts, Series(id, Start, before, UnixTime.Day / before, at => 1 + (at % 3)));
        foreach (var row in Series(id, Start + UnixTime.Day, after, 14, at => 1 + (at % 2)))
        {
            await StoreAsync(Amounts, [row]);
        }

        Assert.Equal(
            Enumerable.Repeat(after, 14),
            (await StoredAsync(id))[(UnixTime.Day / before)..].Select(reading => reading.Seconds)
        );
    }

    [Fact]
    public async Task The_interval_option_settles_a_new_meters_single_row()
    {
        await StoreAsync(
            Amounts,
            [new Line("told", Start, 2)],
            new ReadOptions(Unit: Unit.KilowattHour, IntervalSeconds: 300)
        );

        Assert.Equal([new Reading(Start, 300, 2)], await StoredAsync("told"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_register_sent_by_the_day_loses_no_interval_when_days_come_late_or_twice(bool restartsDaily)
    {
        var id = $"daily-{restartsDaily}";
        static double Used(int at) => 0.25 * (1 + (at % 5));
        double Total(int at) =>
            restartsDaily
                ? Enumerable.Range(at / 96 * 96, (at % 96) + 1).Sum(Used)
                : 5000 + Enumerable.Range(0, at + 1).Sum(Used);
        var days = Series(id, Start + 900, 900, 96 * 12, Total).Chunk(96).ToList();

        foreach (var day in (int[])[0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 2, 4, 11])
        {
            await StoreAsync(Totals, days[day]);
        }

        Assert.Equal(
            Enumerable.Range(1, (96 * 12) - 1).Select(at => new Reading(Start + (at * 900), 900, Used(at))),
            await StoredAsync(id)
        );
    }

    [Theory]
    [InlineData(Amounts)]
    [InlineData(Totals)]
    public async Task Deleted_readings_come_back_with_a_new_upload_but_not_with_an_earlier_one(string header)
    {
        var id = $"deleted-{header.Length}";
        var rows = Series(id, Start, 3600, 24 * 40, at => header == Totals ? 900 + (2 * at) + (at % 2) : 1 + (at % 3));
        var first = await StoreAsync(header, rows);
        var all = await StoredAsync(id);
        var deletion = new ReadingDeletion(Start + UnixTime.Day, Start + (35L * UnixTime.Day), ++_stamp);
        var outside = all.FindAll(reading => reading.Start < deletion.From || reading.Start >= deletion.To);

        await ReadingRemoval.DeleteAsync((await _fleet.FindAsync(id, default)).Cohort, id, deletion, default);
        Assert.Equal(outside, await StoredAsync(id));

        await StoreAsync(header, rows, stamp: first);
        Assert.Equal(outside, await StoredAsync(id));

        await StoreAsync(header, rows);
        Assert.Equal(all, await StoredAsync(id));
    }

    [Fact]
    public async Task A_future_reading_that_format_version_1_stored_no_longer_ends_the_history()
    {
        var stamp = DateTimeOffset.FromUnixTimeSeconds(Start + UnixTime.Hour).UtcTicks;
        Reading[] readings = [new(Start, 3600, 1), new(Start + (60L * UnixTime.Day), 3600, 1)];
        var record = new MeterRecord("pinned")
        {
            Months = Array.ConvertAll(readings, each => new MonthSummary(
                ReadingMonth.Of(each.Start),
                1,
                each.Start,
                each.End,
                each.End
            )),
            Fit = new FitState(readings[1].End, ""),
        };
        var months = readings.Select(each =>
            (ReadingMonth.Of(each.Start), ReadingMonth.Empty.Merge([each], stamp).Encode())
        );
        var cohort = _fleet.Cohort(99);
        await cohort.WriteAsync([new MeterChange(null, record) { Months = [.. months] }], default);

        var meter = Assert
            .Single(await FutureReadings.SetAsideAsync(cohort, await cohort.MetersAsync(default), default))
            .Value;

        Assert.Equal(readings[0].End, meter.HistoryEnd());
        Assert.True(meter.Fit.Outdated);
        Assert.Equal(readings, (await cohort.ReadingsAsync([meter], _ => (0, long.MaxValue), default))(meter));
    }

    [Fact]
    public void A_month_with_no_room_for_its_totals_keeps_its_readings()
    {
        var random = new Random(1);
        var channel = RawChannel.Of(new Channel(Direction.Import, Unit.KilowattHour), Accumulation.Register, false);
        var minutes = Enumerable.Range(0, 31 * 24 * 60).Select(at => Start + (at * 60)).ToList();
        var derived = StoredReadings.Of([
            .. minutes.Select(time => new StampedReading(new(time, 60, random.NextDouble(), random.NextDouble()), 1)),
        ]);
        var month = new ReadingMonth(
            StoredReadings.Empty,
            derived,
            [.. minutes.Select(time => new RawValue(channel, time, 60, Math.Sqrt(time), 1))]
        );

        var data = month.Encode();

        Assert.InRange(data.Length, 1, TableLimits.RowBytes);
        Assert.Equal(derived.Import, ReadingMonth.DecodeReadings(data).Import);
        Assert.Equal(month.Raw[^1], ReadingMonth.Decode(data).Raw[^1]);
    }

    private static List<Line> Series(string id, long start, int step, int count, Func<int, double> value) =>
        [.. Enumerable.Range(0, count).Select(at => new Line(id, start + ((long)at * step), value(at)))];

    /// <summary>Three meters of different intervals, across the turn of a month.</summary>
    private static List<Line> FleetRows(Random random, string prefix, bool isRegister)
    {
        var rows = new List<Line>();
        foreach (var step in (int[])[900, 1800, 3600])
        {
            var total = random.Next(2000, 40_000) * 1.0;
            double Next(int _) => isRegister ? total += random.Next(50, 900) / 1000.0 : random.Next(50, 900) / 1000.0;
            rows.AddRange(Series($"{prefix}-{step}", Start + (2 * UnixTime.Day) - (30 * step), step, 60, Next));
        }

        return rows;
    }

    /// <summary>Cuts by meter and by time, down to single rows, and shuffles the files.</summary>
    private static List<Line[]> Cut(Random random, List<Line> rows)
    {
        var files = new List<Line[]>();
        void Divide(Line[] part)
        {
            if (part.Length == 1 || random.Next(part.Length + 3) < 2)
            {
                files.Add(part);
                return;
            }

            Line[] ordered =
                random.Next(2) == 0
                    ? [.. part.OrderBy(row => row.Time)]
                    : [.. part.OrderBy(row => row.Id).ThenBy(row => row.Time)];
            var cut = random.Next(1, part.Length);
            Divide(ordered[..cut]);
            Divide(ordered[cut..]);
        }

        Divide([.. rows]);
        return [.. files.OrderBy(_ => random.Next())];
    }

    private static ReadingsFile Read(string header, IEnumerable<Line> rows, ReadOptions options)
    {
        var lines = rows.Select(row =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"{row.Id},{UnixTime.Format(row.Time)},{Math.Round(row.Value, 3)}"
            )
        );
        var result = ReadingsFile.Read(
            new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', [header, .. lines]))),
            "part.csv",
            options
        );
        Assert.False(result.IsRefused, result.Refusal?.Message);
        return result.Value;
    }

    private static List<Reading> Rounded(IEnumerable<Reading> readings) =>
        [.. readings.Select(reading => reading with { ImportKwh = Math.Round(reading.ImportKwh, 6) })];

    /// <returns>The upload's stamp.</returns>
    private async Task<long> StoreAsync(
        string header,
        IEnumerable<Line> rows,
        ReadOptions options = null,
        long? stamp = null
    )
    {
        using var file = Read(header, rows, options ?? ReadOptions.None);
        var contents = file.Meters.ToDictionary(meter => meter.Id, meter => file.ContentOf(meter.Id));
        var entries = await _directory.RegisterAsync(contents.Keys, null, default);
        stamp ??= ++_stamp;
        await new ReadingWriter(_directory, stamp.Value, null).WriteAsync(
            _fleet.Cohort(entries[0].Cohort),
            contents,
            default
        );
        return stamp.Value;
    }

    private async Task<List<Reading>> StoredAsync(string id)
    {
        var (cohort, meter) = await _fleet.FindAsync(id, default);
        return Rounded((await cohort.ReadingsAsync([meter], _ => (0, long.MaxValue), default))(meter));
    }

    private sealed record Line(string Id, long Time, double Value);
}
