using System.Collections.Frozen;

namespace LoadForecast.Formats.Text;

/// <summary>Knows the statuses which say that a value is an estimate, or stands for no reading at all.</summary>
internal static class StatusWords
{
    /// <summary>Folded, and without spaces.</summary>
    private static readonly FrozenSet<string> Statuses = (
        "missing missingdata missingvalue missingread missingreading datamissing nodata novalue noread noreading "
        + "notread notavailable unavailable notreceived gap invalid fehlt fehlend fehlenderwert keinwert keinedaten "
        + "manquant manquante ontbreekt ontbrekend mangler manglende saknas puuttuu puuttuva mancante faltante "
        + "sindatos emfalta brak brakdanych"
    )
        .Split(' ')
        .ToFrozenSet();

    private static readonly string[] Estimates = (
        "estimated estimate substituted substitute interpolated geschatzt ersatzwert geschat estime estimee estimado "
        + "estimada stimato stimata estimert estimeret uppskattad arvioitu szacowana"
    ).Split(' ');

    /// <summary>Whether a header names a flag that is set for estimates.</summary>
    public static bool IsEstimateFlag(string header) =>
        Words.Split(header)
            is ["estimated"]
                or ["is", "estimated" or "estimate"]
                or ["estimated" or "estimate", "flag" or "indicator"];

    /// <summary>A letter counts only under a header that gives it that sense: E may be electricity, and S success.</summary>
    public static bool MeansEstimated(string code, string header)
    {
        var words = Words.Split(code);
        return words switch
        {
            ["true" or "yes" or "y" or "1"] => IsEstimateFlag(header),
            ["e" or "est"] => Term.Of(header).Has(Meaning.Audit) || Words.Key(header) is "readtype" or "readingtype",
            ["e" or "s" or "f"] or ["e" or "s" or "f", [>= '0' and <= '9', _]] => Words
                .Split(header)
                .Contains("quality"),
            _ => words.Exists(Estimates.Contains) && !words.Exists(word => word is "not" or "non" or "no" or "nicht"),
        };
    }

    public static bool MeansMissing(ReadOnlySpan<char> cell) => Statuses.Contains(string.Concat(Words.Split(cell)));
}
