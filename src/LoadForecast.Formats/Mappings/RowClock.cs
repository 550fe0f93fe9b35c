using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats.Mappings;

/// <param name="Seconds">The interval's length; 0 where the rows' spacing is to show it.</param>
internal readonly record struct RowTime(long Time, Clock Clock, int Seconds)
{
    /// <summary>The interval that starts so many seconds later. From a local midnight it is one of the day's periods.</summary>
    public RowTime After(long elapsed)
    {
        var isDay = Clock == Clock.Local && Time == WallClock.Midnight(Time) && elapsed < UnixTime.Day + UnixTime.Hour;
        var (time, clock) = isDay ? NumberedDay.At(Time, (int)elapsed) : (Time + elapsed, Clock);
        return new RowTime(time, clock, Seconds);
    }
}

/// <summary>Reads each row's time and length as a mapping states them.</summary>
/// <param name="endsWithDay">Whether a time past its day's end, such as 26:00, is a fault.</param>
internal sealed class RowClock(TimeMapping mapping, MappedHeader header, bool endsWithDay)
{
    private const int LastPeriod = 1_000_000;

    private readonly StampReader _start = new(mapping, header, mapping.Zone is not null);
    private readonly StampReader? _end = mapping.EndStamp() is { } end
        ? new(end, header, mapping.Zone is not null)
        : null;
    private readonly MappedColumn? _period = header.FindIfNamed(mapping.PeriodColumn);
    private readonly MappedColumn? _duration = header.FindIfNamed(mapping.DurationColumn);
    private readonly int _seconds = (mapping.Interval ?? 0) * 60;
    private readonly int _year = mapping.Year ?? 0;
    private readonly bool _isNumbered = mapping.IsNumbered == true;
    private readonly bool _midnightEndsDay = mapping.MidnightEndsDay == true;

    public DateTimeZone? Zone { get; } = ZoneText.Stated(mapping.Zone);

    /// <summary>Which end of its interval each time that is read marks.</summary>
    public Stamps Stamps => _period is not null || _isNumbered ? Stamps.Start : mapping.Stamps ?? Stamps.Start;

    /// <summary>Null if the row has a time, else the column at fault.</summary>
    /// <param name="start">The time as the row writes it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MappedColumn? Read(RowReader row, out RowTime time, out Moment start)
    {
        time = default;
        if (_start.Read(row, out start, out var end) is { } fault)
        {
            return fault;
        }

        if (
            _end is not null
            && !_isNumbered
            && !row[_end.Time.Index].IsEmpty
            && _end.Read(row, out end, out _, needsDate: false) is { } endFault
        )
        {
            return endFault;
        }

        var seconds = _duration is null ? _seconds : DurationText.Seconds(row[_duration.Index]);
        seconds = end.HasTime || end.HasDate ? TimeText.Length(start, end) : seconds;
        if (_year > 0 && !TryMoveToYear(ref start))
        {
            return _start.Date;
        }

        if (_midnightEndsDay && start.Time == 0)
        {
            start.Day++;
        }

        time = new RowTime(start.Seconds, start.HasOffset ? Clock.Utc : Clock.Local, seconds);
        if (_period is not null)
        {
            return TryAddPeriod(row[_period.Index], ref time) ? null : _period;
        }

        if (_isNumbered)
        {
            time = new RowTime(time.Time - start.Time, time.Clock, _seconds).After(start.Time - _seconds);
            return start.Time == 0 ? _start.Time : null;
        }

        return endsWithDay && start.Time > UnixTime.Day ? _start.Time : null;
    }

    public RefusalException Refuse(RowReader row, MappedColumn fault) =>
        fault == _period
            ? fault.Refuse(row, RefusalCode.BadTime, "the number of an interval")
            : _start.Refuse(row, fault);

    private bool TryMoveToYear(ref Moment moment)
    {
        var date = DateTime.UnixEpoch.AddDays(moment.Day);
        return TimeText.TryDay(_year, date.Month, date.Day, out moment.Day);
    }

    /// <summary>An hour may be written as its end, such as <c>01:00</c> for the first.</summary>
    private bool TryAddPeriod(ReadOnlySpan<char> cell, ref RowTime time)
    {
        var digits = _seconds == UnixTime.Hour && cell is [.. var hour, ':', '0', '0'] ? hour : cell;
        if (!TimeForms.TryCount(digits, out var period) || period > LastPeriod)
        {
            return false;
        }

        var elapsed = (period - (long)(mapping.FirstPeriod ?? 1)) * time.Seconds;
        time = time.After(Math.Max(0, elapsed));
        return elapsed >= 0 && !(endsWithDay && elapsed >= UnixTime.Day + UnixTime.Hour);
    }
}
