using Azure.Data.Tables;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Tests;

public sealed class FleetTests : IClassFixture<AzuriteFixture>
{
    private const long Start = 1_709_251_200;

    private readonly string _connection;
    private readonly MeterDirectory _directory;
    private readonly Fleet _fleet;

    public FleetTests(AzuriteFixture azurite)
    {
        (_connection, _directory) = (azurite.ConnectionString, new MeterDirectory(azurite.Account));
        _fleet = new Fleet(azurite.Account, _directory);
    }

    [Fact]
    public async Task Meters_registered_at_once_by_several_uploads_get_one_place_each()
    {
        var before = await _directory.CountsAsync(default);
        string[] Ids(int from) => [.. Enumerable.Range(from, 300).Select(number => $"many-{number}")];

        var entries = await Task.WhenAll(
            new[] { 0, 100, 200 }.Select(from => _directory.RegisterAsync(Ids(from), $"{from}", default))
        );

        Assert.All(entries, some => Assert.Equal(300, some.Count));
        var distinct = entries.SelectMany(some => some).Distinct().ToList();
        Assert.Equal(500, distinct.Count);
        Assert.All(distinct.CountBy(entry => entry.Cohort), cohort =>
            Assert.InRange(cohort.Value, 1, MeterDirectory.CohortSize)
        );
        Assert.Equal(before.Meters + 500, (await _directory.CountsAsync(default)).Meters);
        Assert.Equal(
            10,
            (
                await _directory.FindAsync(
                    [.. Enumerable.Range(1, 10).Select(at => $"many-{at * 49}"), "nobody"],
                    default
                )
            ).Count
        );
    }

    [Fact]
    public async Task A_slow_fit_does_not_overwrite_a_meter_that_has_new_readings()
    {
        var cohort = await WriteAsync("slow", 1, [new(Start, 3600, 1)]);
        var seen = await cohort.MeterAsync("slow", default);
        await WriteAsync("slow", 2, [new(Start + 3600, 3600, 2)]);

        var overtaken = await cohort.WriteAsync([new MeterChange(seen, seen.Value) { Fit = [1] }], default);

        Assert.Single(overtaken);
        Assert.Empty(await cohort.FitRowsAsync(["slow"], default));
        Assert.Equal(Start + 7200, (await cohort.MeterAsync("slow", default)).Value.End());
    }

    [Fact]
    public async Task Ten_years_are_stored_whole_and_erased_whole_and_only_a_later_upload_brings_the_meter_back()
    {
        Reading[] readings =
        [
            .. Enumerable.Range(0, 3653).Select(day => new Reading(Start + (day * 86_400L), 3600, day / 8.0)),
        ];
        var cohort = await WriteAsync("decade", 10, readings);
        var seen = await cohort.MeterAsync("decade", default);
        Assert.Equal(
            readings,
            (await cohort.ReadingsAsync([seen.Value], _ => (0, long.MaxValue), default))(seen.Value)
        );

        var entry = await _directory.FindAsync("decade", default);
        await _directory.NoteErasureAsync([entry.Id], 20, default);
        await _fleet.EraseAsync(entry, default);
        await _fleet.ForgetAsync(entry, default);
        await cohort.WriteAsync([new MeterChange(seen, seen.Value) { Fit = [1], Forecast = [1] }], default);
        await new ReadingWriter(_directory, 15, null).WriteAsync(cohort, Upload("decade", readings[..1]), default);

        foreach (var table in (string[])[StorageNames.CohortsTable, StorageNames.DirectoryTable])
        {
            Assert.DoesNotContain(new TableClient(_connection, table).Query<TableEntity>(), row =>
                row.RowKey.EndsWith(RowKeys.Of("decade"), StringComparison.Ordinal)
            );
        }

        await new ReadingWriter(_directory, 25, null).WriteAsync(cohort, Upload("decade", readings[..1]), default);
        Assert.Single((await _fleet.FindAsync("decade", default)).Record.Months);
    }

    [Fact]
    public async Task The_later_statement_of_an_attribute_wins_and_group_lists_follow()
    {
        Task DescribeAsync(long stamp, Dictionary<MeterField, string?> fields) =>
            _fleet.DescribeAsync(
                new Dictionary<string, Dictionary<MeterField, string?>> { ["moved"] = fields },
                stamp,
                _ => true,
                default
            );

        await DescribeAsync(100, new() { [MeterField.Group] = "first" });
        await DescribeAsync(300, new() { [MeterField.Group] = "third" });
        await DescribeAsync(200, new() { [MeterField.Group] = "second", [MeterField.Segment] = "flats" });

        Assert.Equal(
            new MeterInfo("moved", "third", "flats"),
            Assert.Single(await _fleet.ListAsync("third", default).ToListAsync()).Record.Info() with
            {
                Memberships = null,
            }
        );
        Assert.Empty(
            await _fleet.ListAsync("first", default).Concat(_fleet.ListAsync("second", default)).ToListAsync()
        );
    }

    private static Dictionary<string, AssembledMeter> Upload(string id, Reading[] readings) =>
        new() { [id] = new AssembledMeter(readings, []) };

    private async Task<Cohort> WriteAsync(string id, long stamp, Reading[] readings)
    {
        var cohort = _fleet.Cohort((await _directory.RegisterAsync([id], null, default))[0].Cohort);
        await new ReadingWriter(_directory, stamp, null).WriteAsync(cohort, Upload(id, readings), default);
        return cohort;
    }
}
