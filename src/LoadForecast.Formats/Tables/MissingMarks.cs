using System.Collections.Frozen;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>The columns in which a row can say that its value, usually a zero, stands for no reading at all.</summary>
internal sealed class MissingMarks
{
    private const Meaning Outward = Meaning.Export | Meaning.Generation;
    private const Meaning Inward = Meaning.Import | Meaning.Use;

    /// <summary>Folded, and without spaces.</summary>
    private static readonly FrozenSet<string> Statuses = (
        "missing missingdata missingvalue missingread missingreading datamissing nodata novalue noread noreading "
        + "notread notavailable unavailable notreceived gap invalid fehlt fehlend fehlenderwert keinwert keinedaten "
        + "manquant manquante ontbreekt ontbrekend mangler manglende saknas puuttuu puuttuva mancante faltante "
        + "sindatos emfalta brak brakdanych"
    )
        .Split(' ')
        .ToFrozenSet();

    private readonly List<Column> _columns;
    private readonly Dictionary<string, Mark>.AlternateLookup<ReadOnlySpan<char>>[] _marks;

    public MissingMarks(Sheet sheet, Column? id, List<Column> values)
    {
        _columns = sheet.Columns.FindAll(column => column != id && MayMark(column) && !values.Contains(column));
        _marks = [.. _columns.Select(_ => new Dictionary<string, Mark>().GetAlternateLookup<ReadOnlySpan<char>>())];
    }

    private enum Mark
    {
        None,
        Missing,

        /// <summary>A code that means no data in some markets, and "normal" in others.</summary>
        MissingIfZero,
    }

    public bool Any => _columns.Count > 0;

    /// <summary>The columns that give a status for the whole row.</summary>
    public IEnumerable<Column> StatusColumns =>
        _columns.Where(column => !column.Term.Has(Inward | Outward) && NamesStatus(column));

    public static bool IsWordForMissing(ReadOnlySpan<char> cell) => Statuses.Contains(string.Concat(Words.Split(cell)));

    /// <summary>Each status that has been seen to mean missing, and its column.</summary>
    public IEnumerable<(Column Column, string Status)> Seen() =>
        _columns
            .Zip(_marks)
            .SelectMany(each =>
                each.Second.Dictionary.Where(mark => mark.Value == Mark.Missing).Select(mark => (each.First, mark.Key))
            );

    /// <summary>Whether the row marks the value that it has in <paramref name="column"/> as missing.</summary>
    public bool Covers(RowReader row, Column column, double value)
    {
        for (var at = 0; at < _columns.Count; at++)
        {
            var mark = MarkOf(at, row[_columns[at].Index]);
            var isMissing = mark == Mark.Missing || (mark == Mark.MissingIfZero && value == 0);
            if (isMissing && IsAbout(_columns[at], column))
            {
                return true;
            }
        }

        return false;
    }

    private static bool MayMark(Column column) =>
        IsMissingFlag(column)
        || (column.Kind is CellKind.Text or CellKind.Blank && column.Term.Has(Meaning.Audit | Meaning.Label));

    private static bool NamesStatus(Column column) =>
        Words.Split(column.Header).Exists(word => word is "status" or "quality");

    private static bool IsMissingFlag(Column column) =>
        Words.Split(column.Header) is ["missing"] or ["is", "missing"] or ["missing", "flag"];

    // "Export status" says nothing of the import beside it.
    private static bool IsAbout(Column status, Column value)
    {
        if (status.Term.Has(Outward))
        {
            return value.Term.Has(Outward);
        }

        return !status.Term.Has(Inward) || !value.Term.Has(Outward);
    }

    private static Mark Interpret(Column column, ReadOnlySpan<char> cell)
    {
        var text = string.Concat(Words.Split(cell));
        if (IsWordForMissing(cell) || (IsMissingFlag(column) && text is "true" or "yes" or "y" or "1"))
        {
            return Mark.Missing;
        }

        return text is "n" && Words.Split(column.Header).Contains("quality") ? Mark.MissingIfZero : Mark.None;
    }

    private Mark MarkOf(int place, ReadOnlySpan<char> cell)
    {
        var known = _marks[place];
        if (!known.TryGetValue(cell, out var mark))
        {
            mark = Interpret(_columns[place], cell);
            if (known.Dictionary.Count < Limits.Channels)
            {
                known[cell] = mark;
            }
        }

        return mark;
    }
}
