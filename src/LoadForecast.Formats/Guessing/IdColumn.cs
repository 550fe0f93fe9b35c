using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Guessing;

/// <summary>Picks the column that names each row's meter.</summary>
internal static class IdColumn
{
    /// <summary>Words that name a kind of value and never a meter, as "Production" or "Battery" may.</summary>
    private const Meaning Kinds =
        Meaning.Fuel
        | Meaning.Electric
        | Meaning.Import
        | Meaning.Export
        | Meaning.Use
        | Meaning.Actual
        | Meaning.Forecast;

    private static readonly string[] SupplyPointWords = ["mpan", "nmi", "ean", "mprn", "cups", "gsrn", "esiid"];

    /// <returns>Null if there is none.</returns>
    public static Column? Take(Sheet sheet, TimeColumns clock, bool hasSlots)
    {
        var free = sheet.Columns.FindAll(column => !column.IsTaken);
        var id = sheet.HasHeader
            ? ByHeader(free, clock, hasSlots)
            : free.Find(column => column.Index == 0 && (free.Count > 1 || hasSlots));
        id?.IsTaken = true;
        return id;
    }

    /// <summary>
    /// A supply point's number outlives a site's name. Ids must not change, so it is only pointed out.
    /// </summary>
    public static void OfferSupplyPoint(Sheet sheet, Column? id, ValueSink sink)
    {
        var isNamedByWords = id is null
            ? sink.Options.MeterId is null
            : !NamesSupplyPoint(id) && id.Cells().Exists(IsWords);
        var better = sheet.Columns.Find(column =>
            !column.IsTaken && NamesSupplyPoint(column) && column.Cells().Count > 0
        );
        if (isNamedByWords && better is not null)
        {
            sink.Warnings.Add(
                WarningCode.BetterId,
                $"Column {better.Quoted} seems to hold the supply point's number, which is a "
                    + "better id than a name. To use it, make it the meterColumn of a mapping."
            );
        }
    }

    private static bool IsWords(string cell) =>
        cell.Contains(' ', StringComparison.Ordinal) || !cell.Any(char.IsAsciiDigit);

    private static bool NamesSupplyPoint(Column column) => Words.Split(column.Header).Exists(SupplyPointWords.Contains);

    private static Column? ByHeader(List<Column> free, TimeColumns clock, bool hasSlots) =>
        free
        // Among hundreds of numeric columns, one called "house" is a meter.
        .Where(column => free.Count < 50 || column.Kind == CellKind.Text || column.Index < 10)
            .Where(column => HoldsIds(column, clock, free, hasSlots))
            .OrderBy(column => column.Kind == CellKind.Blank)
            .ThenByDescending(column => IdWords.Rank(column.Header))
            .FirstOrDefault();

    private static bool HoldsIds(Column column, TimeColumns clock, List<Column> free, bool hasSlots)
    {
        var rank = IdWords.Rank(column.Header);
        if (rank is 0 or IdWords.Certain)
        {
            return rank == IdWords.Certain;
        }

        var cells = column.Cells();
        var followsTime = column.Index > clock.Date.Index;
        var isOnlyValue = !hasSlots && (free.Count == 1 || (followsTime && !free.Exists(other => other.Term.IsValue)));
        var differsInEachRow = cells.Count > 2 && column.CountDistinct() == cells.Count;
        var numbersRows = rank == IdWords.Weak && differsInEachRow && clock.Date.CountDistinct() * 2 > cells.Count;
        return !(HoldsAmounts(column, cells, isOnlyValue) || HoldsLabels(cells) || numbersRows);
    }

    private static bool HoldsAmounts(Column column, List<string> cells, bool isOnlyValue)
    {
        var isSerial =
            cells is [{ Length: > 5 } first, _, _, ..] && first.All(char.IsAsciiDigit) && column.CountDistinct() == 1;
        var hasFractions = cells.Exists(cell => cell.AsSpan().ContainsAny('.', ',') && !Identifier.IsDamaged(cell));
        return column.Kind == CellKind.Number && !isSerial && (isOnlyValue || hasFractions);
    }

    private static bool HoldsLabels(List<string> cells) =>
        cells.TrueForAll(IsLabel) && cells.Exists(cell => Term.Of(cell).Has(Kinds));

    private static bool IsLabel(string cell) =>
        cell.Length > 2
        && !cell.Any(char.IsAsciiDigit)
        && Term.Of(cell) is { IsExplained: true } term
        && term.Has(Kinds | Meaning.Direction | Meaning.Audit);
}
