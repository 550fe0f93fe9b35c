using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Series;

/// <summary>Joins what several files hold for one meter, as the service does: the later file wins.</summary>
internal static class ReadingStack
{
    /// <param name="files">Each file's place in the order of files, and its content; the earliest first.</param>
    /// <param name="onConflict">Gets a file's place, and how many intervals it gave another value.</param>
    public static Reading[] Join(IReadOnlyList<(int Place, AssembledMeter Content)> files, Action<int, int> onConflict)
    {
        if (files is [var only])
        {
            return only.Content.Readings;
        }

        var given = files
            .Where(file => file.Content.RawValues.Length == 0)
            .Select(file => new Layer(file.Place, file.Content.Readings))
            .ToList();
        var raw = files
            .SelectMany(file => file.Content.RawValues, (file, value) => value with { Stamp = file.Place })
            .ToList();
        if (raw.Count == 0)
        {
            return Overlay(given, onConflict);
        }

        var derived = RawSeries
            .Of(raw, known: Overlay(given, onConflict: null))
            .Readings.GroupBy(each => each.Stamp, each => each.Reading)
            .Select(file => new Layer((int)file.Key, [.. file]));
        return Overlay(given.Concat(derived).OrderBy(layer => layer.Place), onConflict);
    }

    private static Reading[] Overlay(IEnumerable<Layer> layers, Action<int, int>? onConflict)
    {
        Reading[] joined = [];
        foreach (var layer in layers)
        {
            joined = ReadingOverlay.Apply(joined, layer.Readings, out var changed);
            onConflict?.Invoke(layer.Place, changed);
        }

        return joined;
    }

    private sealed record Layer(int Place, Reading[] Readings);
}
