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

    private static readonly string[] HourWords = ["hour", "hr", "he", "hora", "ora", "heure", "stunde", "uur"];

    private readonly Column? _duration;

    public RowClock(Sheet sheet, DateOrder? order, WarningLog warnings)
    {
        (First, End) = StampFinder.Find(sheet);
        First.Order = DateOrderSurvey.Settle(sheet, First, End, order, isSeries: true, warnings);
        End?.Order = First.Order;
        _duration = sheet.Columns.Find(IsDuration);
        _duration?.IsTaken = true;
        Zone = ZoneOf(sheet);
        if (End is not null || First.HoldsRanges || First.Role == Meaning.Start)
        {
            Stated = Stamps.Start;
        }
        else if (First.Role == Meaning.End)
        {
            Stated = Stamps.End;
        }

        if (First is { Form: TimeForm.Count, Time: { } counts })
        {
            SurveyCounts(sheet, counts);
        }
        else if (First.Time is not null && Stated != Stamps.Start)
        {
            SurveyMidnight(sheet);
        }
    }

    /// <summary>The columns of a row's time.</summary>
    public StampColumns First { get; }

    /// <summary>The columns of its end, if it gives that too.</summary>
    public StampColumns? End { get; }

    public Column Date => First.Date;

    public DateOrder Order => First.Order;

    /// <summary>The length of the intervals where the rows number them from 1; else 0.</summary>
    public int NumberedSeconds { get; private set; }

    /// <summary>Whether a day's last interval ends at a 00:00 that keeps that day's date.</summary>
    public bool MidnightClosesDay { get; private set; }

    /// <summary>Whether rows have only a date.</summary>
    public bool IsDaily =>
        First.Time is null && (Date.Kind == CellKind.Date || First.YearAndMonth is not null || HoldsNumericDates(Date));

    /// <summary>Whether the time is in one column called <c>timestamp</c>, as in the plain forms.</summary>
    public bool IsPlain => First.Time is null && Date.Header.Equals("timestamp", StringComparison.OrdinalIgnoreCase);

    /// <summary>Which end the file says its stamps are.</summary>
    public Stamps? Stated { get; private set; }

    /// <summary>The zone that a header or a column names.</summary>
    public DateTimeZone? Zone { get; }

    /// <summary>The first and last times of day seen.</summary>
    public DaySpan Span { get; } = new();

    /// <summary>The time of a numbered interval that starts so many seconds into its day.</summary>
    public static (long Time, Clock Clock) Numbered(long midnight, int elapsed) =>
        elapsed < UnixTime.Day
            ? (midnight + elapsed, Clock.Numbered)
            : (midnight + elapsed - UnixTime.Hour, Clock.NumberedExtra);

    /// <summary>The seconds in an interval of a day that has so many, give or take an hour; 0 if no day has.</summary>
    public static int SecondsPerCount(int count) =>
        Array.Find([3600, 1800, 900, 600, 300], seconds => Math.Abs((count * seconds) - UnixTime.Day) <= UnixTime.Hour);

    /// <summary>From one time to another, which may lack its date. Negative where the clock went back.</summary>
    public static int Length(Moment start, Moment end)
    {
        end.Day = end.HasDate ? end.Day : start.Day;
        var length = end.Seconds - start.Seconds;
        if (!start.HasOffset || !end.HasOffset)
        {
            // With an offset missing, compare the wall clocks.
            length += end.Offset - start.Offset;
        }

        var passesMidnight = length <= -UnixTime.Hour || (length == 0 && start.Time == 0);
        if (end.Day == start.Day && passesMidnight)
        {
            length += UnixTime.Day;
        }

        // An end may be the interval's last second (00:14:59) or its last minute (00:14).
        if (length % 60 == 59)
        {
            length++;
        }
        else if (length > 0 && length % 300 == 240)
        {
            length += 60;
        }

        return length <= -UnixTime.Hour ? 0 : (int)Math.Min(length, int.MaxValue);
    }

    public bool Reads(Column column) =>
        First.Columns.Contains(column) || End?.Columns.Contains(column) == true || column == _duration;

    /// <summary>Null if the row has a time, else the column at fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Column? Read(RowReader row, out long time, out Clock clock, out int seconds)
    {
        var fault = First.Read(row, out var start, out var end);
        time = start.Seconds;
        clock = start.HasOffset ? Clock.Utc : Clock.Local;
        seconds = 0;
        if (fault is not null)
        {
            return fault;
        }

        if (NumberedSeconds > 0)
        {
            // The number has been read as the interval's end.
            seconds = NumberedSeconds;
            (time, clock) = start.HasOffset
                ? (time - seconds, clock)
                : Numbered(time - start.Time, start.Time - seconds);
            return start.Time == 0 ? First.Time : null;
        }

        if (start.Time > UnixTime.Day)
        {
            return First.Time;
        }

        time += MidnightClosesDay && start.Time == 0 ? UnixTime.Day : 0;
        Span.Add(time + start.Offset, start.Time);
        if (
            End is not null
            && !row[(End.Time ?? End.Date).Index].IsEmpty
            && End.Read(row, out end, out _) is { } endFault
        )
        {
            return endFault;
        }

        if (end.HasTime || end.HasDate)
        {
            seconds = Length(start, end);
        }
        else if (_duration is not null)
        {
            seconds = DurationText.Seconds(row[_duration.Index]);
        }

        return null;
    }

    private static bool HoldsNumericDates(Column column) =>
        column.Kind == CellKind.Number
        && column.Cells().TrueForAll(cell => TimeText.TryParseNumeric(cell, out var moment) && !moment.HasTime);

    /// <summary>
    /// Whether a midnight keeps the date of the three times that run evenly up to it; null if they do not.
    /// </summary>
    private static bool? KeepsDate(Moment first, Moment second, Moment third, Moment midnight)
    {
        var step = UnixTime.Day - third.Time;
        var isOneDay = first.Day == third.Day && second.Day == third.Day;
        var isEven =
            step is > 0 and <= UnixTime.Hour && third.Time - second.Time == step && second.Time - first.Time == step;
        return midnight.Time == 0 && isOneDay && isEven ? midnight.Day == third.Day : null;
    }

    private bool IsDuration(Column column)
    {
        var term = column.Term;
        var isFree = column != First.Time && column != First.Minute;
        if (!isFree || term is not { Unit: null, IsExplained: true } || term.Has(Meaning.Direction | Meaning.Value))
        {
            return false;
        }

        return term.Has(Meaning.Duration) || (Words.Fold(column.Header) == "interval" && column.CountDistinct() == 1);
    }

    private DateTimeZone? ZoneOf(Sheet sheet)
    {
        var named = sheet.Columns.Find(column =>
            column.Term.Has(Meaning.Zone) && !column.IsTaken && column.CountDistinct() == 1
        );
        return StampColumns.ZoneInHeader($"{Date.Header} {First.Time?.Header}")
            ?? (named is null ? null : StampColumns.ZoneNamed(named.Cells()[0]));
    }

    /// <summary>Hours 1 to 24 are numbered; 0 to 23 and 0015 to 2400 are the clock.</summary>
    private void SurveyCounts(Sheet sheet, Column counts)
    {
        var (least, most) = RangeOf(sheet, counts);
        var namesHours =
            First.Minute is not null
            || counts.Kind == CellKind.Text
            || Words.Split(counts.Header).Exists(HourWords.Contains);
        var perDay = least == 0 ? most + 1 : most;
        var seconds = namesHours && most <= 25 ? UnixTime.Hour : SecondsPerCount(perDay);
        if (seconds == 0 && most < 2300)
        {
            throw new RefusalException(
                RefusalCode.BadTime,
                $"Column '{Refusal.Excerpt(counts.Name)}' does not number a whole day's intervals, so their "
                    + "length is unknown. Give each row a time of day, such as 13:30."
            );
        }

        First.CountedSeconds = seconds;
        var countsFromOne = seconds > 0 && least > 0 && First.Minute is null;
        if (countsFromOne && (Stated != Stamps.Start || most * seconds >= UnixTime.Day))
        {
            NumberedSeconds = seconds;
            Stated = Stamps.Start;
        }
    }

    private (int Least, int Most) RangeOf(Sheet sheet, Column counts)
    {
        var least = int.MaxValue;
        var most = 0;
        using var rows = sheet.OpenRows();
        while (rows.MoveNext())
        {
            // A total's row has no date, but nor has a row whose date was merged with the one above.
            var date = rows[Date.Index];
            if (
                TimeForms.TryCount(rows[counts.Index], out var count)
                && (date is [.., >= '0' and <= '9'] || (date.IsEmpty && count == most + 1))
            )
            {
                least = Math.Min(least, count);
                most = Math.Max(most, count);
            }
        }

        return (least, most);
    }

    /// <summary>A day of end stamps closes with 24:00 (25:00 in autumn), or with a 00:00 that keeps its date.</summary>
    private void SurveyMidnight(Sheet sheet)
    {
        var times = new List<Moment>();
        using var rows = sheet.OpenRows();
        for (var row = 0; row < RowsSurveyed && rows.MoveNext(); row++)
        {
            if (
                First.Read(rows, out var moment, out _) is not null
                || (times.Count > 0 && times[^1].Seconds == moment.Seconds)
            )
            {
                continue;
            }

            // The rows may run either way.
            times.Add(moment);
            if (
                times is [.., var a, var b, var c, var d]
                && (KeepsDate(a, b, c, d) ?? KeepsDate(d, c, b, a)) is { } keepsDate
            )
            {
                MidnightClosesDay = keepsDate;
                Stated = keepsDate ? Stamps.End : Stated;
                return;
            }
        }

        if (times.Exists(time => time.Time >= UnixTime.Day) && !times.Exists(time => time.Time == 0))
        {
            var isHourly = times.TrueForAll(time => time.Time % UnixTime.Hour == 0);
            NumberedSeconds = isHourly ? UnixTime.Hour : 0;
            Stated = isHourly ? Stamps.Start : Stamps.End;
        }
    }
}
