using System.Collections.Immutable;
using LoadForecast.Core.Series;

namespace LoadForecast.Storage.Meters;

/// <summary>What a user can say about a meter. The names are stored.</summary>
internal enum MeterField
{
    Group,
    Segment,
    TimeZone,
    Holidays,
    Model,
}

/// <summary>An attribute's value, null once cleared, and the stamp of the upload or request that set it.</summary>
internal sealed record StampedText(string? Value, long Stamp);

/// <summary>Merges attributes field by field, so that the later statement wins whichever is stored first.</summary>
internal static class MeterAttributes
{
    public static ImmutableSortedDictionary<MeterField, StampedText> Merge(
        ImmutableSortedDictionary<MeterField, StampedText> stored,
        IEnumerable<KeyValuePair<MeterField, string?>> stated,
        long stamp
    ) =>
        stored.SetItems(
            stated
                .Where(field => !(stored.GetValueOrDefault(field.Key)?.Stamp > stamp))
                .Select(field => KeyValuePair.Create(field.Key, new StampedText(field.Value, stamp)))
        );

    public static Dictionary<MeterField, string?> Of(MeterInfo meter) =>
        new()
        {
            [MeterField.Group] = meter.Group,
            [MeterField.Segment] = meter.Segment,
            [MeterField.TimeZone] = meter.TimeZone,
            [MeterField.Holidays] = meter.Holidays,
            [MeterField.Model] = meter.Model,
        };
}
