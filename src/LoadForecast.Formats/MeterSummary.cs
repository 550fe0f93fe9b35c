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
    /// <summary>Whether the same id in another file can be taken for the same meter.</summary>
    public bool IdIsTrusted => IdSource is IdSource.File or IdSource.Option;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static MeterSummary Of(string id, IdSource source, Reading[] readings)
    {
        double import = 0,
            export = 0;
        long first = readings[0].Start,
            last = readings[^1].Start;
        var count = 0;
        foreach (var reading in readings)
        {
            export += reading.HasExport ? reading.ExportKwh : 0;
            if (reading.HasImport)
            {
                import += reading.ImportKwh;
                first = count++ == 0 ? reading.Start : first;
                last = reading.Start;
            }
        }

        return new(id, source, count, import, export, first, last);
    }
}
