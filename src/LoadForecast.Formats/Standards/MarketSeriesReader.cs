using System.Xml;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Standards;

/// <summary>Reads the time series of IEC 62325, which ENTSO-E and European data hubs send. The codes are ENTSO-E's.</summary>
internal sealed class MarketSeriesReader(ValueSink sink)
{
    private const string FixedBlocks = "A01";
    private const string VariableBlocks = "A03";
    private const string NotAvailable = "A02";
    private const string Estimated = "A03";
    private const string ConsumingZone = "outbiddingzone_domain.mrid";
    private const string GeneratingZone = "inbiddingzone_domain.mrid";

    /// <summary>The processes that look ahead, from within the day to the long term.</summary>
    private static readonly string[] Forecasts =
    [
        "A01",
        "A02",
        "A12",
        "A14",
        "A18",
        "A19",
        "A31",
        "A32",
        "A33",
        "A40",
        "A45",
    ];

    private static readonly string[] MeterFields =
    [
        "marketevaluationpoint.mrid",
        "accountingpoint.mrid",
        "powersystemresources.mrid",
        "registeredresource.mrid",
    ];

    private static readonly string[] AreaFields = [ConsumingZone, GeneratingZone, "meteringgridarea_domain.mrid"];

    private long _repeated;

    /// <summary>Reads a document into the sink and returns the name of its format.</summary>
    public static string Read(Func<TextReader> open, ValueSink sink)
    {
        var document = MarketDocument.Walk(open(), new MarketSeriesReader(sink).Add);

        // A request that found nothing is answered with an acknowledgement, which says why.
        if (document.TryGetValue("text", out var reason))
        {
            sink.Omit(
                new Refusal(RefusalCode.Empty, $"The file holds no readings, but a message: {Refusal.Excerpt(reason)}")
            );
        }

        return "iec62325";
    }

    /// <returns>Null for a series that is neither consumption nor production, such as an exchange between areas.</returns>
    private static Direction? DirectionOf(MarketSeries series)
    {
        if (series.Field("marketevaluationpoint.type") is { } pointType)
        {
            return pointType switch
            {
                "E17" => Direction.Import,
                "E18" => Direction.Export,
                _ => null,
            };
        }

        // Generation and what its plants consume have the same business type, so the zone comes first.
        return (series.Field(ConsumingZone), series.Field(GeneratingZone), series.Field("businesstype")) switch
        {
            (not null, null, _) => Direction.Import,
            (null, not null, _) => Direction.Export,
            (null, null, "A04") => Direction.Import,
            (null, null, "A01") => Direction.Export,
            _ => null,
        };
    }

    private static Unit? UnitOf(string code) =>
        code switch
        {
            "MAW" => Unit.Megawatt,
            "KWT" => Unit.Kilowatt,
            "WTT" => Unit.Watt,
            "WHR" => Unit.WattHour,
            _ => Units.Find(code),
        };

    private static long TimeOf(string? text, string element, int line) =>
        TimeText.TryParse(text, DateOrder.Dmy, out var moment) && moment is { HasDate: true, HasOffset: true }
            ? moment.Seconds
            : throw RefusalException.At(RefusalCode.BadTime, line, element, text, "a time such as 2024-01-31T13:30Z");

    private static int SecondsOf(MarketPeriod period)
    {
        var refusal = RefusalException.At(
            RefusalCode.BadTime,
            period.Line,
            "resolution",
            period.Resolution,
            "a duration such as PT15M"
        );
        try
        {
            var seconds = XmlConvert.ToTimeSpan(period.Resolution ?? "").TotalSeconds;
            return seconds is >= 1 and <= int.MaxValue ? (int)seconds : throw refusal;
        }
        catch (Exception fault) when (fault is FormatException or OverflowException)
        {
            throw refusal;
        }
    }

    private void Add(MarketSeries series)
    {
        if (ChannelOf(series) is not { } channel)
        {
            return;
        }

        var curve = series.Field("curvetype") ?? FixedBlocks;
        if (curve is not (FixedBlocks or VariableBlocks))
        {
            throw RefusalException.At(
                RefusalCode.BadValue,
                series.Line,
                "curveType",
                curve,
                "A01 or A03, whose values hold for whole intervals"
            );
        }

        var meter = MeterOf(series);
        foreach (var period in series.Periods)
        {
            Add(period, meter, sink.Number(channel), holdsUntilNext: curve == VariableBlocks);
        }
    }

    /// <returns>Null for a series that is left out.</returns>
    private Channel? ChannelOf(MarketSeries series)
    {
        var code = series.Field("quantity_measure_unit.name", "measurement_unit.name", "energy_measurement_unit.name");
        var unit = code is null ? sink.Options.Unit : UnitOf(code);
        var direction = DirectionOf(series);
        if (Forecasts.Contains(series.Field("process.processtype")))
        {
            sink.OmitRows("a forecast and not a reading");
        }
        else if (unit is null)
        {
            sink.OmitRows(
                code is null ? "no unit of energy or power, such as prices," : $"values in '{Refusal.Excerpt(code)}'"
            );
        }
        else if (direction is null)
        {
            sink.OmitRows("neither consumption nor production, such as an exchange between areas,");
        }
        else
        {
            // An area's consumption comes in one series for each way of settling it.
            var share = series.Field(MeterFields) is null
                ? series.Field("marketevaluationpoint.settlementmethod")
                : null;
            return new Channel(
                direction.Value,
                unit.Value,
                share ?? "",
                Doubt: "Two series of one meter or area cannot be told apart."
            );
        }

        return null;
    }

    /// <summary>Each type of plant in an area is a meter of its own, so that none is taken for the area's load.</summary>
    private int MeterOf(MarketSeries series)
    {
        var area = series.Field(AreaFields);
        var plants = series.Field("psrtype", "mktpsrtype.psrtype");
        var id = series.Field(MeterFields) ?? (area is null || plants is null ? area : $"{area} {plants}");
        return id is null ? sink.UnnamedMeter() : sink.Meter(id, series.Line, "mRID");
    }

    private void Add(MarketPeriod period, int meter, short channel, bool holdsUntilNext)
    {
        var start = TimeOf(period.Start, "start", period.Line);
        var seconds = SecondsOf(period);

        // Rounded up, because a month or a day of the calendar may be shorter than its resolution.
        var count = (TimeOf(period.End, "end", period.Line) - start + seconds - 1) / seconds;
        int PositionOf(MarketPoint point) =>
            int.TryParse(point.Position, out var position) && position >= 1 && position <= count
                ? position
                : throw RefusalException.At(
                    RefusalCode.BadValue,
                    point.Line,
                    "position",
                    point.Position,
                    $"1 to {count}, within its period"
                );

        var points = period
            .Points.Select(point => (Position: PositionOf(point), Point: point))
            .OrderBy(each => each.Position)
            .ToList();
        foreach (var (at, (position, point)) in points.Index())
        {
            var next = at + 1 < points.Count ? points[at + 1].Position : count + 1;
            var repeats = holdsUntilNext ? Math.Max(0, next - position - 1) : 0;
            _repeated += repeats;
            Limits.Check(_repeated, Limits.RepeatedPoints, "intervals that repeat the value before", point.Line);

            var value = ValueOf(point);
            for (var step = position - 1L; step < position + repeats; step++)
            {
                sink.Add(
                    meter,
                    channel,
                    start + (step * seconds),
                    Clock.Utc,
                    seconds,
                    value,
                    point.Line,
                    isEstimated: point.Quality == Estimated
                );
            }
        }
    }

    /// <returns>NaN if it has none.</returns>
    private double ValueOf(MarketPoint point)
    {
        if (point.Quality == NotAvailable)
        {
            sink.MarkedMissing++;
            return double.NaN;
        }

        // XML groups no thousands, so a comma is a fault.
        var value = NumberText.MarkIn(point.Quantity) == '.' ? NumberText.ValueOf(point.Quantity, '.') : null;
        return value
            ?? throw RefusalException.At(
                RefusalCode.BadNumber,
                point.Line,
                "quantity",
                point.Quantity,
                "a number such as 0.25"
            );
    }
}
