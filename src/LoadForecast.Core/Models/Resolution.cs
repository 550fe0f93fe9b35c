using System.Text.Json.Serialization;

namespace LoadForecast.Core.Models;

/// <summary>The length of a forecast's periods.</summary>
internal enum Resolution
{
    Hour,

    /// <summary>01:00 to 06:00, to 10:00, to 17:00 and to 01:00, local time.</summary>
    Daypart,
    Day,

    [JsonStringEnumMemberName("5min")]
    FiveMinutes,

    [JsonStringEnumMemberName("15min")]
    FifteenMinutes,

    [JsonStringEnumMemberName("30min")]
    ThirtyMinutes,
}

internal static class Resolutions
{
    /// <summary>By the names that options and requests use.</summary>
    public static IReadOnlyDictionary<string, Resolution> ByName { get; } =
        new Dictionary<string, Resolution>(StringComparer.OrdinalIgnoreCase)
        {
            ["5min"] = Resolution.FiveMinutes,
            ["15min"] = Resolution.FifteenMinutes,
            ["30min"] = Resolution.ThirtyMinutes,
            ["hour"] = Resolution.Hour,
            ["daypart"] = Resolution.Daypart,
            ["day"] = Resolution.Day,
        };

    /// <summary>1 for an hour and for longer periods.</summary>
    public static int PartsPerHour(this Resolution resolution) =>
        resolution switch
        {
            Resolution.FiveMinutes => 12,
            Resolution.FifteenMinutes => 4,
            Resolution.ThirtyMinutes => 2,
            _ => 1,
        };
}
