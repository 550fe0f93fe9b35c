using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>The columns whose cells say what a row's value is: its direction, unit, tariff or fuel.</summary>
internal sealed class RowLabels
{
    private const Meaning Telling = Meaning.Direction | Meaning.Fuel | Meaning.Electric | Meaning.NotActive;
    private const Meaning Kept =
        Telling
        | Meaning.Tariff
        | Meaning.Circuit
        | Meaning.Register
        | Meaning.PerInterval
        | Meaning.Power
        | Meaning.Other
        | Meaning.Forecast;

    private readonly List<Column> _columns;

    private readonly Dictionary<string, Term>.AlternateLookup<ReadOnlySpan<char>> _terms = new Dictionary<
        string,
        Term
    >().GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly Column? _directions;
    private readonly Column? _flag;

    private readonly WarningLog _warnings;
    private string? _unknownDirection;

    public RowLabels(Sheet sheet, bool hasIdColumn, WarningLog warnings)
    {
        _warnings = warnings;
        _columns = sheet.Columns.FindAll(column => !column.IsTaken && column.Kind == CellKind.Text && IsLabel(column));
        UnitColumn = _columns
            .OrderBy(column => column.Term.Has(Meaning.Power))
            .FirstOrDefault(column =>
                column.Term.Has(Meaning.Label) && column.Cells().Exists(cell => Units.Find(cell) is not null)
            );
        UnknownUnit = UnitColumn is null
            ? _columns.Find(NamesUnits)?.Cells().Find(cell => Term.Of(cell).Unit is null)
            : null;
        _directions = _columns.Find(column => NamesDirection(column.Header));
        _columns = [.. _columns.OrderBy(column => column != UnitColumn)];
        _columns.ForEach(column => column.IsTaken = true);

        // Among several meters, such a flag may as well tell which of them have panels.
        _flag = hasIdColumn
            ? null
            : sheet.Columns.Find(column =>
                !column.IsTaken
                && column.Kind == CellKind.Text
                && Flagged(column).Has(Meaning.Export | Meaning.Generation)
                && IsTrueAndFalse(sheet, column)
            );
        _flag?.IsTaken = true;
        Columns = _flag is null ? _columns : [.. _columns, _flag];
    }

    /// <summary>Every column that labels the rows.</summary>
    public List<Column> Columns { get; }

    public Column? UnitColumn { get; }

    /// <summary>A cell of a column of units that names none.</summary>
    public string? UnknownUnit { get; }

    /// <summary>Whether the first rows are in Wh or W.</summary>
    public bool NameSmallUnits =>
        UnitColumn is not null && Units.Find(UnitColumn.Cells()[0]) is Unit.WattHour or Unit.Watt;

    public static bool NamesDirection(string header) =>
        Words
            .Split(header)
            .Exists(word =>
                word
                    is "direction"
                        or "richtung"
                        or "energierichtung"
                        or "lieferrichtung"
                        or "richting"
                        or "sens"
                        or "kierunek"
            );

    /// <summary>What one label says of its row.</summary>
    public Term TermOf(ReadOnlySpan<char> cell)
    {
        if (!_terms.TryGetValue(cell, out var label))
        {
            label = Interpret(cell.ToString());
            if (_terms.Dictionary.Count < Limits.Channels)
            {
                _terms[cell] = label;
            }
        }

        return label;
    }

    /// <summary>Text that is the same for rows whose labels mean the same, as all that are not understood do.</summary>
    public string KeyOf(RowReader row)
    {
        var flag = _flag is null ? "" : row[_flag.Index].ToString();
        return flag + string.Concat(_columns.Select(column => TermOf(row[column.Index])));
    }

    /// <summary>Whether a label says anything of its row, or would have to.</summary>
    public bool IsTelling(Column column, ReadOnlySpan<char> cell) =>
        column == _flag || column == _directions || column == UnitColumn || TermOf(cell) != Term.None;

    public Term Read(RowReader row)
    {
        var term = _flag is not null && IsTrue(row[_flag.Index]) ? Flagged(_flag) : null;
        foreach (var column in _columns)
        {
            var cell = row[column.Index];
            var label = TermOf(cell);
            if (column == UnitColumn && label is { Unit: null, Meaning: Meaning.None } && !NumberText.IsMissing(cell))
            {
                throw row.Refuse(column.Index, RefusalCode.BadValue, "kWh, Wh, MWh, kW, W or MW", column.Name);
            }

            if (
                column == _directions
                && !label.Has(Telling | Meaning.Other)
                && !cell.IsEmpty
                && !cell.SequenceEqual(_unknownDirection)
            )
            {
                NoteUnknownDirection(row, column);
            }

            term = term is null ? label : term.With(label);
        }

        return term ?? Term.None;
    }

    // Codes such as I and X, or IN and OUT, mean opposite things in different markets.
    private void NoteUnknownDirection(RowReader row, Column column)
    {
        _unknownDirection = _unknownDirection is null
            ? row[column.Index].ToString()
            : throw row.Refuse(column.Index, RefusalCode.BadValue, "import or export", column.Name);
        _warnings.Add(
            WarningCode.LayoutAssumed,
            $"The direction '{Refusal.Excerpt(_unknownDirection)}' is not known and was read as import. "
                + "If it is export, write that word."
        );
    }

    private static Term Flagged(Column column) =>
        Words.Split(column.Header) switch
        {
            ["is", var word] => Term.OfLabel(word),
            [var word, "flag"] => Term.OfLabel(word),
            _ => Term.None,
        };

    private static bool IsTrue(ReadOnlySpan<char> cell) =>
        cell is "true" or "True" or "TRUE" or "Y" or "yes" or "Yes" or "YES";

    // One direction may fill all of the first rows.
    private static bool IsTrueAndFalse(Sheet sheet, Column column)
    {
        bool hasTrue = false,
            hasFalse = false;
        using var rows = sheet.OpenRows();
        while (!(hasTrue && hasFalse) && rows.MoveNext())
        {
            hasTrue |= IsTrue(rows[column.Index]);
            hasFalse |= rows[column.Index] is "false" or "False" or "FALSE" or "N" or "no" or "No" or "NO";
        }

        return hasTrue && hasFalse;
    }

    private static bool NamesUnits(Column column) => Words.Split(column.Header).Exists(Vocabulary.MeansUnit);

    private static Term Interpret(string cell)
    {
        // The name of a price plan may hold any word, so "cost" sets a row aside only where the label says nothing
        // else.
        var term = Term.OfLabel(cell);
        var isName = !term.IsExplained && IsProperName(cell);
        var isOther =
            term.Has(Meaning.NotActive) || (term.IsExplained && term.Unit is null && !term.Has(Meaning.Tariff));
        return isName
            ? Term.None
            : term with
            {
                Meaning = term.Meaning & (isOther ? Kept : Kept & ~Meaning.Other),
                IsExplained = false,
            };
    }

    // "British Gas" and "Solar Export Saver Plan" tell neither a fuel nor a direction.
    private static bool IsProperName(string cell) =>
        Words
            .Split(cell)
            .Exists(word =>
                word is "plan" or "saver" or "british" or "pacific" or "company" or "co" or "inc" or "ltd" or "metering"
            );

    private static bool IsLabel(Column column)
    {
        var terms = column.Cells().Distinct().Take(12).Select(Term.OfLabel).ToList();
        if (terms.Exists(term => term.IsExplained && term.Has(Meaning.Forecast)))
        {
            return true;
        }

        if (column.Term.Has(Meaning.Label))
        {
            // The unit of a cost or a temperature says nothing of the readings.
            return !column.Term.Has(Meaning.Audit) && !(column.Term.Has(Meaning.Other) && NamesUnits(column));
        }

        // A market's zone may be called AE, which is also a code for export.
        if (column.Term.Has(Meaning.Zone))
        {
            return false;
        }

        // Forecasts may follow the first rows, so "Actual" is sign enough.
        return terms.Count(term => term.IsExplained && (term.Unit is not null || term.Has(Telling | Meaning.Actual)))
                * 2
                > terms.Count
            && !(column.Term.Has(Meaning.Audit) && !column.Term.Has(Meaning.Direction));
    }
}
