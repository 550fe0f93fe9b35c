using System.IO.Compression;

namespace LoadForecast.Cli.Tests.Files;

/// <summary>With a heap of 512 MiB, a file is read or else refused with the limit named.</summary>
[Trait("Category", "Slow")]
public sealed class SmallHeapTests : IDisposable
{
    private const string MemoryLimit = "536,870,912 bytes of memory";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_Parquet_row_group_of_millions_of_rows_is_read()
    {
        var result = await RunAsync("inspect", await LargeFiles.ParquetAsync(_folder.PathTo("a"), 3_900_000), "--json");

        Assert.Equal(0, result.ExitCode);
        Assert.Equal(3900, result.Output.AsSpan().Count("\"readings\": 1000,"));
    }

    [Fact]
    public async Task A_long_text_in_a_Parquet_dictionary_is_not_copied_for_each_row()
    {
        var file = await LargeFiles.ParquetAsync(_folder.PathTo("a"), 50_000, _ => new string('x', 10_000));

        var result = await RunAsync("inspect", file, "--json");

        Assert.Equal(50, result.Output.AsSpan().Count("\"readings\": 1000,"));
    }

    [Fact]
    public async Task A_Parquet_dictionary_that_does_not_fit_is_refused()
    {
        var file = await LargeFiles.ParquetAsync(_folder.PathTo("a"), 200_000, row => $"{row / 2}".PadRight(1200, 'x'));

        AssertRefused(MemoryLimit, await RunAsync("inspect", file));
    }

    [Fact]
    public async Task A_workbook_with_a_huge_cell_is_refused()
    {
        var file = LargeFiles.Workbook(_folder.PathTo("a"), new string('x', 60 << 20), [], CompressionLevel.Optimal);

        AssertRefused("4,194,304 characters in a row", await RunAsync("inspect", file));
    }

    [Fact]
    public async Task A_workbook_whose_shared_text_does_not_fit_is_refused()
    {
        var texts = Enumerable.Range(0, 5_400_000).Select(number => $"{number}");
        var file = LargeFiles.Workbook(_folder.PathTo("a"), "", texts, CompressionLevel.Fastest);

        AssertRefused(MemoryLimit, await RunAsync("inspect", file));
    }

    [Fact]
    public async Task The_most_events_that_a_file_may_have_are_read()
    {
        var events = LargeFiles.Events(_folder.PathTo("events.csv"), 2_000_000);
        var readings = _folder.Write("a.csv", "meter_id,timestamp,kwh\na,2024-01-01T00:00Z,1\na,2024-01-01T01:00Z,1\n");

        var result = await RunAsync("forecast", readings, "--events", events);

        Assert.Equal(0, result.ExitCode);
        Assert.Equal(25, result.Output.AsSpan().Count('\n'));
    }

    private static Task<ToolResult> RunAsync(params string[] arguments) =>
        Tool.RunAsync(new() { ["DOTNET_GCHeapHardLimit"] = "0x20000000" }, arguments);

    private static void AssertRefused(string limit, ToolResult result)
    {
        Assert.Equal(1, result.ExitCode);
        Assert.Contains(limit, result.Error);
        Assert.Contains("[limit-exceeded]", result.Error);
    }
}
