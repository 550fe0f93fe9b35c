namespace LoadForecast.Formats.Values;

/// <summary>Adds warnings about one series, such as "Meter 007", to a file's log.</summary>
internal readonly struct SeriesWarnings(string subject, WarningLog log)
{
    public static SeriesWarnings OfMeter(string id, WarningLog log) => new($"Meter {id}", log);

    public void Add(string code, string message) => log.Add(code, $"{subject}: {message}");
}
