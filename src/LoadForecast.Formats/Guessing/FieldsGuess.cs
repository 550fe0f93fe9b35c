using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>Proposes the mapping of a table of meters, groups, events or enrolments, whose columns are known by name.</summary>
internal sealed class FieldsGuess(Sheet sheet, WarningLog warnings)
{
    public const string GroupHeaders = "group groupid groupname gruppe groupe groep grupo gruppo feeder feederid";

    private const int CellsSearched = 100;

    private readonly Dictionary<string, FieldMapping> _fields = [];

    public static Mapping OfMeters(Table table, ReadOptions options, WarningLog warnings)
    {
        const string Expected = "a header with meter_id";
        var sheet = Sheet.WithHeader(table, SuitabilityForMeters, Expected);
        if (sheet.Columns.Exists(column => column.Header.Equals("timestamp", StringComparison.OrdinalIgnoreCase)))
        {
            throw sheet.Lacks("a meters file, which has no timestamps");
        }

        var guess = new FieldsGuess(sheet, warnings);
        guess.Add("meter_id", TakeId(sheet, IdWords.Weak) ?? throw sheet.Lacks(Expected));
        guess.Add("group", sheet.Take(GroupHeaders));
        guess.Add("segment", sheet.Take("segment segmentid segmento"));
        guess.Add("time_zone", sheet.Take("timezone tz ianatimezone zeitzone tijdzone fuseauhoraire zonahoraria"));
        guess.Add("holidays", sheet.Take("holidays holiday holidaycountry countrycode"));
        guess.Add("model", sheet.Take("model"));
        guess.Add("role", sheet.Take("role"));
        guess.AddPeriod(("valid_from", sheet.Take("validfrom")), ("valid_to", null), options.DateOrder);
        guess.AddPeriod(
            ("active_from", sheet.Take("activefrom")),
            ("active_to", sheet.Take("activeto")),
            options.DateOrder
        );
        guess.AddPlace();
        return guess.Propose(FileKind.Meters);
    }

    public static Mapping OfNetwork(Table table, ReadOptions options, WarningLog warnings)
    {
        var groupHeaders = GroupHeaders.Split(' ');
        var sheet = Sheet.WithHeader(
            table,
            row => row.Take(CellsSearched).Any(cell => groupHeaders.Contains(Words.Key(cell))) ? 1 : 0,
            "a header with group"
        );
        if (sheet.Columns.Exists(column => Words.Key(column.Header) is "meterid" or "timestamp" or "start"))
        {
            throw sheet.Lacks("a network file, which has neither meters nor times");
        }

        var guess = new FieldsGuess(sheet, warnings);
        guess.Add("group", sheet.Take(GroupHeaders) ?? throw sheet.Lacks("a header with group"));
        guess.Add("parent", sheet.Take("parent parentgroup parentid"));
        Column?[] capacities =
        [
            guess.Add("capacity_kw", sheet.Take("capacitykw")),
            guess.Add("export_capacity_kw", sheet.Take("exportcapacitykw")),
            guess.Add("capacity_kva", sheet.Take("capacitykva")),
            guess.Add("capacity_a", sheet.Take("capacitya capacityamps")),
            guess.Add("emergency_capacity_kw", sheet.Take("emergencycapacitykw")),
            guess.Add("emergency_capacity_kva", sheet.Take("emergencycapacitykva")),
            guess.Add("emergency_capacity_a", sheet.Take("emergencycapacitya emergencycapacityamps")),
        ];
        guess.Add("power_factor", sheet.Take("powerfactor"));
        guess.Add("voltage_kv", sheet.Take("voltagekv"));
        guess.Add("phases", sheet.Take("phases"));
        guess.Add("months", sheet.Take("months"));
        guess.AddPeriod(
            ("valid_from", sheet.Take("validfrom")),
            ("valid_to", sheet.Take("validto")),
            options.DateOrder
        );
        guess.AddPlace();
        return guess.Propose(FileKind.Network) with
        {
            DecimalMark = DecimalMarkSurvey.SettleForCapacities(sheet, [.. capacities.OfType<Column>()]),
        };
    }

    public static Mapping OfEvents(Table table, ReadOptions options, WarningLog warnings)
    {
        const string Expected = "the columns start, end, strategy, and meter_id or group";
        var sheet = Sheet.WithHeader(table, SuitabilityForEvents, Expected);
        var guess = new FieldsGuess(sheet, warnings);
        guess.Add(
            "strategy",
            sheet.Take("strategy strategie estrategia strategia program programme eventtype type")
                ?? throw sheet.Lacks(Expected)
        );
        var group = guess.Add("group", sheet.Take(GroupHeaders));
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

        starts.Order = ends.Order = DateOrderSurvey.Settle(
            sheet,
            starts,
            ends,
            options.DateOrder,
            isSeries: false,
            warnings
        );
        ends.Offset = starts.Offset;
        ends.Columns.ForEach(column => column.IsTaken = true);
        var time = starts.Propose(sheet, options.DateOrder) with { Zone = HeaderZone.Of(starts, options.TimeZone)?.Id };
        return guess.Propose(FileKind.Events, "start", "end") with
        {
            Time = ends.ProposeAsEndOf(time, sheet, options.DateOrder),
        };
    }

    public static Mapping OfEnrolments(Table table, ReadOptions options, WarningLog warnings)
    {
        const string Expected = "a header with program and meter_id";
        const string ProgramHeaders =
            "program programme programid programmeid programname programmename programm programa";
        var programs = ProgramHeaders.Split(' ');
        int Suitability(string[] row) =>
            row.Take(CellsSearched).Any(cell => programs.Contains(Words.Key(cell)))
                ? row.Take(CellsSearched).Max(IdWords.Rank)
                : 0;

        var sheet = Sheet.WithHeader(table, Suitability, Expected);
        var guess = new FieldsGuess(sheet, warnings);
        guess.Add("program", sheet.Take(ProgramHeaders) ?? throw sheet.Lacks(Expected));
        guess.Add("meter_id", TakeId(sheet, IdWords.Weak) ?? throw sheet.Lacks(Expected));
        guess.AddPeriod(
            ("start", sheet.Take("start startdate from")),
            ("end", sheet.Take("end enddate to")),
            options.DateOrder
        );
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

    /// <summary>The mapping of the fields so far. The columns that are left over are named in a warning.</summary>
    /// <param name="timeHeaders">The plain form's headers for its times.</param>
    public Mapping Propose(FileKind kind, params string[] timeHeaders)
    {
        string[] known = [.. timeHeaders, .. kind.Fields];
        var advice = $"the known columns are {string.Join(", ", known[..^1])} and {known[^1]}.";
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

    private void AddPlace()
    {
        Add("latitude", sheet.Take("latitude lat"));
        Add("longitude", sheet.Take("longitude lon lng"));
    }

    private void AddPeriod((string Field, Column? Column) from, (string Field, Column? Column) to, DateOrder? option)
    {
        var times = new[] { from, to }
            .Where(time => time.Column is not null)
            .ToDictionary(time => time.Field, time => new StampColumns(time.Column!));
        if (times.Count == 0)
        {
            return;
        }

        var order = DateOrderSurvey.Settle(
            sheet,
            times.Values.First(),
            times.GetValueOrDefault(to.Field),
            option,
            isSeries: false,
            warnings
        );
        foreach (var (field, stamps) in times)
        {
            stamps.Order = order;
            _fields[field] = new FieldMapping(sheet.NameOf(stamps.Date))
            {
                Format = stamps.Propose(sheet, option).Format,
            };
        }
    }
}
