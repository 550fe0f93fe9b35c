namespace LoadForecast.Formats.Text;

/// <summary>What a word in a header, a label or a title can say.</summary>
[Flags]
internal enum Meaning
{
    None = 0,
    Import = 1 << 0,
    Export = 1 << 1,
    Net = 1 << 2,

    /// <summary>Consumption, which is import unless another word says otherwise.</summary>
    Use = 1 << 3,

    /// <summary>Production, which is export unless the file has that too.</summary>
    Generation = 1 << 4,

    /// <summary>Energy behind the meter, such as gross solar output: neither import nor export.</summary>
    Behind = 1 << 5,
    Value = 1 << 6,

    /// <summary>A number that is no active energy, such as a cost or a voltage.</summary>
    Other = 1 << 7,
    Gas = 1 << 8,
    GasUnit = 1 << 9,
    Electric = 1 << 10,

    /// <summary>A share of a total, such as the night rate.</summary>
    Tariff = 1 << 11,

    /// <summary>A circuit that no total includes, such as a controlled load.</summary>
    Circuit = 1 << 12,
    Register = 1 << 13,
    Total = 1 << 14,
    Time = 1 << 15,
    Start = 1 << 16,
    End = 1 << 17,

    /// <summary>A header whose publishers stamp the end without saying so.</summary>
    UsuallyEnd = 1 << 18,
    Ordinal = 1 << 19,
    Duration = 1 << 20,
    Zone = 1 << 21,

    /// <summary>About the record and not the reading: when it was revised, how good it is.</summary>
    Audit = 1 << 22,
    Label = 1 << 23,
    Power = 1 << 24,
    Filler = 1 << 25,

    /// <summary>An electrical quantity other than active energy in a known unit.</summary>
    NotActive = 1 << 26,

    /// <summary>An amount for each interval, and so no running total.</summary>
    PerInterval = 1 << 27,

    /// <summary>An amount shown for comparison: the whole day's, last year's or the neighbours'.</summary>
    Comparison = 1 << 28,
    Forecast = 1 << 29,

    /// <summary>What was measured, as against a forecast.</summary>
    Actual = 1 << 30,

    Direction = Import | Export | Net | Use | Generation | Behind,
    Fuel = Gas | GasUnit,
}

/// <summary>
/// The words that utilities use, folded as <see cref="Words.Fold"/> does. A dash joins the words of a phrase,
/// and a star marks a stem that counts inside compound words too.
/// </summary>
internal static class Vocabulary
{
    private const string UnitWords =
        "unit units uom einheit eenheid unite unidad unita unidade enhet enhed maleenhed yksikko* jednostka";

    private static readonly (Meaning Meaning, string Words)[] Entries =
    [
        (
            Meaning.Import,
            "import imports imported delivered offtake purchased bought inflow forward fwd kwh-del del-kwh "
                + "from-grid from-the-grid received-from-grid grid-consumption afname* levering geleverd bezug* "
                + "bezogen soutirage soutiree prelevement prelevata prelievo prelievi importacion importada "
                + "importacao consumo-medido ae ai tarbitud vorgust uttag kjop kob osto ostettu pobrana pobor "
                + "pobranej pobrane odber vetelezes imp-kwh kwh-imp act-imp buy-kwh received-from-utility "
                + "received-by-you van-net van-het-net fra-net fra-nettet kopt 買電量"
        ),
        (
            Meaning.Export,
            "export exports exported received kwh-rec rec-kwh returned return surplus* injection injected "
                + "sold kwh-sent sent-kwh energy-sent outflow reverse rev feedin feed-in to-grid to-the-grid "
                + "delivered-to-grid fed-in injectie* teruglever* teruggeleverd* einspeis* eingespeist* injectee "
                + "immessa immissione immissioni vertida vertido excedente excedentes exportacion exportada "
                + "exportacao injecao as-kwh inmatning innmating eksport salg myynti myyty verkkoon oddana oddanie "
                + "oddanej oddane dodavka vorku betaplalas rucklieferung ruecklieferung rueckspeis* ruckspeis* "
                + "abgabe exp-kwh kwh-exp act-exp sell-kwh sent-to-utility delivered-to-utility delivered-by-you "
                + "delivered-by-customer naar-net naar-het-net til-net til-nettet sald 売電量"
        ),
        (Meaning.Net, "net netto saldo zbilansowana zbilansowaniu po-bilansowaniu"),
        (Meaning.Net | Meaning.Import, "consumo-registado"),
        (Meaning.Net | Meaning.Export, "injecao-registada"),
        (
            Meaning.Use,
            "consumption consumed consume cons usage use used current-usage current-consumption load gc "
                + "supply generalusage verbruik* verbrauch* lastgang consommation consommee conso consumo consumos "
                + "consumida consumi forbruk* forbrug* forbrukning anvandning kulutus* zuzycie spotreba fogyasztas "
                + "tarbimine poraba потребление 使用量 用电量"
        ),
        (
            Meaning.Generation,
            "generation generated gen-kwh kwh-gen production produced productie opwek* lieferung tootmine "
                + "erzeugung* produccion generacion generada produzione prodotta producao produksjon produktion "
                + "tuotanto* produkcja vyroba"
        ),
        (
            Meaning.Behind,
            "gg gross-generation solar-generation solar-production pv-generation pv-production autocons* "
                + "eigenverbrauch eigendeckung restnetzbezug direktverbrauch consumed-directly self-consumption "
                + "sub-metering battery"
        ),
        (
            Meaning.Value,
            "value values val amount amt quantity qty volume energy reading readings read valeur quantite "
                + "energie* energia wert werte messwert menge* waarde hoeveelheid valor valore volum verdi mengde "
                + "vaerdi maengde varde kvantitet energi maara arvo wartosc hodnota ertek"
        ),
        (
            Meaning.Value | Meaning.Power,
            "power demand puissance leistung* wirkleistung vermogen potencia potenza effekt teho moc vykon"
        ),
        (
            Meaning.Other,
            "cost costs price prices charge charges tax vat bill billed-amount amount-billed credit credits "
                + "currency revenue earnings $ € £ ¢ % ° eur usd gbp aud nok sek dkk chf pln pence cents kr kosten* "
                + "preis* betrag prijs* prix cout montant precio coste importe costo prezzo preco pris* kostnad "
                + "hinta cena current factor pf temperature temp temperature-c temperature-f temp-c temp-f "
                + "temperatur* lampotila* humidity pct precipitation co-2 carbon emissions max maximum minimum "
                + "latitude longitude postcode zip capacity count weekday week per-kwh"
        ),
        (
            Meaning.Other | Meaning.Forecast,
            "forecast forecasts forecasted predicted prediction projected projection prognose prognos "
                + "prevision previsione previsao"
        ),
        (Meaning.Actual, "actual actuals measured metered observed historical history"),
        (
            Meaning.Other | Meaning.NotActive,
            "voltage volt volts spannung tension amps ampere intensity frequency hz apparent reactive "
                + "reactiva reattiva reativa blind* reaktiv* bierna inductive capacitive kvar kvarh varh var kva "
                + "kvah va gwh"
        ),
        (
            Meaning.Gas,
            "gas gaz erdgas* aardgas gasverbr* gass kaasu water wasser* eau agua acqua fernwarme fjernvarme "
                + "fjarrvarme kaukolampo district-heating heat"
        ),
        (
            Meaning.GasUnit,
            "therm therms thm ccf mcf hcf m3 m-3 sm3 smc nm3 ft3 cubic mj gj btu mmbtu gallons gal litres "
                + "liters calorific calorische brennwert"
        ),
        (
            Meaning.Electric,
            "electric electricity electrical elec el elektr* electricite electricidad electrica elettrica "
                + "strom* stroom* sahko*"
        ),
        (
            Meaning.Tariff,
            "peak standard anytime billed unbilled not-yet-billed already-billed economy overnight offpeak "
                + "onpeak midpeak shoulder day night daytime nighttime high low normal t dag nacht dal normaal piek "
                + "hoog laag ht nt hochtarif niedertarif hp hc pleines creuses jour nuit punta llano valle vazio "
                + "ponta cheias paiva yo"
        ),
        (Meaning.Tariff | Meaning.Circuit, "cl controlled controlledload dedicated-circuit"),
        (
            Meaning.Register | Meaning.Value,
            "cumulative cumulated accumulated cumul register index stand meterstand* zahlerstand* "
                + "zaehlerstand* tellerstand* counter odometer lifetime meter-reading meter-read previous-reading "
                + "previous-read lectura lettura leitura acumulado matarstallning malerstand mittarilukema"
        ),
        (
            Meaning.Total,
            "total totals subtotal sum grand summe gesamt* insgesamt totaal totale totalt totaux somme suma "
                + "yhteensa razem celkem summa i-alt kokku osszesen skupaj spolu average mean"
        ),
        (
            Meaning.Comparison,
            "daily weekly monthly yearly annual ytd previous prior last-year neighbour* neighbor* "
                + "similar-homes typical vorjahr* tagesverbrauch tagessumme"
        ),
        (
            Meaning.Time,
            "time date datetime timestamp stamp ts dt ds tstp epoch unix utc gmt when day datum* zeit* tag "
                + "tijd* dag jour fecha data giorno dia dato tid tidspunkt* tidpunkt* casovna idobelyeg periood "
                + "ajankohta aika* paiva pvm czas cas"
        ),
        (Meaning.Time | Meaning.UsuallyEnd, "horodate messzeitpunkt"),
        (
            Meaning.Time | Meaning.Ordinal,
            "hour hours hr he hh period interval slot sp quarter hora ora heure stunde uur timme tunti "
                + "godzina hodina periodo periode intervall quarto kwartier"
        ),
        (
            Meaning.Start,
            "start starts started starting begin beginning from since debut von ab beginn anfang* startzeit* "
                + "startdat* starttijd* starttid* starttime van vanaf desde inicio inizio dalle fra fran alku* "
                + "alkaa od"
        ),
        (
            Meaning.End,
            "end ends ended ending until to till finish stop he fin bis ende endzeit* enddat* endtime eind* "
                + "tot hasta fim fine alle til slut* sluttid* loppu* paattyy data-do czas-do godzina-do"
        ),
        (
            Meaning.Duration,
            "duration length resolution resoluutio granularity step minutes mins seconds dauer duur duree pas "
                + "duracion durata opplosning oplosning"
        ),
        (Meaning.Zone, "zone timezone tz offset zeitzone tijdzone fuseau"),
        (
            Meaning.Audit,
            "revision revised created updated modified registered registrering* exported-at downloaded "
                + "published inserted ingested loaded uploaded generated-at generated-on erstellt quality status "
                + "flag flags estimate estimated validation validatie* note notes comment comments remark remarks "
                + "kvalitet laatu qualitat qualite statut metodo estimado bemerkung address adresse adres"
        ),
        (
            Meaning.Label,
            "type kind registre stream kierunek category direction flow channel register suffix obis "
                + "commodity fuel service utility measurement metric quantity description tariff tarif tarief rate "
                + "tou art typ richtung richting sens nature grandeur tipo tyyppi malenavn rodzaj "
                + UnitWords
        ),
        (
            Meaning.Filler,
            "in en of the per and de di la el du des a active activa attiva ativa actief wirk real half "
                + "hourly min minute avg general grid local natural off on mid super ultra heat-pump heures phase l "
                + "h mm rede red"
        ),
    ];

    private static readonly Dictionary<string, Meaning> Whole = [];
    private static readonly List<(string Stem, Meaning Meaning)> Stems = Index();

    /// <summary>Every word and phrase that is known.</summary>
    public static IEnumerable<string> All => Whole.Keys;

    /// <summary>The meaning of a word, or of words joined by dashes.</summary>
    public static Meaning Of(string word)
    {
        if (Whole.TryGetValue(word, out var meaning) || word.Length < 4 || word.Contains('-', StringComparison.Ordinal))
        {
            return meaning;
        }

        foreach (var (stem, stemMeaning) in Stems)
        {
            // Short stems turn up inside unrelated words, so they count only at either end.
            var found =
                stem.Length > 5
                    ? word.Contains(stem, StringComparison.Ordinal)
                    : word.StartsWith(stem, StringComparison.Ordinal)
                        || (stem != "eind" && word.EndsWith(stem, StringComparison.Ordinal));
            meaning |= found ? stemMeaning : Meaning.None;
        }

        return meaning;
    }

    /// <summary>Whether the word is "unit" in some language.</summary>
    public static bool MeansUnit(string word) => UnitWords.Split(' ').Any(entry => entry.TrimEnd('*') == word);

    private static List<(string, Meaning)> Index()
    {
        var stems = new List<(string, Meaning)>();
        foreach (var (meaning, words) in Entries)
        {
            foreach (var entry in words.Split(' '))
            {
                var word = entry.TrimEnd('*');
                Whole[word] = Whole.GetValueOrDefault(word) | meaning;
                if (word.Length < entry.Length)
                {
                    stems.Add((word, meaning));
                }
            }
        }

        return stems;
    }
}
