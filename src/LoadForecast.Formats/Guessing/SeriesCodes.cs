using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>
/// Finds a column whose unknown codes split the rows into several series, which must not replace each other.
/// </summary>
internal static class SeriesCodes
{
    private const int RowsSurveyed = 20_000;
    private const int MostCodes = 8;

    /// <summary>More rows of one time than an autumn night has.</summary>
    private const int FewestRepeats = 13;

    /// <summary>
    /// A status that differs between this share of the rows and their twins is no mark of corrections.
    /// </summary>
    private const double SystematicShare = 0.3;

    private static readonly string[] RevisionWords =
    [
        "version",
        "revision",
        "rev",
        "sequence",
        "seq",
        "run",
        "batch",
        "source",
        "file",
    ];

    private static readonly string[] Qualities =
    [
        "a",
        "e",
        "s",
        "f",
        "r",
        "actual",
        "real",
        "measured",
        "estimate",
        "estimated",
        "est",
        "substitute",
        "substituted",
        "provisional",
        "preliminary",
        "final",
        "raw",
        "valid",
        "validated",
        "val",
        "corrected",
        "revised",
        "original",
        "missing",
        "",
    ];

    public static void RefuseUnknown(ReadingsLayout layout)
    {
        var candidates = layout.Sheet.Columns.FindAll(MayHoldCodes).Concat(layout.Labels.Columns).ToList();
        if (candidates.Count == 0)
        {
            return;
        }

        var (pairs, times) = RepeatedRows(layout, candidates);
        foreach (var (place, column) in candidates.Index())
        {
            var codes = pairs
                .SelectMany(pair => (string[])[pair.Earlier[place], pair.Later[place]])
                .Distinct()
                .ToList();
            var alwaysDiffers = pairs.Count > 0 && pairs.TrueForAll(pair => pair.Earlier[place] != pair.Later[place]);
            var marksCorrections = layout.Labels.Columns.Contains(column) && AreQualities(codes);
            var mayTellSeries = alwaysDiffers && codes.Count <= MostCodes && !marksCorrections;
            if (mayTellSeries && IsSecondSeries(column, codes, pairs.Count, times))
            {
                var shown = string.Join(", ", codes.Select(code => $"'{Refusal.Excerpt(code)}'"));
                var message =
                    "The file seems to hold more than one series: "
                    + $"rows of one time differ in column {column.Quoted} ({shown}). "
                    + "If it names the meters, call it meter_id. Otherwise say what its codes mean in a mapping.";
                throw new RefusalException(new Refusal(RefusalCode.AmbiguousColumn, message, Column: column.Name));
            }
        }
    }

    private static bool MayHoldCodes(Column column)
    {
        // Under a header such as "register", a few whole numbers are codes too.
        var isFewNumbers = column.Kind == CellKind.Number && column.CountDistinct() <= MostCodes;
        var areAmounts = column.Term.IsValue && !column.Cells().TrueForAll(cell => cell.All(char.IsAsciiDigit));
        var isCodes = column.Kind == CellKind.Text || (isFewNumbers && !areAmounts);
        return isCodes
            && !column.IsTaken
            && !column.Term.Has(Meaning.Other)
            && !Words.Split(column.Header).Exists(RevisionWords.Contains);
    }

    private static bool IsSecondSeries(Column column, List<string> codes, int repeats, int times)
    {
        var isSystematic = repeats >= 2 && repeats >= SystematicShare * times;
        if (!column.Term.Has(Meaning.Audit))
        {
            return repeats >= FewestRepeats || isSystematic;
        }

        return isSystematic && !AreQualities(codes);
    }

    private static bool AreQualities(List<string> codes) =>
        codes.TrueForAll(code => Qualities.Contains(Words.Fold(code)));

    /// <summary>
    /// The codes of each two rows that give one meter's time other values, and how many times there are.
    /// </summary>
    private static (List<(string[] Earlier, string[] Later)> Pairs, int Times) RepeatedRows(
        ReadingsLayout layout,
        List<Column> candidates
    )
    {
        var keys = layout.Sheet.Columns.FindAll(column => column == layout.Id || layout.Clock.Reads(column));
        var values = layout.Values[..Math.Min(layout.Values.Count, MostCodes)];
        var seen = new Dictionary<string, (string Values, string[] Codes)>();
        var pairs = new List<(string[], string[])>();
        using var row = layout.Sheet.OpenRows();
        for (var count = 0; count < RowsSurveyed && row.MoveNext(); count++)
        {
            var current = (Values: Joined(row, values), Codes: Cells(row, candidates));
            var key = $"{Joined(row, keys)}\n{layout.Labels.KeyOf(row)}";
            var isTimed = CellText.KindOf(row[layout.Clock.Date.Index]) is not (CellKind.Blank or CellKind.Text);
            if (isTimed && !seen.TryAdd(key, current) && seen[key].Values != current.Values)
            {
                pairs.Add((seen[key].Codes, current.Codes));
            }
        }

        return (pairs, seen.Count);
    }

    private static string[] Cells(RowReader row, List<Column> columns) =>
        [.. columns.Select(column => row[column.Index].ToString())];

    private static string Joined(RowReader row, List<Column> columns) => string.Join('\n', Cells(row, columns));
}
