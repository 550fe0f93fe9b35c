using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Mappings;

/// <summary>One column of values, and the entry of the mapping that describes it.</summary>
internal sealed class ValueCell(
    ValueMapping mapping,
    MappedColumn column,
    int place,
    MappedHeader header,
    TimeMapping time
)
{
    private readonly int _statedSeconds = (int)Math.Round((mapping.Interval ?? time.Interval ?? 0) * 60);
    private readonly int? _firstStart = mapping.StartMinute is { } minute ? (int)Math.Round(minute * 60) : null;

    public ValueMapping Mapping => mapping;

    public MappedColumn Column => column;

    public int Index { get; } = column.Index;

    public MappedColumn? Multiplier { get; } = header.FindIfNamed(mapping.MultiplierColumn);

    public double Scale { get; } = mapping.Multiplier ?? 1;

    public bool IsInterval { get; } = mapping.Each == ColumnRole.Interval;

    public bool IsPlain => mapping.LeaveOut is null && Multiplier is null && Scale == 1 && !IsInterval;

    /// <summary>The meter that has this column to itself, if one has.</summary>
    public string? MeterId => mapping.Each == ColumnRole.Meter ? MappedHeader.MeterName(column.Name) : mapping.Meter;

    /// <summary>The cells of a column, or of a range of them.</summary>
    public static IEnumerable<ValueCell> Of(ValueMapping value, MappedHeader header, TimeMapping time)
    {
        var first = header.Find(value.Column).Index;
        var last = value.Each is null ? first : header.FindIfNamed(value.Through)?.Index ?? header.Names.Length - 1;
        var step = value.Step ?? 1;
        for (var index = first; index <= last; index += step)
        {
            yield return new ValueCell(value, header.At(index), (index - first) / step, header, time);
        }
    }

    /// <summary>Its own interval, in a row that holds several.</summary>
    public RowTime IntervalIn(RowTime row)
    {
        var seconds = _firstStart is null && mapping.Interval is null ? row.Seconds : _statedSeconds;
        var elapsed = (_firstStart ?? 0) + ((long)place * seconds);
        var origin =
            _firstStart is null || row.Clock == Clock.Utc
                ? row with
                {
                    Seconds = seconds,
                }
                : new RowTime(WallClock.Midnight(row.Time), Clock.Local, seconds);
        return mapping.IsWallClock == true ? origin with { Time = origin.Time + elapsed } : origin.After(elapsed);
    }

    /// <summary>What its values are in rows like this one.</summary>
    public Channel ChannelIn(RowReader row, RowCodes codes) =>
        new(mapping.Direction ?? codes.Direction ?? Direction.Import, UnitIn(row), mapping.Part + codes.Part)
        {
            IsCircuit = mapping.IsCircuit == true,
            IsNetted = mapping.IsNetted == true,
            SuspectKw = mapping.IsUnitAssumed ? Channel.MostKwOfHome : double.PositiveInfinity,
            Accumulation = mapping switch
            {
                { IsRegister: true } => Accumulation.Register,
                { MayBeRegister: RegisterOdds.Probably } => Accumulation.Likely,
                { MayBeRegister: RegisterOdds.Possibly } => Accumulation.Unstated,
                { MayBeRegister: RegisterOdds.Unlikely } => Accumulation.Plain,
                _ => Accumulation.PerInterval,
            },
        };

    private Unit UnitIn(RowReader row) =>
        header.FindIfNamed(mapping.UnitColumn) is { } units
            ? Units.Find(row[units.Index].ToString())
                ?? throw units.Refuse(row, RefusalCode.BadValue, "kWh, Wh, MWh, kW, W or MW")
            : Units.Find(mapping.Unit!)!.Value;
}
