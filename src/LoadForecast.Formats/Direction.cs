namespace LoadForecast.Formats;

/// <summary>Which way energy flows. The numbers are stored.</summary>
internal enum Direction
{
    Import,
    Export,

    /// <summary>Import less export; used only where a meter has no import.</summary>
    Net,

    /// <summary>Taken for export only where a meter has no other.</summary>
    Generation,
}
