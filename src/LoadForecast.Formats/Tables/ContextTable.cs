using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>What the meters, weather and events files have in common: one table, with columns known by name.</summary>
internal static class ContextTable
{
    public static readonly string[] GroupHeaders =
    [
        "group",
        "groupid",
        "groupname",
        "gruppe",
        "groupe",
        "groep",
        "grupo",
        "gruppo",
        "feeder",
        "feederid",
    ];

    /// <summary>Reads the first table of the right kind in a file, an archive or a workbook.</summary>
    public static ReadResult<T> Read<T>(
        Stream stream,
        Func<Table, WarningLog, T> read,
        Func<T, IReadOnlyList<FileWarning>, T> withWarnings
    )
        where T : class =>
        ReadResult.Of(() =>
        {
            Refusal? reason = null;
            (T File, WarningLog Log)? found = null;
            foreach (var part in Unpacker.Parts(stream, ""))
            {
                if (found is var (_, kept))
                {
                    kept.Add(
                        WarningCode.IgnoredFile,
                        $"'{Refusal.Excerpt(part.Entry)}' was left out: only one table is read."
                    );
                    continue;
                }

                try
                {
                    var log = new WarningLog();
                    found = (read(part.RequireTable(), log), log);
                    if (part.Decoding is { HasGuessed: true })
                    {
                        log.AddEncodingAssumed();
                    }
                }
                catch (RefusalException refused) when (part.Entry is not null)
                {
                    reason ??= refused.Refusal.MeansOtherContent
                        ? refused.Refusal.In(part.Entry)
                        : throw new RefusalException(refused.Refusal.In(part.Entry));
                }
            }

            return found is var (file, warnings)
                ? withWarnings(file, warnings.ToList())
                : throw new RefusalException(reason ?? new Refusal(RefusalCode.Empty, "The file is empty."));
        });

    /// <summary>A header as its letters and digits alone, such as <c>timezone</c>.</summary>
    public static string Key(string header) =>
        string.Concat(Words.Split(header).Where(word => char.IsLetterOrDigit(word[0]) && word != "deg"));

    /// <summary>Takes the column that has the earliest of these names.</summary>
    public static Column? Take(Sheet sheet, params string[] names)
    {
        var column = names
            .Select(name => sheet.Columns.Find(column => !column.IsTaken && Key(column.Header) == name))
            .FirstOrDefault(column => column is not null);
        column?.IsTaken = true;
        return column;
    }

    /// <summary>Takes the column that most surely names the meter.</summary>
    public static Column? TakeId(Sheet sheet, int leastRank)
    {
        var column = sheet
            .Columns.Where(column => !column.IsTaken && IdWords.Rank(column.Header) >= leastRank)
            .MaxBy(column => IdWords.Rank(column.Header));
        column?.IsTaken = true;
        return column;
    }

    /// <summary>The name in a cell; null if it is blank or there is no such column.</summary>
    public static string? Name(RowReader row, Column? column) =>
        column is null || row[column.Index].IsEmpty
            ? null
            : Identifier.Require(Identifier.FromCell(row[column.Index]), row.Line, column.Name);

    /// <summary>Refuses a row with cells beyond the header's, and a file of too many rows.</summary>
    public static void CheckRow(RowReader row, Sheet sheet, int rowsSoFar)
    {
        for (var column = sheet.Header.Length; column < row.Count; column++)
        {
            if (!row[column].IsEmpty)
            {
                throw RefusalException.At(
                    RefusalCode.BadRow,
                    row.Line,
                    $"{column + 1}",
                    row[column],
                    $"no more than the header's {sheet.Header.Length} cells"
                );
            }
        }

        if (rowsSoFar >= Limits.ContextRows)
        {
            throw Limits.Exceeded("rows", Limits.ContextRows);
        }
    }

    public static bool RepeatsHeader(string[] cells, Sheet sheet) =>
        cells.AsSpan().SequenceEqual(sheet.Header, StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a row is a note, or a word for a total with nothing but numbers beside it.</summary>
    public static bool IsAside(string[] cells, Sheet sheet)
    {
        var filled = Array.FindAll(cells, cell => cell != "");
        var isNote = cells[0] is ['#', ' ', ..] or "```" && cells.Length < Math.Max(2, sheet.Header.Length);
        var isTotal =
            OddRows.IsTotal(filled[0])
            && !filled[0].Any(char.IsAsciiDigit)
            && filled.Skip(1).All(cell => Column.KindOf(cell) is CellKind.Blank or CellKind.Number);
        return isNote || isTotal;
    }

    public static void WarnOfAside(int line, WarningLog warnings) =>
        warnings.Add(WarningCode.IgnoredRows, $"Line {line} was taken for a total or a note, and was left out.");

    public static void WarnOfUnread(Sheet sheet, WarningLog warnings, string known)
    {
        foreach (var column in sheet.Columns.Where(column => !column.IsTaken && column.Header != ""))
        {
            warnings.Add(
                WarningCode.IgnoredColumn,
                $"Column '{Refusal.Excerpt(column.Header)}' was not read; the known columns are {known}."
            );
        }
    }

    public static void WarnIfDamaged(string? id, WarningLog warnings)
    {
        if (Identifier.IsDamaged(id))
        {
            warnings.Add(
                WarningCode.DamagedId,
                $"A spreadsheet has damaged the id {id} by rounding it, so several meters may share it."
            );
        }
    }
}
