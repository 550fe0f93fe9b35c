namespace LoadForecast.Core.Series;

/// <summary>The energy through one meter in one interval.</summary>
/// <param name="Start">The interval's start, included, in Unix seconds.</param>
/// <param name="Seconds">The interval's length.</param>
/// <param name="ImportKwh">Energy taken from the grid: never negative, and NaN where it was not read.</param>
/// <param name="ExportKwh">Energy sent to the grid: never negative, and NaN where it was not read.</param>
internal readonly record struct Reading(long Start, int Seconds, double ImportKwh, double ExportKwh = double.NaN)
{
    /// <summary>The interval's end, excluded, in Unix seconds.</summary>
    public long End => Start + Seconds;

    public bool HasImport => !double.IsNaN(ImportKwh);

    public bool HasExport => !double.IsNaN(ExportKwh);

    /// <summary>Import less any export.</summary>
    public double NetKwh => HasExport ? ImportKwh - ExportKwh : ImportKwh;
}
