using LoadForecast.Client;

namespace LoadForecast.Cli.Service;

/// <summary>Waits for uploads and then for their forecasts, telling of each on standard error.</summary>
internal static class UploadWatch
{
    /// <returns>Whether all went well.</returns>
    public static async Task<bool> WaitAsync(
        LoadForecastClient client,
        IEnumerable<string> uploads,
        CancellationToken cancel
    )
    {
        var allTaken = true;
        foreach (var id in uploads)
        {
            allTaken &= Report(await client.WaitForUploadAsync(id, cancel));
        }

        var status = await client.WaitForForecastsAsync(new OccasionalProgress<ServiceStatus>(Describe), cancel);
        await Console.Error.WriteLineAsync(Describe(status));
        foreach (var failure in status.Failures)
        {
            await Console.Error.WriteLineAsync($"error: {failure.Stage} {failure.Subject} failed: {failure.Reason}");
        }

        return allTaken && status.Failed == 0;
    }

    private static string Describe(ServiceStatus status)
    {
        var pending = status.Pending > 0 ? $"; {status.Pending} batch(es) pending" : "";
        return $"{status.Forecasts} of {status.Meters} meters have a forecast{pending}.";
    }

    private static bool Report(Upload upload)
    {
        foreach (var warning in upload.Warnings)
        {
            Console.Error.WriteLine($"warning: {upload.Name}: {warning.Message}");
        }

        var isTaken = upload.State == "ingested";
        Console.Error.WriteLine(
            isTaken
                ? $"{upload.Name}: ingested {upload.Rows:N0} rows of {upload.Kind}"
                : $"error: {upload.Name} was {upload.State}: {upload.Reason?.Message}"
        );
        return isTaken;
    }
}
