using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats;

/// <summary>Where a meter's id came from.</summary>
internal enum IdSource
{
    File,
    Option,
    FileName,

    /// <summary>The file's, but rounded by a spreadsheet, so that other meters may share it.</summary>
    Damaged,

    /// <summary>The file's, but one that other homes' files may use too, such as usage point 1.</summary>
    Generic,
}

/// <summary>What a file holds for one meter.</summary>
/// <param name="Readings">The intervals with an import value.</param>
/// <param name="FirstStart">The start of the first of them (of export, if there is no import), in Unix seconds.</param>
internal sealed record MeterSummary(
    string Id,
    IdSource IdSource,
    int Readings,
    double ImportKwh,
    double ExportKwh,
    long FirstStart,
    long LastStart
)
{
    /// <summary>The length of its shortest interval.</summary>
    public int ShortestSeconds { get; init; } = int.MaxValue;

    /// <summary>Whether the same id in another file can be taken for the same meter.</summary>
    public bool IdIsTrusted => IdSource is IdSource.File or IdSource.Option;

    /// <summary>For a meter whose values give no reading by themselves, as one row of a register does not.</summary>
    public static MeterSummary WithoutReadings(string id, IdSource source, long time) =>
        new(id, source, Readings: 0, ImportKwh: 0, ExportKwh: 0, FirstStart: time, LastStart: time);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static MeterSummary Of(string id, IdSource source, Reading[] readings)
    {
        var import = 0.0;
        var export = 0.0;
        var first = readings[0].Start;
        var last = readings[^1].Start;
        var count = 0;
        var shortest = int.MaxValue;
        foreach (var reading in readings)
        {
            shortest = Math.Min(shortest, reading.Seconds);
            export += reading.HasExport ? reading.ExportKwh : 0;
            if (reading.HasImport)
            {
                import += reading.ImportKwh;
                first = count++ == 0 ? reading.Start : first;
                last = reading.Start;
            }
        }

        return new(id, source, count, import, export, first, last) { ShortestSeconds = shortest };
    }
}
