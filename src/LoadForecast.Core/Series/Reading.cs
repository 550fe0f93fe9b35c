using System.Runtime.InteropServices;

namespace LoadForecast.Core.Series;

/// <summary>The energy through one meter in one interval.</summary>
/// <param name="Start">The interval's start, included, in Unix seconds.</param>
/// <param name="Seconds">The interval's length.</param>
/// <param name="ImportKwh">Energy taken from the grid: never negative, and NaN where it was not read.</param>
/// <param name="ExportKwh">Energy sent to the grid: never negative, and NaN where it was not read.</param>
// The automatic layout puts the flag into the padding after Seconds.
[StructLayout(LayoutKind.Auto)]
internal readonly record struct Reading(long Start, int Seconds, double ImportKwh, double ExportKwh = double.NaN)
{
    /// <summary>Whether any of it was estimated or substituted, and not measured.</summary>
    public bool IsEstimated { get; init; }

    /// <summary>The interval's end, excluded, in Unix seconds.</summary>
    public long End => Start + Seconds;

    public bool HasImport => !double.IsNaN(ImportKwh);

    public bool HasExport => !double.IsNaN(ExportKwh);

    /// <summary>Import less any export.</summary>
    public double NetKwh => HasExport ? ImportKwh - ExportKwh : ImportKwh;
}
