using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Guessing;

/// <summary>Picks the columns that hold readings, and tells whether each is a meter of its own.</summary>
internal static class ValueColumns
{
    public static (List<Column> Columns, bool AreMeters) Find(
        Sheet sheet,
        bool hasIdColumn,
        bool isPlain,
        ValueSink sink
    )
    {
        var free = sheet.Columns.FindAll(column => !column.IsTaken);
        var numeric = free.FindAll(column =>
            (column.Kind == CellKind.Number && !NumbersRows(column))
            || (column.Kind == CellKind.Blank && column.Header != "")
        );
        var mayBeWide = !hasIdColumn && sheet.HasHeader;
        if (sink.Options.Column is { } wanted)
        {
            var chosen = free.Find(column => column.Header == wanted)
                ?? free.Find(column => column.Header.Equals(wanted, StringComparison.OrdinalIgnoreCase))
                ?? throw sheet.Lacks($"a column named '{Refusal.Excerpt(wanted)}', as --column asks");
            return ([chosen], mayBeWide && isPlain && !chosen.Term.IsValue);
        }

        Neighbours.PairInWithOut(numeric, sink.Warnings);
        Neighbours.NameChannels(numeric, hasIdColumn, isPlain && mayBeWide, sink.Warnings);
        if (!(isPlain && mayBeWide))
        {
            Neighbours.NameMains(numeric);
        }

        // In the plain wide form a meter may be called anything, so only a header of known words alone is taken at its
        // word.
        bool Says(Column column, Meaning meaning) =>
            column.Term.Has(meaning) && (column.Term.IsExplained || !(isPlain && mayBeWide));
        var usable = numeric.FindAll(column =>
            !Says(column, Meaning.Other | Meaning.Fuel | Meaning.Behind)
            && !(
                Says(column, Meaning.Audit | Meaning.Time | Meaning.Label | Meaning.Zone)
                && !column.Term.IsValue
                && !column.Term.Has(Meaning.Tariff)
            )
        );
        if (
            numeric.Exists(column =>
                Says(column, Meaning.Fuel) && !column.Term.Has(Meaning.Other) && column.Kind == CellKind.Number
            )
        )
        {
            sink.OmitGas();
        }

        var named = usable.FindAll(column =>
            column.Term.IsExplained
                ? column.Term.IsValue || (!isPlain && column.Term.Part != "")
                : Says(column, Meaning.Direction | Meaning.Electric) || (!mayBeWide && column.Term.IsValue)
        );
        if (mayBeWide && AsMeters(usable, named, isPlain) is { } meters)
        {
            WarnOfUnused(isPlain ? free.FindAll(column => column.Header != "") : [], meters, sink);
            return (meters, true);
        }

        named =
            named.Count > 0 ? named
            : usable.FindAll(column => column.Term.IsValue) is [_, ..] hinted ? hinted
            : free.Find(column =>
                column.Kind == CellKind.Text
                && column.Term.IsValue
                && !column.Term.Has(Meaning.Other | Meaning.Fuel | Meaning.Label)
            )
                is { } spoilt
                ? [spoilt]
            : usable.FindAll(column => column.Kind == CellKind.Number);
        if (named.Count == 0)
        {
            throw sink.Omission is { Code: RefusalCode.NotElectricity } gas
            && numeric.Exists(column => column.Term.Has(Meaning.Fuel))
                ? new RefusalException(gas)
                : sheet.Lacks("a column of energy, such as kwh; name one with --column");
        }

        Neighbours.PairUseWithDelivery(named, sink.Warnings);
        named = WithoutRemarks([.. named.Union(Neighbours.NameSolar(usable, named))]);
        List<Column> values = [.. named.GroupBy(column => column.Direction).SelectMany(group => Choose([.. group]))];
        RefuseLuckyChoice(usable, values);
        WarnOfUnused(
            usable.FindAll(column =>
                column.Kind == CellKind.Number && (!named.Contains(column) || !column.Term.IsExplained)
            ),
            values,
            sink
        );
        return (values, false);
    }

    // Null if the columns are kinds of value for one meter.
    private static List<Column>? AsMeters(List<Column> usable, List<Column> named, bool isPlain)
    {
        var meters = usable.FindAll(column =>
            column.Header != "" && !(column.Term.IsExplained && column.Term.Has(Meaning.Total) && usable.Count > 2)
        );
        named = named.FindAll(meters.Contains);
        var areAlike =
            named.Count >= 2
            && named.TrueForAll(column =>
                column.Term.Part == ""
                && column.Term.Meaning == named[0].Term.Meaning
                && column.Term.Unit == named[0].Term.Unit
            )
            && (
                named.TrueForAll(column => column.Header.Any(char.IsAsciiDigit))
                || (named.Count >= 3 && !named.Exists(column => column.Term.IsExplained))
            );
        var isOutnumbered =
            isPlain
            && meters.Count > 3 * named.Count
            && named.TrueForAll(column => column.Term.Unit is null || column.Header.Length == 1);
        if (named.Count > 0 && !areAlike && !isOutnumbered)
        {
            return null;
        }

        var withUnits = meters.FindAll(column =>
            column.Term.Unit is not null && (column.Header[^1] is ')' or ']' || !isPlain)
        );
        meters = withUnits.Count > 0 && !isPlain ? withUnits : meters;
        return meters.Count > 1 || (meters is [var only] && isPlain && only.Term.Unit is null) ? meters : null;
    }

    // One word does not make readings of "Import rate" or "Usage status", nor of "Estimated usage" beside a column that
    // states its kWh.
    private static List<Column> WithoutRemarks(List<Column> columns)
    {
        static bool IsBare(Column column) => column.Term is { Unit: null, Part: "" };
        static bool Describes(Column column) =>
            IsBare(column)
            && Words.Split(column.Header.Split('(', '[')[0])
                is [
                    _,
                    ..,
                    "rate"
                    or "tariff"
                    or "tarif"
                    or "tarief"
                    or "type"
                    or "category"
                    or "class"
                    or "code"
                    or "id"
                    or "status"
                    or "flag"
                    or "quality",
                ];

        var loads = columns.FindAll(column =>
            column.Kind == CellKind.Number
            && column.IsInward
            && !Describes(column)
            && !column.Term.Has(Meaning.Register | Meaning.Circuit | Meaning.Comparison)
        );
        var isStated = loads.Exists(column =>
            column.Term.Unit?.IsPower() == false && (column.Term.IsExplained || column.Term.Has(Meaning.Direction))
        );
        bool IsDoubtful(Column column) =>
            isStated
            && IsBare(column)
            && column.IsInward
            && (column.Term.Has(Meaning.Audit) || !column.Term.IsExplained);
        return loads.Count == 0 ? columns : columns.FindAll(column => !Describes(column) && !IsDoubtful(column));
    }

    // Of one direction's columns: the interval's own before a comparison, energy before power, amounts before
    // registers, metered before netted, and a total before its parts.
    private static List<Column> Choose(List<Column> columns)
    {
        var circuits = columns.FindAll(column => column.Term.Has(Meaning.Circuit));
        var best = columns.Except(circuits).GroupBy(Rank).MaxBy(group => group.Key)?.ToList() ?? [];
        var wholes = best.FindAll(column => column.Term.Part == "");
        wholes =
            wholes.Count > 1 && wholes.FindAll(column => column.Term.Has(Meaning.Total)) is [var total]
                ? [total]
                : wholes;
        if (wholes.Count > 1 || (wholes.Count == 0 && best.DistinctBy(column => column.Term.Part).Count() < best.Count))
        {
            throw UnreadColumns.Ask(best, "the readings");
        }

        return wholes is [var whole] && whole.Term.Has(Meaning.Total)
            ? wholes
            : [.. wholes.Count == 1 ? wholes : best, .. circuits];
    }

    private static int Rank(Column column) =>
        (column.Kind == CellKind.Number ? 128 : 0)
        + (column.Term.Has(Meaning.Comparison) ? 0 : 64)
        + (column.Term.Unit?.IsPower() ?? column.Term.Has(Meaning.Power) ? 0 : 32)
        + (column.Term.Has(Meaning.Register) ? 0 : 16)
        + (
            column.Term.Has(Meaning.Import) ? 8
            : column.Term.Has(Meaning.Use) ? 4
            : 0
        )
        + (column.Term.Unit is null ? 0 : 2)
        + (column.Term.Has(Meaning.Net) ? 0 : 1);

    private static bool NumbersRows(Column column) =>
        (
            Words.Fold(column.Header)
            is ""
                or "#"
                or "id"
                or "no"
                or "nr"
                or "n"
                or "row"
                or "index"
                or "unnamed: 0"
                or "__index_level_0__"
        )
        && column.Cells() is var cells
        && int.TryParse(cells[0], out var first)
        && first is 0 or 1
        && cells.Count > 1
        && cells[1] == $"{first + 1}";

    private static void WarnOfUnused(List<Column> columns, List<Column> used, ValueSink sink) =>
        UnreadColumns.Warn(
            [.. columns.Except(used)],
            ". If it holds the readings, name it with --column.",
            ". If one holds the readings, name it with --column.",
            sink.Warnings
        );

    /// <summary>Among many columns whose names are not understood, one familiar word is no reason to choose.</summary>
    private static void RefuseLuckyChoice(List<Column> usable, List<Column> values)
    {
        const int FewestRivals = 3;
        var isSure = values.Exists(column =>
            column.IsInward
            && (
                column.Term.IsExplained || column.Term.Unit is not null || column.Term.Has(Meaning.Import | Meaning.Use)
            )
        );
        var rivals = usable
            .Except(values)
            .Count(column =>
                column is { Kind: CellKind.Number, Term.IsExplained: false } && column.CountDistinct() > 2
            );
        if (!isSure && rivals >= FewestRivals)
        {
            throw UnreadColumns.Ask(usable, "the readings");
        }
    }
}
