using LoadForecast.Formats.Containers;

namespace LoadForecast.Formats.Tables;

/// <summary>The columns that say where a meter or a group is, in decimal degrees.</summary>
internal sealed class PlaceColumns(Sheet sheet)
{
    public Column? Latitude { get; } = ContextTable.Take(sheet, "latitude", "lat");

    public Column? Longitude { get; } = ContextTable.Take(sheet, "longitude", "lon", "lng");

    public (double? Latitude, double? Longitude) Read(RowReader row) =>
        (
            ContextNumber.Read(row, Latitude, -90, 90, "a latitude from -90 to 90"),
            ContextNumber.Read(row, Longitude, -180, 180, "a longitude from -180 to 180")
        );
}
