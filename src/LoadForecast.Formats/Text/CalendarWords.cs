namespace LoadForecast.Formats.Text;

/// <summary>The names of months, weekdays and fixed offsets, folded as <see cref="Words.Fold"/> does.</summary>
internal static class CalendarWords
{
    private static readonly string[][] Months =
    [
        ["january", "januar", "januari", "janvier", "enero", "gennaio", "janeiro", "janner"],
        ["february", "februar", "februari", "fevrier", "febrero", "febbraio", "fevereiro"],
        ["march", "marz", "mrz", "maart", "mrt", "mars", "marzo", "marco", "marts"],
        ["april", "avril", "abril", "aprile"],
        ["may", "mai", "mei", "mayo", "maggio", "maio", "maj"],
        ["june", "juni", "juin", "junio", "giugno", "junho"],
        ["july", "juli", "juillet", "julio", "luglio", "julho"],
        ["august", "augustus", "augusti", "aout", "agosto"],
        ["september", "septembre", "septiembre", "settembre", "setembro"],
        ["october", "oktober", "octobre", "octubre", "ottobre", "outubro"],
        ["november", "novembre", "noviembre", "novembro"],
        ["december", "dezember", "desember", "decembre", "diciembre", "dicembre", "dezembro"],
    ];

    private static readonly string[] Weekdays = (
        "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag "
        + "samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche maandag dinsdag woensdag "
        + "donderdag vrijdag zaterdag zondag lunes martes miercoles jueves viernes sabado domingo lunedi "
        + "martedi mercoledi giovedi venerdi sabato domenica"
    ).Split(' ');

    /// <summary>The month, from 1, whose name begins so; 0 if none does.</summary>
    public static int Month(ReadOnlySpan<char> word)
    {
        var folded = Words.Fold(word);
        return folded.Length < 3 ? 0 : Array.FindIndex(Months, names => Begins(names, folded)) + 1;
    }

    public static bool IsWeekday(ReadOnlySpan<char> word) => word.Length >= 2 && Begins(Weekdays, Words.Fold(word));

    /// <summary>
    /// Hours ahead of UTC. CST is the American one and BST the British; IST has three meanings and so none.
    /// </summary>
    public static double? OffsetHours(ReadOnlySpan<char> word) =>
        word switch
        {
            "Z" or "z" or "UTC" or "utc" or "GMT" or "WET" => 0,
            "BST" or "CET" or "MEZ" or "WEST" => 1,
            "CEST" or "MESZ" or "EET" => 2,
            "EEST" => 3,
            "AWST" => 8,
            "JST" => 9,
            "ACST" => 9.5,
            "AEST" => 10,
            "ACDT" => 10.5,
            "AEDT" => 11,
            "NZST" => 12,
            "NZDT" => 13,
            "EDT" => -4,
            "EST" or "CDT" => -5,
            "CST" or "MDT" => -6,
            "MST" or "PDT" => -7,
            "PST" => -8,
            _ => null,
        };

    private static bool Begins(string[] names, string start) =>
        Array.Exists(names, name => name.StartsWith(start, StringComparison.Ordinal));
}
