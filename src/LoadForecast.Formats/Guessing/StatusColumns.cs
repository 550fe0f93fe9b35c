using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>Finds the columns in which a row can say that its value is an estimate, or stands for no reading at all.</summary>
internal static class StatusColumns
{
    private const Meaning Outward = Meaning.Export | Meaning.Generation;
    private const Meaning Inward = Meaning.Import | Meaning.Use;

    /// <summary>An entry for each such column. It has no codes until the rows show some.</summary>
    public static CodeMapping[] Propose(Sheet sheet, Column? id, List<Column> values) =>
        [
            .. from column in sheet.Columns.Except(values)
            where column != id && MayMark(column)
            let marked = values.FindAll(value => IsAbout(column, value))
            where marked.Count > 0
            select new CodeMapping(
                sheet.NameOf(column),
                Meanings: [],
                CodeMeaning.Keep,
                marked.Count == values.Count ? null : [.. marked.Select(value => sheet.NameOf(value))]
            ),
        ];

    public static CodeMeaning MeaningOf(Column column, string code)
    {
        var text = string.Concat(Words.Split(code));
        if (StatusWords.MeansMissing(code) || (text is "true" or "yes" or "y" or "1" && IsMissingFlag(column)))
        {
            return CodeMeaning.Missing;
        }

        if (StatusWords.MeansEstimated(code, column.Header))
        {
            return CodeMeaning.Estimated;
        }

        return text is "n" && Words.Split(column.Header).Contains("quality")
            ? CodeMeaning.MissingIfZero
            : CodeMeaning.Keep;
    }

    /// <summary>A column of statuses is listed though nothing is missing today, since something will be.</summary>
    public static CodeMapping? ToKeep(CodeMapping codes, Sheet sheet)
    {
        if (codes.Meanings.Values.Any(meaning => meaning != CodeMeaning.Estimated))
        {
            return codes;
        }

        var words = Words.Split(sheet.Header[sheet.Names.Find(codes.Column).Index]);
        var isStatus = codes.Of is null && words.Exists(word => word is "status" or "quality");
        if (isStatus)
        {
            return codes with { Meanings = new(codes.Meanings) { ["Missing"] = CodeMeaning.Missing } };
        }

        return codes.Meanings.Count > 0 || StatusWords.IsEstimateFlag(codes.Column) ? codes : null;
    }

    private static bool MayMark(Column column) =>
        IsMissingFlag(column)
        || StatusWords.IsEstimateFlag(column.Header)
        || (column.Kind is CellKind.Text or CellKind.Blank && column.Term.Has(Meaning.Audit | Meaning.Label));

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
}
