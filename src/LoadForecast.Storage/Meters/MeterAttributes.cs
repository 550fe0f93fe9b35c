using System.Globalization;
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
    ActiveFrom,
    ActiveTo,
    Latitude,
    Longitude,
    Role,

    /// <summary>Dates the <see cref="Group"/> that is stated with it. It is not kept as an attribute.</summary>
    ValidFrom,
}

/// <summary>An attribute's value, null once cleared, and the stamp of the upload or request that set it.</summary>
internal sealed record StampedText(string? Value, long Stamp)
{
    /// <summary>For a group, when it holds from, in Unix seconds. Null where that was not stated.</summary>
    public long? From { get; init; }
}

/// <summary>A meter's attributes as they are stored: text, with instants in ISO 8601.</summary>
internal static class MeterAttributes
{
    /// <summary>Merges field by field, so that the later statement wins whichever is stored first.</summary>
    public static MeterRecord Merge(MeterRecord meter, IReadOnlyDictionary<MeterField, string?> stated, long stamp)
    {
        long? from = UnixTime.TryParse(stated.GetValueOrDefault(MeterField.ValidFrom), out var time) ? time : null;
        var newer = stated
            .Where(field => field.Key != MeterField.ValidFrom)
            .Where(field => !(meter.Attributes.GetValueOrDefault(field.Key)?.Stamp > stamp))
            .Select(field => KeyValuePair.Create(field.Key, new StampedText(field.Value, stamp)));
        var merged = meter with { Attributes = meter.Attributes.SetItems(newer) };
        return stated.TryGetValue(MeterField.Group, out var group)
            ? merged with
            {
                GroupStatements = GroupHistory.With(
                    GroupStatementsOf(meter),
                    new StampedText(group, stamp) { From = from }
                ),
            }
            : merged;
    }

    public static MeterInfo InfoOf(MeterRecord meter)
    {
        string? Text(MeterField field) => meter.Attributes.GetValueOrDefault(field)?.Value;
        long? Time(MeterField field) => Text(field) is { } text && UnixTime.TryParse(text, out var time) ? time : null;

        return new MeterInfo(
            meter.Id,
            Text(MeterField.Group),
            Text(MeterField.Segment),
            Text(MeterField.TimeZone),
            Text(MeterField.Holidays),
            Text(MeterField.Model),
            Time(MeterField.ActiveFrom),
            Time(MeterField.ActiveTo),
            Degrees(Text(MeterField.Latitude)),
            Degrees(Text(MeterField.Longitude))
        )
        {
            IsHead = Text(MeterField.Role) == MeterRoles.Head,
            Memberships = GroupHistory.MembershipsOf(meter.GroupStatements),
        };
    }

    public static Dictionary<MeterField, string?> Of(MeterInfo meter) =>
        new()
        {
            [MeterField.Group] = meter.Group,
            [MeterField.Segment] = meter.Segment,
            [MeterField.TimeZone] = meter.TimeZone,
            [MeterField.Holidays] = meter.Holidays,
            [MeterField.Model] = meter.Model,
            [MeterField.ActiveFrom] = meter.ActiveFrom is { } from ? UnixTime.Format(from) : null,
            [MeterField.ActiveTo] = meter.ActiveTo is { } to ? UnixTime.Format(to) : null,
            [MeterField.Latitude] = meter.Latitude?.ToString(CultureInfo.InvariantCulture),
            [MeterField.Longitude] = meter.Longitude?.ToString(CultureInfo.InvariantCulture),
            [MeterField.Role] = MeterRoles.Of(meter),
        };

    /// <returns>Null unless the text is a number.</returns>
    public static double? Degrees(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var degrees) ? degrees : null;

    private static StampedText[] GroupStatementsOf(MeterRecord meter) =>
        meter.GroupStatements ?? (meter.Attributes.TryGetValue(MeterField.Group, out var only) ? [only] : []);
}
