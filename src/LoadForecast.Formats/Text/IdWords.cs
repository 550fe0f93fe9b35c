namespace LoadForecast.Formats.Text;

/// <summary>Knows the headers that name a meter, and which to prefer.</summary>
internal static class IdWords
{
    /// <summary>The rank of headers, such as <c>id</c>, that may as well number the rows.</summary>
    public const int Weak = 1;

    /// <summary>The rank of <c>meter_id</c>.</summary>
    public const int Certain = 10;

    private static readonly string[] Fillers = (
        "id ids uid identifier identifiant identificador identificativo number num no nr nummer numero n code "
        + "codice codigo kod name ref reference tunnus key de du del di of the"
    ).Split(' ');

    // A supply point outlives its meters, and a customer may have several.
    private static readonly string[][] ByRank =
    [
        ["unique", "series", "item", "entity", "statistic"],
        (
            "account customer client cliente kunde kunden kundennummer klant user consumer contract contrat "
            + "contrato vertrag"
        ).Split(' '),
        (
            "household house home dwelling site building bldg property premise premises location facility "
            + "substation zonesubstation apartment flat store asset wohnung anlage"
        ).Split(' '),
        (
            "meter meterserial serial smartmeter device sensor zahler zaehler zahlernummer zaehlernummer "
            + "meternummer compteur contador contatore matricola maler malernummer matare mittari licznik "
            + "licznika"
        ).Split(' '),
        (
            "nmi mprn mpr mpn mpan mpancore mpanmprn mpxn supplynumber zp cups ean eancode esiid esi prm pdl "
            + "pod ppe cpe icp gsrn gsrnmm kodpp anlaggnings lclid lcl malo melo service servicepoint "
            + "serviceagreement usagepoint meteringpoint meterpoint supplypoint zahlpunkt zaehlpunkt "
            + "zahlpunktnummer zahlpunktbezeichnung marktlokation messlokation mittauspisteen kayttopaikka "
            + "kayttopaikan malepunkt malepunktid malepunktsid anlaggning anlaggningsid pointlivraison "
            + "pointmesureprm puprn 供給地点特定番号"
        ).Split(' '),
    ];

    /// <summary>0 if the header names no meter; the higher, the more surely it does.</summary>
    public static int Rank(string header)
    {
        // "MPAN/MPRN" offers a name for each fuel.
        if (header.Length < 40 && header.Split('/') is [_, _, ..] names && names.Count(name => Rank(name) > Weak) > 1)
        {
            return names.Max(Rank);
        }

        var words = Words.Split(header);
        var all = string.Concat(words);
        if (all == "meterid")
        {
            return Certain;
        }

        var core = string.Concat(words.FindAll(word => Array.IndexOf(Fillers, word) < 0));
        if (core == "" || core is "data" or "dataid")
        {
            return words.Contains("id") || core == "dataid" ? Weak : 0;
        }

        var rank = Array.FindLastIndex(ByRank, known =>
            Array.IndexOf(known, core) >= 0
            || Array.IndexOf(known, all) >= 0
            || (
                core.EndsWith("id", StringComparison.Ordinal)
                && core.Length > 2
                && Array.IndexOf(known, core[..^2]) >= 0
            )
        );
        return rank + 1;
    }
}
