using LoadForecast.Core.Series;
using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats.Guessing;

/// <summary>Works out how a table gives each row's time and length.</summary>
internal sealed class TimeColumns
{
    private const int RowsSurveyed = 50_000;

    private static readonly string[] HourWords = ["hour", "hr", "he", "hora", "ora", "heure", "stunde", "uur"];

    private readonly Sheet _sheet;
    private readonly DateOrder? _statedOrder;
    private readonly Column? _duration;

    public TimeColumns(Sheet sheet, ReadOptions options, WarningLog warnings)
    {
        _sheet = sheet;
        _statedOrder = options.DateOrder;
        (First, End) = StampFinder.Find(sheet);
        First.Order = DateOrderSurvey.Settle(sheet, First, End, options.DateOrder, isSeries: true, warnings);
        End?.Order = First.Order;
        _duration = sheet.Columns.Find(IsDuration);
        _duration?.IsTaken = true;
        Zone = HeaderZone.Of(First, options.TimeZone) ?? ZoneInColumn(sheet);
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
    public bool IsPlain => First.Time is null && Date.IsTimestamp;

    /// <summary>Which end the file says its stamps are.</summary>
    public Stamps? Stated { get; private set; }

    /// <summary>The zone that a header or a column names.</summary>
    public DateTimeZone? Zone { get; }

    public bool Reads(Column column) =>
        First.Columns.Contains(column) || End?.Columns.Contains(column) == true || column == _duration;

    /// <summary>All of the time but its zone, and which end of its interval it marks.</summary>
    public TimeMapping Propose()
    {
        var time = First.Propose(_sheet, _statedOrder);
        if (NumberedSeconds == 0)
        {
            time = time with
            {
                DurationColumn = _sheet.NameOf(_duration),
                MidnightEndsDay = MidnightClosesDay ? true : null,
            };
            return End?.ProposeAsEndOf(time, _sheet, _statedOrder) ?? time;
        }

        time = time with { Interval = NumberedSeconds / 60 };
        return First.Form == TimeForm.Count
            ? time with
            {
                PeriodColumn = _sheet.NameOf(First.Time),
                TimeOfDay = null,
            }
            : time with
            {
                IsNumbered = true,
            };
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

    private static DateTimeZone? ZoneInColumn(Sheet sheet)
    {
        var named = sheet.Columns.Find(column =>
            column.Term.Has(Meaning.Zone) && !column.IsTaken && column.CountDistinct() == 1
        );
        return named is null ? null : ZoneText.Named(named.Cells()[0]);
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
        var seconds = namesHours && most <= 25 ? UnixTime.Hour : NumberedDay.SecondsPerCount(perDay);
        if (seconds == 0 && most < 2300)
        {
            throw new RefusalException(
                RefusalCode.BadTime,
                $"Column {counts.Quoted} does not number a whole day's intervals, so their "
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
        var stamps = new StampReader(First.Propose(sheet, _statedOrder), sheet.Names);
        using var rows = sheet.OpenRows();
        for (var row = 0; row < RowsSurveyed && rows.MoveNext(); row++)
        {
            if (
                stamps.Read(rows, out var moment, out _) is not null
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
