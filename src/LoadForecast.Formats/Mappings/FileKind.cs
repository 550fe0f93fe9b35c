using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Mappings;

/// <summary>A kind of file other than readings, and what a mapping may say of it.</summary>
/// <param name="Fields">The headers of its plain form, but for its time.</param>
/// <param name="Needs">A mapping must have one field from each of these sets.</param>
internal sealed record FileKind(string Name, string[] Fields, string[][] Needs, bool HasTime)
{
    /// <summary>The name of the one kind whose mappings have values in place of fields.</summary>
    public const string Readings = "readings";

    public const string InputPrefix = "input:";

    public static FileKind Meters { get; } =
        new(
            "meters",
            [
                "meter_id",
                "group",
                "segment",
                "time_zone",
                "holidays",
                "model",
                "active_from",
                "active_to",
                "latitude",
                "longitude",
                "role",
                "valid_from",
            ],
            Needs:
            [
                ["meter_id"],
            ],
            HasTime: false
        );

    public static FileKind Weather { get; } =
        new(
            "weather",
            [.. SeriesNames.Weather, "group"],
            Needs:
            [
                [SeriesNames.Temperature, SeriesNames.Irradiance],
            ],
            HasTime: true
        );

    public static FileKind Events { get; } =
        new(
            "events",
            ["strategy", "meter_id", "group"],
            Needs:
            [
                ["strategy"],
            ],
            HasTime: true
        );

    public static FileKind Network { get; } =
        new(
            "network",
            [
                "group",
                "parent",
                "capacity_kw",
                "export_capacity_kw",
                "latitude",
                "longitude",
                "capacity_kva",
                "capacity_a",
                "emergency_capacity_kw",
                "emergency_capacity_kva",
                "emergency_capacity_a",
                "power_factor",
                "voltage_kv",
                "phases",
                "months",
                "valid_from",
                "valid_to",
            ],
            Needs:
            [
                ["group"],
            ],
            HasTime: false
        );

    public static FileKind Enrolments { get; } =
        new(
            "enrolments",
            ["program", "meter_id", "start", "end"],
            Needs:
            [
                ["program"],
                ["meter_id"],
            ],
            HasTime: false
        );

    /// <summary>Its mappings also have a field for each input, such as <c>input:price</c>.</summary>
    public static FileKind Inputs { get; } = new("inputs", ["meter_id", "group"], Needs: [], HasTime: true);

    public static IReadOnlyList<FileKind> All { get; } = [Meters, Weather, Events, Network, Enrolments, Inputs];

    /// <summary>What <c>--kind</c> may be.</summary>
    public static string[] Names { get; } = [Readings, .. All.Select(kind => kind.Name)];

    /// <summary>The units that a field's column may be in. The first is that of the plain form.</summary>
    public static string[] UnitsOf(string field) =>
        field switch
        {
            SeriesNames.Temperature => ["C", "F", "K"],
            SeriesNames.Precipitation => ["mm", "in"],
            "capacity_kw" or "export_capacity_kw" or "emergency_capacity_kw" => ["kW", "MW", "W"],
            _ => [],
        };

    /// <returns>Null for a field that is no input.</returns>
    public static string? InputNamedBy(string field) =>
        field.StartsWith(InputPrefix, StringComparison.Ordinal) && field.Length > InputPrefix.Length
            ? field[InputPrefix.Length..]
            : null;

    /// <summary>Why a mapping is not one for this kind of file; null if it is.</summary>
    public string? Problem(Mapping mapping)
    {
        if (mapping.Fields is not { } fields)
        {
            return $"it is for readings, and one for {Name} has 'fields' in place of 'values'";
        }

        if (
            fields.Keys.Except(Fields).FirstOrDefault(name => this != Inputs || InputNamedBy(name) is null) is { } other
        )
        {
            return $"a file of {Name} has no field '{Refusal.Excerpt(other)}', but only {string.Join(", ", Fields)}";
        }

        if (Array.Find(Needs, needed => !needed.Any(fields.ContainsKey)) is { } lacking)
        {
            return $"for a file of {Name}, 'fields' must have {string.Join(" or ", lacking)}";
        }

        if (HasTime != mapping.Time is not null)
        {
            return $"a file of {Name} {(HasTime ? "needs" : "has no")} 'time'";
        }

        var lacksEnd = this == Events && mapping.Time!.EndStamp() is null && mapping.Time.IsRange != true;
        return lacksEnd ? "a file of events needs 'time.endColumns'" : null;
    }
}
