using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Json;

/// <param name="Path">What a mapping calls it.</param>
/// <param name="Header">What it is called when its meaning is guessed; null if it is then left out.</param>
/// <param name="Shape">Null for a column that is worked out.</param>
internal sealed record JsonColumn(string Path, string? Header, JsonShape? Shape = null);

/// <summary>
/// The columns that a list of JSON records makes: their own values, and those of the objects around them.
/// </summary>
internal sealed class JsonColumns
{
    public const string PositionPath = "$position";
    public const string StartPath = "$start";

    private readonly JsonShape _records;

    public JsonColumns(JsonShape records)
    {
        _records = records;
        var outer = records.Ancestors().SelectMany(record => record.Values).ToList();
        var isCounted = JsonRecords.IsCounted(records);
        Position = JsonRecords.PositionOf(records);
        Resolution = outer.Find(value =>
            Term.Of(value.Name).Has(Meaning.Duration | Meaning.Ordinal)
            && value.Samples.Exists(sample => DurationText.Seconds(sample) > 0)
        );
        var date = outer.Find(value => value.HoldsDates && !Term.Of(value.Name).Has(Meaning.End));
        SeriesStart = isCounted && Resolution is not null && HasTimeOfDay(date) ? date : null;
        Zone = outer.Find(value => Term.Of(value.Name).Has(Meaning.Zone));

        var needsDate = SeriesStart is null && !records.Values.Exists(value => value.HoldsDates);
        var headers = new HashSet<string>();
        All.AddRange(
            records.Values.Select(value => new JsonColumn(
                value.LocalPath,
                isCounted && value == Position ? null : OwnHeader(value),
                value
            ))
        );
        foreach (var value in outer)
        {
            var isTime = needsDate && value.HoldsTimes && value.Record == date?.Record && (!isCounted || value == date);
            var header = isTime ? TimeHeader(value) : ContextHeader(value);
            All.Add(new JsonColumn(value.Path, header is not null && headers.Add(header) ? header : null, value));
        }

        All.Add(new JsonColumn(PositionPath, isCounted && SeriesStart is null ? "period" : null));
        if (SeriesStart is not null)
        {
            All.Add(new JsonColumn(StartPath, "start"));
        }
    }

    public List<JsonColumn> All { get; } = [];

    /// <summary>Where the records number themselves, from 1.</summary>
    public JsonShape? Position { get; }

    /// <summary>Where the length of the intervals is given for a whole list.</summary>
    public JsonShape? Resolution { get; }

    /// <summary>Where a list's first start is given, if its records have only their position.</summary>
    public JsonShape? SeriesStart { get; }

    /// <summary>Where the time zone is given for a whole list.</summary>
    public JsonShape? Zone { get; }

    /// <summary>False where the records are bare rows of cells, which nothing names.</summary>
    public bool HasNames => !_records.Values.TrueForAll(value => value.Name.StartsWith('#')) || CellNames.Count > 0;

    /// <summary>
    /// The names of a row's cells: a list called "columns", or those of a pair of a time and a value.
    /// </summary>
    private List<string> CellNames
    {
        get
        {
            if (_records.All.FirstOrDefault(shape => shape.IsRecord && shape.Name == "columns") is { } names)
            {
                return names.Samples;
            }

            return _records.Values is [{ HoldsDates: true }, { HoldsNumbers: true }] ? ["time", "value"] : [];
        }
    }

    private static bool HasTimeOfDay(JsonShape? date) =>
        date is not null && CellText.KindOf(date.Samples[0]) != CellKind.Date;

    private static string TimeHeader(JsonShape value) => value.Name == JsonWalk.KeyName ? "date" : value.Name;

    /// <summary>
    /// Of all that stands around a list, only what says whose values they are, or of what, is a column.
    /// </summary>
    private static string? ContextHeader(JsonShape value)
    {
        switch (value.Name)
        {
            // The CIM market document, as Eloverblik sends it.
            case "mRID":
                return value.Record.Name == "TimeSeries" ? "metering point" : null;
            case JsonRows.BusinessType:
                return "type";

            // n3rgy's "/2234567891000/electricity/consumption/1".
            case "resource":
                return "type";
        }

        var term = Term.Of(value.Name);
        var isId = IdWords.Rank(value.Name) > 0;
        var isLabel =
            term.Has(Meaning.Label | Meaning.Zone) && !term.Has(Meaning.Audit | Meaning.Other) && !value.HoldsNumbers;
        return isId || isLabel || term.Has(Meaning.Duration) || MultiplierText.IsHeader(value.Name) ? value.Name : null;
    }

    private string OwnHeader(JsonShape value)
    {
        if (value.Name.StartsWith('#') && int.TryParse(value.Name[1..], out var cell))
        {
            return CellNames.ElementAtOrDefault(cell - 1) ?? "";
        }

        if (value.IsRecord)
        {
            return Term.Of(value.Name) is var term && (term.IsValue || term.Has(Meaning.Other | Meaning.Fuel))
                ? value.Name
                : "value";
        }

        return value.Name switch
        {
            JsonWalk.KeyName => value.HoldsDates ? "time" : "series",

            // Enedis stamps the end of each interval, as it does under this header in its tables.
            "date" when _records.Name == "interval_reading" => "horodate",
            "out_Quantity.quantity" => "quantity",
            "out_Quantity.quality" => "quality",
            _ => value.LocalPath,
        };
    }
}
