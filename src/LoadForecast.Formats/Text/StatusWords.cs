using System.Collections.Frozen;

namespace LoadForecast.Formats.Text;

/// <summary>Knows the statuses which say that a value, usually a zero, stands for no reading at all.</summary>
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

    public static bool MeansMissing(ReadOnlySpan<char> cell) => Statuses.Contains(string.Concat(Words.Split(cell)));
}
