using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;

namespace LoadForecast.Cli.Files;

/// <summary>What <c>inspect</c> shows of each meter in a meters file.</summary>
internal static class MeterFields
{
    private static readonly Field[] All =
    [
        new("id", meter => meter.Id),
        new("group", meter => meter.Group),
        new("segment", meter => meter.Segment),
        new("timeZone", meter => meter.TimeZone),
        new("holidays", meter => meter.Holidays),
        new("model", meter => meter.Model),
        new("activeFrom", meter => TimeOf(meter.ActiveFrom), MeterColumns.ActiveFrom),
        new("activeTo", meter => TimeOf(meter.ActiveTo), MeterColumns.ActiveTo),
        new("latitude", meter => meter.Latitude, MeterColumns.Latitude),
        new("longitude", meter => meter.Longitude, MeterColumns.Longitude),
        new("role", MeterRoles.Of, MeterColumns.Role),
        new("validFrom", meter => TimeOf(meter.Memberships?[^1].Since), MeterColumns.ValidFrom),
    ];

    public static Field[] Of(MeterColumns inFile) =>
        Array.FindAll(All, field => field.OnlyWith is not { } column || inFile.HasFlag(column));

    public static string? TimeOf(long? unixSeconds) => unixSeconds is { } time ? UnixTime.Format(time) : null;

    /// <param name="OnlyWith">The column that a file must have; null for a field that is always shown.</param>
    internal sealed record Field(string Name, Func<MeterInfo, object?> ValueOf, MeterColumns? OnlyWith = null);
}
