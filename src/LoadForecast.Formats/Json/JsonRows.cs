using System.Globalization;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Json;

/// <summary>One pass over the records of a JSON text. A line is a record, and the header is line 1.</summary>
/// <param name="context">The values of the objects around the records, by the number of each object.</param>
internal sealed class JsonRows(
    JsonWalk walk,
    JsonShape records,
    JsonColumns layout,
    List<JsonColumn> columns,
    Dictionary<(JsonShape, long), string> context,
    bool hasHeader
) : RowReader
{
    /// <summary>In a CIM market document, A01 is production.</summary>
    public const string BusinessType = "businessType";

    private readonly IEnumerator<JsonStep> _steps = walk.Steps().GetEnumerator();
    private readonly Dictionary<JsonShape, long> _numbers = records.Ancestors().ToDictionary(record => record, _ => 0L);
    private readonly Dictionary<JsonShape, string> _own = [];
    private readonly string?[] _cells = new string?[columns.Count];

    // A record may have few of very many columns, so only the cells that it has are ever touched.
    private readonly Dictionary<JsonShape, int> _ownColumns = columns
        .Index()
        .Where(column => column.Item.Shape?.Record == records)
        .ToDictionary(column => column.Item.Shape!, column => column.Index);
    private readonly int[] _outerColumns =
    [
        .. columns.Index().Where(column => column.Item.Shape?.Record != records).Select(column => column.Index),
    ];
    private readonly List<int> _filledColumns = [];
    private int _index;

    public override ReadOnlySpan<char> this[int column] => (uint)column < (uint)Count ? _cells[column] : default;

    public override bool MoveNext()
    {
        _filledColumns.ForEach(column => _cells[column] = null);
        _filledColumns.Clear();
        if (Line == 0 && hasHeader)
        {
            for (var column = 0; column < columns.Count; column++)
            {
                Fill(column, columns[column].Header!);
            }
        }
        else if (ReadRecord())
        {
            FillFromRecord();
        }
        else
        {
            return false;
        }

        Line++;
        Count = _cells.Length;
        return true;
    }

    public override void Dispose() => _steps.Dispose();

    private void FillFromRecord()
    {
        foreach (var (shape, text) in _own)
        {
            if (_ownColumns.TryGetValue(shape, out var column))
            {
                Fill(column, text);
            }
        }

        foreach (var column in _outerColumns)
        {
            Fill(column, CellOf(columns[column]));
        }
    }

    private void Fill(int column, string text)
    {
        _cells[column] = text;
        _filledColumns.Add(column);
    }

    private bool ReadRecord()
    {
        _own.Clear();
        while (_steps.MoveNext())
        {
            var (kind, shape, text) = _steps.Current;
            if (kind == JsonStepKind.Value && shape.Record == records)
            {
                _own[shape] = text;
            }
            else if (kind == JsonStepKind.Enter && _numbers.TryGetValue(shape, out var number))
            {
                _numbers[shape] = number + 1;
                _index = 0;
            }
            else if (kind == JsonStepKind.Leave && shape == records)
            {
                _index++;
                return true;
            }
        }

        return false;
    }

    private string CellOf(JsonColumn column) =>
        column switch
        {
            { Shape: { Name: BusinessType } type, Header: "type" } => ValueOf(type) == "A01" ? "export" : "import",
            { Shape: { } shape } => ValueOf(shape),
            { Path: JsonColumns.PositionPath } => Position(),
            _ => Start(),
        };

    private string ValueOf(JsonShape shape) =>
        shape.Record == records
            ? _own.GetValueOrDefault(shape, "")
            : context.GetValueOrDefault((shape, _numbers[shape.Record]), "");

    private string Position() =>
        layout.Position is { } stated ? ValueOf(stated) : _index.ToString(CultureInfo.InvariantCulture);

    /// <summary>
    /// The list's start, moved on by the record's position. What cannot be read is given as it stands.
    /// </summary>
    private string Start()
    {
        var text = ValueOf(layout.SeriesStart!);
        var seconds = DurationText.Seconds(ValueOf(layout.Resolution!));
        var isTime = TimeText.TryParseNumeric(text, out var first) || TimeText.TryParse(text, DateOrder.Dmy, out first);
        if (!isTime || first.NeedsOrder || seconds <= 0 || !int.TryParse(Position(), out var position) || position < 1)
        {
            return $"position {Position()} after {text}";
        }

        // Positions count elapsed time, which the wall clock does not show across a change.
        var firstInstant = first.HasOffset ? first.Seconds : InstantOf(first.Seconds);
        var elapsed = (position - 1L) * seconds;
        var start = Math.Min((firstInstant ?? first.Seconds) + elapsed, DateTimeOffset.MaxValue.ToUnixTimeSeconds());
        return firstInstant is null ? TimeText.FormatLocal(start) : UnixTime.Format(start);
    }

    /// <returns>Null where the list names no zone.</returns>
    private long? InstantOf(long wallClockSeconds)
    {
        var zone = layout.Zone is null ? null : ZoneText.Named(ValueOf(layout.Zone));
        return zone is null ? null : new WallClock(zone).Map(wallClockSeconds).First;
    }
}
