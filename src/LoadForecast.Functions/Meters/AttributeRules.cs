using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Storage.Meters;
using NodaTime;

namespace LoadForecast.Functions.Meters;

/// <summary>What a meter's attributes may be.</summary>
internal static class AttributeRules
{
    /// <returns>Null if the value is sound; null itself always is.</returns>
    public static string? Problem(MeterField field, string? value) =>
        field switch
        {
            _ when value is null => null,
            _ when Identifier.Problem(value) is { } problem => $"It {problem}.",
            MeterField.TimeZone when DateTimeZoneProviders.Tzdb.GetZoneOrNull(value) is null =>
                $"'{value}' is not an IANA time zone, such as Europe/London.",
            MeterField.Holidays when !LocalCalendar.HasHolidaysFor(value) =>
                $"No holidays are known for '{value}'. Use one of {string.Join(", ", LocalCalendar.HolidayCountries)}.",
            MeterField.Model when !ModelCatalogue.IsKnown(value) =>
                $"'{value}' is not a model. Use one of {string.Join(", ", ModelCatalogue.Names)}.",
            MeterField.ActiveFrom
            or MeterField.ActiveTo
            or MeterField.ValidFrom when !UnixTime.TryParse(value, out _) =>
                $"'{value}' is not a time in ISO 8601 with Z or an offset, such as 2026-07-01T00:00:00Z.",
            MeterField.Latitude when MeterAttributes.Degrees(value) is not (>= -90 and <= 90) =>
                $"'{value}' is not a latitude from -90 to 90.",
            MeterField.Longitude when MeterAttributes.Degrees(value) is not (>= -180 and <= 180) =>
                $"'{value}' is not a longitude from -180 to 180.",
            MeterField.Role when value is not (MeterRoles.Customer or MeterRoles.Head) =>
                $"'{value}' is not a role. Use {MeterRoles.Customer} or {MeterRoles.Head}.",
            _ => null,
        };
}
