using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using LoadForecast.Formats.Containers;

namespace LoadForecast.Formats.Mappings;

/// <summary>Mappings as the JSON that users write. A mistake is refused with its place.</summary>
internal static class MappingJson
{
    public const int MostBytes = 64 << 10;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        NumberHandling = JsonNumberHandling.Strict,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    public static string Write(Mapping mapping) => JsonSerializer.Serialize(mapping, Options);

    public static ReadResult<Mapping> Parse(string json) =>
        ReadResult.Of(() =>
        {
            Require(json.Length <= MostBytes, $"it is over {MostBytes >> 10} KiB");
            var mapping = Deserialize(json);
            Check(mapping);
            Check(mapping.Time);
            Array.ForEach(mapping.Values, value => Check(value, mapping));
            return mapping;
        });

    private static Mapping Deserialize(string json)
    {
        try
        {
            return JsonSerializer.Deserialize<Mapping>(json, Options) ?? throw Bad("it is not a JSON object");
        }
        catch (JsonException bad)
        {
            var lacking = bad.Message.Split("missing required properties") is [_, var names]
                ? $" It lacks{names.Split(':')[^1]}"
                : "";
            throw Bad(
                (
                    $"at {Refusal.Excerpt(bad.Path)}, line {bad.LineNumber + 1}, it does not follow "
                    + $"mapping.schema.json.{lacking}"
                ).TrimEnd('.')
            );
        }
    }

    private static void Check(Mapping mapping)
    {
        Require(mapping.Values.Length > 0 && !mapping.Values.Contains(null), "'values' must name a column");
        Require(mapping.Codes?.Contains(null) != true, "'codes' must not hold null");
        Require(mapping.MissingValues?.Contains(null) != true, "'missingValues' must not hold null");
        Require(mapping.IgnoreRows?.Any(string.IsNullOrEmpty) != true, "'ignoreRows' must not hold a blank");
        Require(mapping.Encoding is null || TextDecoding.Find(mapping.Encoding) is not null, "'encoding' is not known");
        Require(
            mapping.Separator is null or '\t' or (>= ' ' and <= '~' and not '"'),
            "'separator' must be a tab or a plain character"
        );
        Require(mapping.DecimalMark is null or '.' or ',', "'decimalMark' must be a point or a comma");
        Require(mapping.SkipRows is null or >= 0, "'skipRows' must not be negative");
        Require(
            mapping.MeterCell is null || mapping.MeterColumn is null,
            "give 'meterColumn' or 'meterCell', not both"
        );
        Require(
            mapping.MeterCell is null
                || (mapping.MeterCell is { Row: > 0, Column: > 0 } cell && cell.Row <= mapping.SkipRows),
            "'meterCell' must lie in the skipped rows"
        );
    }

    private static void Check(TimeMapping time)
    {
        Require(time.Columns.Length > 0 && !time.Columns.Contains(null), "'time.columns' must name a column");
        Require(
            time.EndColumns is null || (time.EndColumns.Length > 0 && !time.EndColumns.Contains(null)),
            "'time.endColumns' must name a column"
        );
        Require(
            time.Zone is null || MappedTime.FindZone(time.Zone) is not null,
            "'time.zone' must be an IANA zone, or an offset such as UTC+10"
        );
        Require(time.Interval is null or (>= 1 and <= 60), "'time.interval' must be 1 to 60 minutes");
        Require(time.FirstPeriod is null or 0 or 1, "'time.firstPeriod' must be 0 or 1");
        Require(time.PeriodColumn is null || time.Interval is not null, "'time.periodColumn' needs 'time.interval'");
        Require(
            MappedTime.IsFormat(time.Format),
            "'time.format' must be iso, dmy, mdy, number, or a pattern such as yyMMdd HHmm"
        );
    }

    private static void Check(ValueMapping value, Mapping mapping)
    {
        Require(
            (value.Unit is null) != (value.UnitColumn is null),
            "each of 'values' needs either 'unit' or 'unitColumn'"
        );
        Require(value.Unit is null || Units.Find(value.Unit) is not null, "'unit' must be kWh, Wh, MWh, kW, W or MW");
        Require(
            value.IsRegister != true || value.Unit is null || Units.Find(value.Unit)?.IsPower() == false,
            "a register's 'unit' must be of energy"
        );
        Require(
            value.Multiplier is null || (double.IsFinite(value.Multiplier.Value) && value.Multiplier != 0),
            "'multiplier' must not be 0"
        );
        Require(
            value.Each is not null || (value.Through is null && value.Step is null),
            "'through' and 'step' need 'each'"
        );
        Require(value.Step is null or (>= 1 and <= 100), "'step' must be 1 to 100");
        Require(
            value.Each != ColumnRole.Interval || mapping.Time.Interval is not null,
            "'each': 'interval' needs 'time.interval'"
        );
    }

    private static void Require(bool holds, string problem)
    {
        if (!holds)
        {
            throw Bad(problem);
        }
    }

    private static RefusalException Bad(string problem) =>
        new(RefusalCode.BadMapping, $"The mapping cannot be used: {problem}.");
}
