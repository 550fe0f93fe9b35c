using System.CommandLine;
using Azure.Storage;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using LoadForecast.Cli.Reports;
using LoadForecast.Storage;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>One very large file, put straight into the inbox of <c>serve</c> with its default settings.</summary>
internal static class IngestBenchmark
{
    public static Command Create()
    {
        var megabytes = new Option<int>("--megabytes")
        {
            Description = "The file's size.",
            DefaultValueFactory = _ => 1000,
        };
        var command = new Command("ingest", "The host's time and memory for a long CSV that arrives as a blob.")
        {
            megabytes,
        };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(megabytes)));
        return command;
    }

    private static async Task RunAsync(int megabytes)
    {
        using var folder = new TempFolder();
        var file = GeneratedLongCsv.Write(folder.PathTo("readings.csv"), megabytes * 1_000_000L, byTime: true);
        await using var serve = await ServeProcess.StartWithDefaultsAsync(["--data", folder.PathTo("data")]);
        var blob = new BlobClient(await serve.LineAfterAsync("Azurite:"), StorageNames.Inbox, "readings/large.csv");
        await blob.UploadAsync(
            file.Path,
            new BlobUploadOptions
            {
                TransferOptions = new StorageTransferOptions
                {
                    InitialTransferSize = 16 << 20,
                    MaximumTransferSize = 16 << 20,
                },
            }
        );

        using var disk = new TemporaryDiskWatch(serve.ProcessId);
        var stored = await Usage.OfAsync(serve.Api, async () =>
        {
            var uploads = await Eventually.GetAsync(
                () => serve.Api.ListAsync("uploads"),
                all => all is [var one] && one.Text("state") != "pending",
                "the file",
                3600,
                500
            );
            Xunit.Assert.Equal(("ingested", file.Rows), (uploads[0].Text("state"), uploads[0].Number("readings")));
        });
        var forecast = await Usage.OfAsync(serve.Api, () => serve.Api.SettleAsync());
        TextTable.Print(
            Console.Out,
            $"{megabytes} MB, {file.Meters} meters, {file.Rows} rows",
            Usage.Header,
            [stored.Row("until ingested"), forecast.Row("then until forecast")]
        );
        Console.WriteLine($"Temporary disk at its peak: {disk.PeakBytes / 1e6:N0} MB");
    }
}
