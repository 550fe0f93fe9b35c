using System.Diagnostics.CodeAnalysis;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Mappings;

/// <summary>Refuses a mapping that could read no file, with the property that is at fault.</summary>
internal static class MappingCheck
{
    public static void Check(Mapping mapping)
    {
        CheckTable(mapping);
        Require(mapping.OtherTables?.Contains(null) != true, "'otherTables' must not hold null");
        foreach (var table in mapping.OtherTables ?? [])
        {
            Require(
                table is { OtherTables: null, Values: not null } && (table.Sheet ?? table.File) is not null,
                "each of 'otherTables' needs 'values', and 'sheet' or 'file'"
            );
            CheckTable(table);
        }
    }

    /// <summary>Why a mapping is not one for that kind of file; null if it is, or if there is none.</summary>
    public static Refusal? ForKind(Mapping? mapping, string kind)
    {
        var problem = (mapping, kind) switch
        {
            (null, _) or ({ Fields: null }, FileKind.Readings) => null,
            (_, FileKind.Readings) => "it has 'fields', and one for readings has 'values'",
            _ => FileKind.All.Single(each => each.Name == kind).Problem(mapping),
        };
        return problem is null ? null : Bad(problem).Refusal;
    }

    public static void Require([DoesNotReturnIf(false)] bool holds, string problem)
    {
        if (!holds)
        {
            throw Bad(problem);
        }
    }

    public static RefusalException Bad(string problem) =>
        new(RefusalCode.BadMapping, $"The mapping cannot be used: {problem}.");

    private static void CheckTable(Mapping mapping)
    {
        Require(mapping.IgnoreRows?.Any(string.IsNullOrEmpty) != true, "'ignoreRows' must not hold a blank");
        Require(mapping.Encoding is null || TextDecoding.Find(mapping.Encoding) is not null, "'encoding' is not known");
        Require(
            mapping.Separator is null or '\t' or (>= ' ' and <= '~' and not '"'),
            "'separator' must be a tab or a plain character"
        );
        Require(mapping.SkipRows is null or >= 0, "'skipRows' must not be negative");
        Require(mapping.HeaderRows is null or 1 or 2, "'headerRows' must be 1 or 2");
        Require(
            mapping.MeterCell is null || mapping.MeterColumn is null || mapping.IsMeterOptional == true,
            "give 'meterColumn' or 'meterCell', not both"
        );
        Require(
            mapping.MeterCell is null
                || (mapping.MeterCell is { Row: > 0, Column: > 0 } cell && cell.Row <= mapping.SkipRows),
            "'meterCell' must lie in the skipped rows"
        );
        CheckLayout(mapping);
        foreach (var heading in mapping.Headings ?? [])
        {
            Require(
                heading is { Text: not "", MeterCell: null or { Column: > 0, Row: null } },
                "each of 'headings' needs a 'text', and its 'meterCell' only a 'column'"
            );
            if (heading.Layout is { } layout)
            {
                Require(
                    layout is { Values: not null, Headings: null, OtherTables: null },
                    "a heading's 'layout' needs 'values', and has no headings"
                );
                CheckLayout(layout);
            }
        }
    }

    private static void CheckLayout(Mapping mapping)
    {
        Require(
            (mapping.Values is null) != (mapping.Fields is null),
            "give 'values' for readings, or 'fields' for any other kind of file"
        );
        Require(
            mapping.Codes?.Any(codes => codes is null || codes.Of?.Contains(null) == true) != true,
            "'codes' must not hold null"
        );
        Require(mapping.MissingValues?.Contains(null) != true, "'missingValues' must not hold null");
        Require(mapping.DecimalMark is null or '.' or ',', "'decimalMark' must be a point or a comma");
        if (mapping.Time is { } time)
        {
            Check(time);
        }

        if (mapping.Values is { } values)
        {
            Require(mapping.Time is not null, "it lacks 'time'");
            Require(values.Length > 0 && !values.Contains(null), "'values' must name a column");
            Array.ForEach(values, value => Check(value, mapping.Time));
        }
        else
        {
            CheckFields(mapping);
        }
    }

    private static void Check(TimeMapping time)
    {
        CheckStamp(time, "time");
        Require(time.EndColumns is null || NamesColumns(time.EndColumns), "'time.endColumns' must name a column");
        if (time.EndStamp() is { } end)
        {
            CheckStamp(end, "time.end");
        }

        Require(
            time.Zone is null || ZoneText.Stated(time.Zone) is not null,
            "'time.zone' must be an IANA zone, or an offset such as UTC+10"
        );
        Require(time.Interval is null or (>= 1 and <= 60), "'time.interval' must be 1 to 60 minutes");
        Require(time.FirstPeriod is null or 0 or 1, "'time.firstPeriod' must be 0 or 1");
        Require(time.PeriodColumn is null || time.Interval is not null, "'time.periodColumn' needs 'time.interval'");
        Require(time.IsNumbered != true || time.Interval is not null, "'time.isNumbered' needs 'time.interval'");
        Require(time.Year is null or (>= 1900 and <= 2200), "'time.year' must be 1900 to 2200");
    }

    private static void CheckStamp(StampMapping stamp, string path)
    {
        Require(NamesColumns(stamp.Columns), $"'{path}.columns' must name a column");
        Require(
            StampReader.IsFormat(stamp.Format),
            $"'{path}.format' must be iso, dmy, mdy, number, parts, or a pattern such as yyMMdd HHmm"
        );
        Require(
            stamp.Format != StampMapping.Parts || stamp.Columns.Length == 3,
            $"'{path}.format' is parts, which needs three columns"
        );
        Require(
            stamp.TimeOfDay is null
                || (NamesColumns(stamp.TimeOfDay.Columns) && stamp.TimeOfDay.Minutes is null or (>= 1 and <= 60)),
            $"'{path}.timeOfDay' must name a column, and its 'minutes' be 1 to 60"
        );
    }

    private static void Check(ValueMapping value, TimeMapping time)
    {
        Require(
            value.LeaveOut is not null || (value.Unit is null) != (value.UnitColumn is null),
            "each of 'values' needs either 'unit' or 'unitColumn'"
        );
        Require(value.Unit is null || Units.Find(value.Unit) is not null, "'unit' must be kWh, Wh, MWh, kW, W or MW");
        Require(
            value.IsRegister != true || value.Unit is null || Units.Find(value.Unit)?.IsPower() == false,
            "a register's 'unit' must be of energy"
        );
        Require(IsMultiplier(value.Multiplier), "'multiplier' must not be 0");
        Require(
            value.Each is not null || (value.Through is null && value.Step is null),
            "'through' and 'step' need 'each'"
        );
        Require(value.Step is null or (>= 1 and <= 100), "'step' must be 1 to 100");
        Require(
            value.Each != ColumnRole.Interval || (value.Interval ?? time.Interval) is not null,
            "'each': 'interval' needs 'time.interval'"
        );
        Require(value.Interval is null or (>= 0.1 and <= 60), "a range's 'interval' must be 0.1 to 60 minutes");
        Require(value.StartMinute is null or (>= -60 and <= 1500), "'startMinute' must lie within a day");
    }

    private static void CheckFields(Mapping mapping)
    {
        Require(
            mapping is { MeterColumn: null, MeterCell: null, Headings: null, OtherTables: null },
            "'meterColumn', 'meterCell', 'headings' and 'otherTables' are only for readings"
        );
        var meanings = (mapping.Codes ?? []).SelectMany(codes =>
            codes.Meanings.Values.Append(codes.Otherwise ?? CodeMeaning.Refuse)
        );
        Require(
            meanings.All(meaning => meaning is CodeMeaning.Keep or CodeMeaning.Ignore or CodeMeaning.Refuse),
            "beside 'fields', a code means keep, ignore or refuse"
        );
        foreach (var (name, field) in mapping.Fields!)
        {
            var path = $"fields.{Refusal.Excerpt(name)}";
            var units = FileKind.UnitsOf(name);
            Require(
                FileKind.InputNamedBy(name) is not null || FileKind.All.Any(kind => kind.Fields.Contains(name)),
                $"'{path}' is a column of no kind of file"
            );
            Require(
                field is not null && (field.Column is null) != (field.Value is null),
                $"'{path}' needs either 'column' or 'value'"
            );
            Require(
                field.Column is not null || name is not ("active_from" or "active_to" or "start" or "end"),
                $"'{path}' needs 'column'"
            );
            Require(
                field.Unit is null || units.Contains(field.Unit),
                $"'{path}.unit' must be {string.Join(" or ", units.DefaultIfEmpty("left out"))}"
            );
            Require(IsMultiplier(field.Multiplier), $"'{path}.multiplier' must not be 0");
            Require(
                field.Format != StampMapping.Parts && StampReader.IsFormat(field.Format),
                $"'{path}.format' must be iso, dmy, mdy, number or a pattern"
            );
        }
    }

    private static bool NamesColumns(string[] columns) => columns.Length > 0 && !columns.Contains(null);

    private static bool IsMultiplier(double? factor) =>
        factor is null || (double.IsFinite(factor.Value) && factor != 0);
}
