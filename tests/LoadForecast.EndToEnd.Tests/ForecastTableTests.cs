using Parquet;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>The readings end at 15:00, so the first day of each forecast has 9 hours.</summary>
public sealed class ForecastTableTests : IAsyncLifetime
{
    private const string Days = "resolution=day&hours=33&quantiles=0.05";
    private const string Columns = "origin,timestamp,model,mean_kwh,p10_kwh,p50_kwh,p90_kwh,hours,p5_kwh";

    private TestService _service;

    public async ValueTask InitializeAsync()
    {
        _service = await TestService.StartAsync();
        await _service.Api.IngestAsync("readings", Files.Header + Files.Rows("home", 0, 10.625, Files.Home(1)));
    }

    [Fact]
    public async Task Every_CSV_says_how_many_hours_a_day_covers()
    {
        (string Path, string Id)[] routes =
        [
            ("meters/home/forecast", "meter_id"),
            ("groups/all/forecast", "group"),
            ("forecasts", "meter_id"),
        ];
        foreach (var (path, id) in routes)
        {
            var lines = (await _service.Api.TextAsync($"{path}?{Days}")).TrimEnd().Split('\n');

            Assert.Equal($"{id},{Columns}", lines[0]);
            Assert.Equal(["9", "24"], lines[1..].Select(line => line.Split(',')[8]));
        }
    }

    [Fact]
    public async Task Parquet_says_how_many_hours_a_day_covers()
    {
        var cancel = TestContext.Current.CancellationToken;
        using var reply = await _service.Api.SendAsync("GET", $"forecasts?format=parquet&{Days}");
        using var file = new MemoryStream(await reply.Content.ReadAsByteArrayAsync(cancel));

        await using var reader = await ParquetReader.CreateAsync(file, cancellationToken: cancel);
        var fields = reader.Schema.DataFields;
        Assert.Equal($"meter_id,{Columns}", string.Join(',', fields.Select(field => field.Name)));

        using var group = reader.OpenRowGroupReader(0);
        var hours = new int[group.RowCount];
        await group.ReadAsync<int>(fields[8], hours, cancellationToken: cancel);
        Assert.Equal([9, 24], hours);
    }

    public ValueTask DisposeAsync() => _service.DisposeAsync();
}
