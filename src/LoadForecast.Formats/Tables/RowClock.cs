using System.Runtime.CompilerServices;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Tables;

/// <summary>Reads each row's time and length, by the conventions that the table turns out to follow.</summary>
internal sealed class RowClock
{
    private const int RowsSurveyed = 50_000;

    private readonly StampColumns _first;
    private readonly StampColumns? _end;
    private readonly Column? _duration;
    private int _numberedSeconds;
    private bool _midnightClosesDay;

    public RowClock(Sheet sheet, DateOrder? order, WarningLog warnings)
    {
        (_first, _end) = StampFinder.Find(sheet);
        _first.Order = DateOrderSurvey.Settle(sheet, _first, _end, order, isSeries: true, warnings);
        _end?.Order = _first.Order;
        _duration = sheet.Columns.Find(column =>
            column != _first.Time
            && column != _first.Minute
            && column.Term is { Unit: null, IsExplained: true } term
            && !term.Has(Meaning.Direction | Meaning.Value)
            && (term.Has(Meaning.Duration) || (Words.Fold(column.Header) == "interval" && column.CountDistinct() == 1))
        );
        _duration?.IsTaken = true;
        Zone = ZoneOf(sheet);
        Stated =
            _end is not null || _first.HoldsRanges || _first.Role == Meaning.Start ? Stamps.Start
            : _first.Role == Meaning.End ? Stamps.End
            : null;
        if (_first is { Form: TimeForm.Count, Time: { } counts })
        {
            SurveyCounts(sheet, counts);
        }
        else if (_first.Time is not null && Stated != Stamps.Start)
        {
            SurveyMidnight(sheet);
        }
    }

    public Column Date => _first.Date;

    /// <summary>Whether rows have only a date.</summary>
    public bool IsDaily =>
        _first.Time is null
        && (
            Date.Kind == CellKind.Date
            || _first.YearAndMonth is not null
            || (
                Date.Kind == CellKind.Number
                && Date.Cells().TrueForAll(cell => TimeText.TryParseNumeric(cell, out var moment) && !moment.HasTime)
            )
        );

    /// <summary>Whether the time is in the plain form's one column, which is a start by contract.</summary>
    public bool IsPlain => _first.Time is null && Date.Header.Equals("timestamp", StringComparison.OrdinalIgnoreCase);

    /// <summary>Which end the file says its stamps are.</summary>
    public Stamps? Stated { get; private set; }

    /// <summary>The zone that a header or a column names.</summary>
    public DateTimeZone? Zone { get; }

    /// <summary>The first and last times of day seen.</summary>
    public DaySpan Span { get; } = new();

    /// <summary>Null if the row has a time, else the column at fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Column? Read(RowReader row, out long time, out Clock clock, out int seconds)
    {
        var fault = _first.Read(row, out var start, out var end);
        (time, clock, seconds) = (start.Seconds, start.HasOffset ? Clock.Utc : Clock.Local, 0);
        if (fault is not null)
        {
            return fault;
        }

        if (_numberedSeconds > 0)
        {
            seconds = _numberedSeconds;
            (time, clock) = start.HasOffset
                ? (time - seconds, clock)
                : Numbered(time - start.Time, start.Time - seconds);
            return start.Time == 0 ? _first.Time : null;
        }

        if (start.Time > UnixTime.Day)
        {
            return _first.Time;
        }

        time += _midnightClosesDay && start.Time == 0 ? UnixTime.Day : 0;
        Span.Add(time + start.Offset, start.Time);
        if (
            _end is not null
            && !row[(_end.Time ?? _end.Date).Index].IsEmpty
            && _end.Read(row, out end, out _) is { } endFault
        )
        {
            return endFault;
        }

        seconds =
            end.HasTime || end.HasDate ? Length(start, end)
            : _duration is null ? 0
            : DurationText.Seconds(row[_duration.Index]);
        return null;
    }

    /// <summary>The time of a numbered interval that starts so many seconds into its day.</summary>
    public static (long Time, Clock Clock) Numbered(long midnight, int elapsed) =>
        elapsed < UnixTime.Day
            ? (midnight + elapsed, Clock.Numbered)
            : (midnight + elapsed - UnixTime.Hour, Clock.NumberedExtra);

    /// <summary>The seconds in an interval of a day that has so many, give or take an hour; 0 if no day has.</summary>
    public static int SecondsPerCount(int count) =>
        Array.Find([3600, 1800, 900, 600, 300], seconds => Math.Abs((count * seconds) - UnixTime.Day) <= UnixTime.Hour);

    /// <summary>From one time to another, where the end may lack its date or be the last minute (00:14). Negative where the clock went back.</summary>
    public static int Length(Moment start, Moment end)
    {
        end.Day = end.HasDate ? end.Day : start.Day;
        var length =
            start.HasOffset && end.HasOffset
                ? end.Seconds - start.Seconds
                : end.Seconds + end.Offset - start.Seconds - start.Offset;
        length +=
            end.Day == start.Day && (length <= -UnixTime.Hour || (length == 0 && start.Time == 0)) ? UnixTime.Day : 0;
        length +=
            length % 60 == 59 ? 1
            : length > 0 && length % 300 == 240 ? 60
            : 0;
        return length <= -UnixTime.Hour ? 0 : (int)Math.Min(length, int.MaxValue);
    }

    private DateTimeZone? ZoneOf(Sheet sheet)
    {
        var named = sheet.Columns.Find(column =>
            column.Term.Has(Meaning.Zone) && !column.IsTaken && column.CountDistinct() == 1
        );
        return StampColumns.ZoneInHeader($"{Date.Header} {_first.Time?.Header}")
            ?? (named is null ? null : StampColumns.ZoneNamed(named.Cells()[0]));
    }

    // Hours 1 to 24 are numbered; 0 to 23 and 0015 to 2400 are the clock.
    private void SurveyCounts(Sheet sheet, Column counts)
    {
        int least = int.MaxValue,
            most = 0;
        using var rows = sheet.OpenRows();
        while (rows.MoveNext())
        {
            if (
                TimeForms.TryCount(rows[counts.Index], out var count)
                && (rows[Date.Index] is [.., >= '0' and <= '9'] || (rows[Date.Index].IsEmpty && count == most + 1))
            )
            {
                (least, most) = (Math.Min(least, count), Math.Max(most, count));
            }
        }

        var namesHours =
            _first.Minute is not null
            || counts.Kind == CellKind.Text
            || Words
                .Split(counts.Header)
                .Exists(word => word is "hour" or "hr" or "he" or "hora" or "ora" or "heure" or "stunde" or "uur");
        var seconds = namesHours && most <= 25 ? UnixTime.Hour : SecondsPerCount(most + (least == 0 ? 1 : 0));
        if (seconds == 0 && most < 2300)
        {
            throw new RefusalException(
                RefusalCode.BadTime,
                $"Column '{Refusal.Excerpt(counts.Name)}' does not number a whole day's intervals, so their length is unknown. Give each row a time of day, such as 13:30."
            );
        }

        _first.CountedSeconds = seconds;
        if (
            seconds > 0
            && least > 0
            && _first.Minute is null
            && (Stated != Stamps.Start || most * seconds >= UnixTime.Day)
        )
        {
            (_numberedSeconds, Stated) = (seconds, Stamps.Start);
        }
    }

    // A day of end stamps closes with 24:00 (25:00 in autumn), or with a 00:00 that keeps its date.
    private void SurveyMidnight(Sheet sheet)
    {
        var recent = new List<Moment>();
        bool isHourly = true,
            hasLateHour = false,
            hasMidnight = false;
        using var rows = sheet.OpenRows();
        for (var row = 0; row < RowsSurveyed && rows.MoveNext(); row++)
        {
            if (
                _first.Read(rows, out var moment, out _) is not null
                || (recent.Count > 0 && recent[^1].Seconds == moment.Seconds)
            )
            {
                continue;
            }

            isHourly &= moment.Time % UnixTime.Hour == 0;
            hasLateHour |= moment.Time >= UnixTime.Day;
            hasMidnight |= moment.Time == 0;
            recent.Add(moment);
            if (
                recent is [.., var a, var b, var c, var d]
                && (Closes(a, b, c, d) ?? Closes(d, c, b, a)) is { } keepsDate
            )
            {
                _midnightClosesDay = keepsDate;
                Stated = keepsDate ? Stamps.End : Stated;
                return;
            }
        }

        if (hasLateHour && !hasMidnight)
        {
            (_numberedSeconds, Stated) = isHourly ? (UnixTime.Hour, Stamps.Start) : (0, Stamps.End);
        }

        // Null unless the four run evenly up to midnight.
        static bool? Closes(Moment a, Moment b, Moment c, Moment midnight) =>
            midnight.Time == 0
            && a.Day == c.Day
            && b.Day == c.Day
            && UnixTime.Day - c.Time is > 0 and <= UnixTime.Hour and var step
            && c.Time - b.Time == step
            && b.Time - a.Time == step
                ? midnight.Day == c.Day
                : null;
    }
}
