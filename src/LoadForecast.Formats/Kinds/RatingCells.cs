using System.Globalization;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Kinds;

/// <summary>Reads the capacities in a row of a network file, in kW, and the months in which they hold.</summary>
internal sealed class RatingCells(FieldRows fields)
{
    private const string Normal = "capacity";
    private const string Emergency = "emergency_capacity";
    private const double Most = 1e12;
    private const double MostKv = 999;

    private static readonly string[] Units = ["kw", "kva", "a"];

    /// <summary>True where the row that was last read has a capacity that could not be turned into kW.</summary>
    public bool LacksFactor { get; private set; }

    /// <summary>The capacities that the file has a column for, in any unit.</summary>
    public IEnumerable<GroupField> Stated()
    {
        (GroupField Field, string Name)[] all =
        [
            (GroupField.CapacityKw, Normal),
            (GroupField.EmergencyCapacityKw, Emergency),
        ];
        return all.Where(each => Units.Any(unit => fields[$"{each.Name}_{unit}"].IsMapped)).Select(each => each.Field);
    }

    public Rating Read()
    {
        LacksFactor = false;
        var rating = new Rating(
            Kw(Normal),
            fields["export_capacity_kw"].Number(0, Most, "a capacity in kW, 0 or more"),
            Kw(Emergency)
        );
        if (rating.EmergencyCapacityKw < rating.CapacityKw)
        {
            var column = Units.Select(unit => fields[$"{Emergency}_{unit}"]).First(field => !field.Cell.IsEmpty);
            throw column.Refuse(RefusalCode.BadValue, "an emergency rating that is not below the normal one");
        }

        return rating;
    }

    /// <returns>From 1 to 12; none for a row that holds all year.</returns>
    public int[] Months()
    {
        var field = fields["months"];
        RefusalException Refusal() => field.Refuse(RefusalCode.BadValue, "months from 1 to 12, such as 7, 6-9 or 11-3");

        int Month(string text) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var month)
            && month is >= 1 and <= 12
                ? month
                : throw Refusal();

        static IEnumerable<int> Between(int first, int last) =>
            Enumerable.Range(first - 1, ((last - first + 12) % 12) + 1).Select(month => (month % 12) + 1);

        IEnumerable<int> MonthsOf(string part) =>
            part.Split(['-', '–'], StringSplitOptions.TrimEntries) switch
            {
                [var only] => [Month(only)],
                [var first, var last] => Between(Month(first), Month(last)),
                _ => throw Refusal(),
            };

        return field.Cell.IsEmpty ? [] : [.. field.Cell.ToString().Split([',', ';']).SelectMany(MonthsOf).Distinct()];
    }

    /// <summary>Of several units in one row, kW come before kVA, and kVA before amps.</summary>
    private double? Kw(string name)
    {
        if (fields[$"{name}_kw"].Number(double.Epsilon, Most, "a capacity in kW above 0") is { } kw)
        {
            return kw;
        }

        var kva = fields[$"{name}_kva"].Number(double.Epsilon, Most, "a capacity in kVA above 0") ?? KvaFromAmps(name);
        return kva is null ? null : kva * Factor("power_factor", 1, "a power factor above 0 and up to 1, such as 0.95");
    }

    /// <summary>Three phases carry √3 × V × I, with the voltage between lines. One carries V × I.</summary>
    private double? KvaFromAmps(string name)
    {
        if (fields[$"{name}_a"].Number(double.Epsilon, Most, "a current in amps above 0") is not { } amps)
        {
            return null;
        }

        const string Phases = "1 or 3 phases";
        var kv = Factor("voltage_kv", MostKv, "a voltage in kV for the capacity in amps, such as 11 or 0.4");
        return fields["phases"].Number(1, 3, Phases) switch
        {
            null or 3 => Math.Sqrt(3) * kv * amps,
            1 => kv * amps,
            _ => throw fields["phases"].Refuse(RefusalCode.BadValue, Phases),
        };
    }

    /// <summary>Files whose capacities in kVA or amps lack a factor have always been accepted, and so still are.</summary>
    private double? Factor(string name, double most, string expected)
    {
        var factor = fields[name].Number(double.Epsilon, most, expected);
        if (factor is null)
        {
            LacksFactor = true;
            fields.Warnings.Add(
                WarningCode.IgnoredColumn,
                $"A capacity was left out, because its row lacks {name}: {expected}."
            );
        }

        return factor;
    }
}
