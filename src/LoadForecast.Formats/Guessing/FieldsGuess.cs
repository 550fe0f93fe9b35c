using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>Proposes the mapping of a table of meters, groups, events or enrolments, whose columns are known by name.</summary>
internal sealed class FieldsGuess(Sheet sheet, ReadOptions options, WarningLog warnings)
{
    private const int CellsSearched = 100;

    /// <summary>
    /// The headers that a field goes by beside its own name, as <see cref="Words.Key"/> gives them, the likeliest first.
    /// </summary>
    private static readonly Dictionary<string, string> OtherHeaders = new()
    {
        ["group"] = "groupid groupname gruppe groupe groep grupo gruppo feeder feederid",
        ["segment"] = "segmentid segmento",
        ["time_zone"] = "tz ianatimezone zeitzone tijdzone fuseauhoraire zonahoraria",
        ["holidays"] = "holiday holidaycountry countrycode",
        ["latitude"] = "lat",
        ["longitude"] = "lon lng",
        ["parent"] = "parentgroup parentid",
        ["capacity_a"] = "capacityamps",
        ["emergency_capacity_a"] = "emergencycapacityamps",
        ["strategy"] = "strategie estrategia strategia program programme eventtype type",
        ["program"] = "programme programid programmeid programname programmename programm programa",
        ["start"] = "startdate from",
        ["end"] = "enddate to",
    };

    private readonly Dictionary<string, FieldMapping> _fields = [];

    public static Mapping OfMeters(Table table, ReadOptions options, WarningLog warnings)
    {
        const string Expected = "a header with meter_id";
        var sheet = Sheet.WithHeader(table, SuitabilityForMeters, Expected);
        if (sheet.Columns.Exists(column => column.IsTimestamp))
        {
            throw sheet.Lacks("a meters file, which has no timestamps");
        }

        var guess = new FieldsGuess(sheet, options, warnings);
        guess.Add("meter_id", TakeId(sheet, IdWords.Weak) ?? throw sheet.Lacks(Expected));
        guess.AddNamed("group", "segment", "time_zone", "holidays", "model", "role");
        guess.AddDates("valid_from");
        guess.AddDates("active_from", "active_to");
        guess.AddNamed("latitude", "longitude");
        return guess.Propose(FileKind.Meters);
    }

    public static Mapping OfNetwork(Table table, ReadOptions options, WarningLog warnings)
    {
        const string Expected = "a header with group";
        var sheet = Sheet.WithHeader(table, row => Names(row, "group") ? 1 : 0, Expected);
        if (sheet.Columns.Exists(column => Words.Key(column.Header) is "meterid" or "timestamp" or "start"))
        {
            throw sheet.Lacks("a network file, which has neither meters nor times");
        }

        var guess = new FieldsGuess(sheet, options, warnings);
        guess.Add("group", guess.Take("group") ?? throw sheet.Lacks(Expected));
        guess.AddNamed("parent");
        var capacities = guess.AddNamed([.. FileKind.Network.Fields.Where(field => field.Contains("capacity"))]);
        guess.AddNamed("power_factor", "voltage_kv", "phases", "months");
        guess.AddDates("valid_from", "valid_to");
        guess.AddNamed("latitude", "longitude");
        return guess.Propose(FileKind.Network) with
        {
            DecimalMark = DecimalMarkSurvey.SettleForCapacities(sheet, capacities),
        };
    }

    public static Mapping OfEvents(Table table, ReadOptions options, WarningLog warnings)
    {
        const string Expected = "the columns start, end, strategy, and meter_id or group";
        var sheet = Sheet.WithHeader(table, SuitabilityForEvents, Expected);
        var guess = new FieldsGuess(sheet, options, warnings);
        guess.Add("strategy", guess.Take("strategy") ?? throw sheet.Lacks(Expected));
        var group = guess.Add("group", guess.Take("group"));
        var meter = guess.Add("meter_id", TakeId(sheet, IdWords.Weak + 1));
        if (sheet.Rows.Count == 0)
        {
            return sheet.Frame(new Mapping { Fields = guess._fields });
        }

        var (starts, ends) = StartsAndEnds(sheet);
        if (ends is null || (meter is null && group is null && options.MeterId is null))
        {
            throw sheet.Lacks(Expected);
        }

        var time = guess.TimeOf(starts, ends);
        ends.Order = starts.Order;
        ends.Offset = starts.Offset;
        ends.Columns.ForEach(column => column.IsTaken = true);
        return guess.Propose(FileKind.Events, "start", "end") with
        {
            Time = ends.ProposeAsEndOf(time, sheet, options.DateOrder),
        };
    }

    public static Mapping OfEnrolments(Table table, ReadOptions options, WarningLog warnings)
    {
        const string Expected = "a header with program and meter_id";
        static int Suitability(string[] row) => Names(row, "program") ? row.Take(CellsSearched).Max(IdWords.Rank) : 0;

        var sheet = Sheet.WithHeader(table, Suitability, Expected);
        var guess = new FieldsGuess(sheet, options, warnings);
        guess.Add("program", guess.Take("program") ?? throw sheet.Lacks(Expected));
        guess.Add("meter_id", TakeId(sheet, IdWords.Weak) ?? throw sheet.Lacks(Expected));
        guess.AddDates("start", "end");
        return guess.Propose(FileKind.Enrolments);
    }

    /// <summary>Maps a field to its column, if the table has one.</summary>
    public Column? Add(string field, Column? column, string? unit = null)
    {
        if (column is not null)
        {
            column.IsTaken = true;
            _fields[field] = new FieldMapping(sheet.NameOf(column)) { Unit = unit };
        }

        return column;
    }

    /// <summary>Maps each of these fields that the table has a header for.</summary>
    public List<Column> AddNamed(params string[] fields) =>
        [.. fields.Select(field => Add(field, Take(field))).OfType<Column>()];

    /// <summary>The time of rows that are no series, and so need not cover consecutive days.</summary>
    public TimeMapping TimeOf(StampColumns starts, StampColumns? ends = null)
    {
        starts.Order = OrderOf(starts, ends);
        starts.Columns.ForEach(column => column.IsTaken = true);
        return starts.Propose(sheet, options.DateOrder) with { Zone = HeaderZone.Of(starts, options.TimeZone)?.Id };
    }

    /// <summary>The mapping of the fields so far. The columns that are left over are named in a warning.</summary>
    /// <param name="timeHeaders">The plain form's headers for its times.</param>
    public Mapping Propose(FileKind kind, params string[] timeHeaders)
    {
        string[] known = [.. timeHeaders, .. kind.Fields];
        var advice =
            kind == FileKind.Inputs
                ? "the cells of an input must be numbers, without a unit."
                : $"the known columns are {string.Join(", ", known[..^1])} and {known[^1]}.";
        UnreadColumns.Warn(
            sheet.Columns.FindAll(column => !column.IsTaken && column.Header != ""),
            $"; {advice}",
            $"; {advice}",
            warnings
        );
        return sheet.Frame(new Mapping { Fields = _fields });
    }

    /// <summary>The column that most surely names the meter.</summary>
    private static Column? TakeId(Sheet sheet, int leastRank) =>
        sheet
            .Columns.Where(column => !column.IsTaken && IdWords.Rank(column.Header) >= leastRank)
            .MaxBy(column => IdWords.Rank(column.Header));

    // A title such as "Account,123" also begins with a word for an id, so the surest row is the header.
    // So may a cell of data, such as the segment "house", which is why the names of attributes count for more.
    private static int SuitabilityForMeters(string[] row)
    {
        var cells = row.Take(CellsSearched).ToList();
        var attributes = cells.Count(cell =>
            Words.Key(cell)
                is "group"
                    or "segment"
                    or "timezone"
                    or "holidays"
                    or "model"
                    or "role"
                    or "latitude"
                    or "activefrom"
                    or "activeto"
        );
        var rank = cells.Max(IdWords.Rank);
        return rank + (attributes > 1 || (attributes > 0 && rank > 0) ? IdWords.Certain : 0);
    }

    private static int SuitabilityForEvents(string[] row) =>
        row.Length < 3
            ? 0
            : row.Take(CellsSearched)
                .Count(cell => Term.Of(cell).Has(Meaning.Start | Meaning.End) || Words.Key(cell) == "strategy");

    /// <summary>A column whose first cells are spoilt is known by its header, so that the refusal can name them.</summary>
    private static (StampColumns Starts, StampColumns? Ends) StartsAndEnds(Sheet sheet)
    {
        var (starts, ends) = StampFinder.Find(sheet);
        if (starts.Role == Meaning.End && sheet.Columns.Find(column => column.Term.Has(Meaning.Start)) is { } spoilt)
        {
            return (new StampColumns(spoilt), starts);
        }

        var named = sheet.Columns.Find(column => column.Term.Has(Meaning.End) && column != starts.Date);
        return (starts, ends ?? (named is null ? null : new StampColumns(named)));
    }

    private static string HeadersOf(string field) =>
        $"{Words.Key(field)} {OtherHeaders.GetValueOrDefault(field)}".TrimEnd();

    private static bool Names(string[] row, string field) =>
        row.Take(CellsSearched).Select(Words.Key).Intersect(HeadersOf(field).Split(' ')).Any();

    private Column? Take(string field) => sheet.Take(HeadersOf(field));

    private DateOrder OrderOf(StampColumns starts, StampColumns? ends) =>
        DateOrderSurvey.Settle(sheet, starts, ends, options.DateOrder, isSeries: false, warnings);

    /// <summary>Maps a start and perhaps an end, which share their order of day and month.</summary>
    private void AddDates(params string[] fields)
    {
        var stamps = AddNamed(fields).ConvertAll(column => new StampColumns(column));
        if (stamps.Count == 0)
        {
            return;
        }

        var order = OrderOf(stamps[0], stamps.ElementAtOrDefault(1));
        foreach (var (field, dates) in fields.Where(_fields.ContainsKey).Zip(stamps))
        {
            dates.Order = order;
            _fields[field] = _fields[field] with { Format = dates.Propose(sheet, options.DateOrder).Format };
        }
    }
}
