using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Mappings;

/// <summary>Reads one attribute of a meter, a group, an event or the weather. One that is not mapped is always blank.</summary>
internal sealed class MappedField(string name, Mapping mapping, MappedRows rows)
{
    private readonly FieldMapping? _field = mapping.Fields!.GetValueOrDefault(name);
    private readonly string[] _missing =
    [
        .. mapping.MissingValues ?? [],
        .. mapping.Fields!.GetValueOrDefault(name)?.MissingValues ?? [],
    ];
    private StampReader? _stamps;

    public bool IsMapped => _field is not null;

    public MappedColumn? Column { get; } = rows.Header.FindIfNamed(mapping.Fields!.GetValueOrDefault(name)?.Column);

    /// <summary>Its text in the present row.</summary>
    public ReadOnlySpan<char> Cell
    {
        get
        {
            var cell = Column is null ? _field?.Value : rows.Row[Column.Index];
            return _missing.Length > 0 && _missing.Contains(cell.ToString()) ? default : cell;
        }
    }

    public RefusalException Refuse(string code, string expected) =>
        RefusalException.At(code, rows.Row.Line, Column?.Name ?? name, Cell, expected);

    /// <returns>Null for a blank.</returns>
    public string? Name() =>
        Cell.IsEmpty ? null : Identifier.Require(Identifier.FromCell(Cell), rows.Row.Line, Column?.Name ?? name);

    public string RequireName(string expected) => Name() ?? throw Refuse(RefusalCode.BadId, expected);

    /// <summary>A measurement of the weather, in the unit of its plain column; NaN for a blank.</summary>
    public double Measurement(double least, double most, string expected)
    {
        var cell = Cell;
        cell = cell is [.., '%'] ? cell[..^1].TrimEnd() : cell;
        cell = cell.EndsWith("°C") && _field!.Unit is null or "C" ? cell[..^2].TrimEnd() : cell;
        var decimalMark = mapping.DecimalMark ?? '.';
        var value = NumberText.ValueOf(cell, decimalMark)
            ?? throw Refuse(RefusalCode.BadNumber, $"a number such as 12{decimalMark}5, or a blank");

        // Weather services write -999 or -9999 for "not measured".
        return value is double.NaN or -999 or -9999 or -999.9 ? double.NaN : Within(value, least, most, expected);
    }

    /// <summary>A number that describes a meter or a group, in the unit of its plain column; null for a blank.</summary>
    public double? Number(double least, double most, string expected)
    {
        var cell = Cell;
        if (NumberText.IsMissing(cell))
        {
            return null;
        }

        // In a number too small to be grouped, any mark is the decimal one.
        var ownMark = NumberText.MarkIn(cell);
        var mayBeGrouped = most >= 1000 || _field!.Multiplier is not null;
        var isNumber =
            (mayBeGrouped && NumberText.TryParse(cell, mapping.DecimalMark ?? '.', out var value))
            || NumberText.TryParse(cell, ownMark, out value);
        return isNumber ? Within(value, least, most, expected) : throw Refuse(RefusalCode.BadValue, expected);
    }

    /// <summary>Its time in Unix seconds; null for a blank. A date alone is its local midnight.</summary>
    /// <param name="zone">Asked only for a time without an offset.</param>
    public long? Instant(Func<DateTimeZone?> zone, WarningLog warnings)
    {
        var moment = Time();
        if (moment is not { HasOffset: false } local)
        {
            return moment?.Seconds;
        }

        if (zone() is { } known)
        {
            return new WallClock(known).Map(local.Seconds).First;
        }

        warnings.AddZoneAssumed();
        return local.Seconds;
    }

    private Moment? Time()
    {
        if (Cell.IsEmpty)
        {
            return null;
        }

        _stamps ??= new StampReader(
            new StampMapping { Columns = [_field!.Column!], Format = _field.Format },
            rows.Header
        );
        return _stamps.Read(rows.Row, out var moment, out _) is null
            ? moment
            : throw Refuse(
                RefusalCode.BadTime,
                "a date or a time such as 2024-01-31 or 2024-01-31T17:00:00Z, or a blank"
            );
    }

    private double Within(double number, double least, double most, string expected)
    {
        var scaled = number * (_field!.Multiplier ?? 1);
        var value = _field.Unit switch
        {
            "F" => (scaled - 32) / 1.8,
            "K" => scaled - 273.15,
            "in" => scaled * 25.4,
            "MW" => scaled * 1000,
            "W" => scaled / 1000,
            _ => scaled,
        };
        return value >= least && value <= most ? value : throw Refuse(RefusalCode.BadValue, expected);
    }
}
