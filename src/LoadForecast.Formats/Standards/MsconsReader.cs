using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Standards;

/// <summary>
/// Reads EDIFACT MSCONS. A message has locations (<c>LOC</c>), each with lines (<c>LIN</c>) of one OBIS code
/// (<c>PIA</c>), each with quantities (<c>QTY</c>) that are followed by their times (<c>DTM</c>).
/// </summary>
internal sealed class MsconsReader(ValueSink sink)
{
    private const string Doubt = "Two lines of one location have the same direction and tariff.";
    private const string UnusableQuantity = "20";
    private const string MissingQuantity = "Z30";
    private const string ForecastQuantity = "187";
    private const string ProvisionalQuantity = "Z18";
    private const string SubstituteQuantity = "67";
    private const string EstimatedQuantity = "99";
    private const string ProposedQuantity = "201";

    private readonly List<FileValue> _line = [];
    private int? _messageStart;
    private int? _meter;

    /// <summary>Which of the use cases in BDEW's handbook the message is (RFF+Z13, the "Prüfidentifikator").</summary>
    private string _useCase = "";
    private ObisCode? _obis;
    private EdifactSegment? _quantity;
    private Moment? _start;
    private Moment? _end;

    // Quantities without times of their own follow each other from a start, at a period (DTM+672).
    private Moment? _locationStart;
    private Moment? _next;
    private int _period;

    /// <summary>The offset of times that have none (DTM+735).</summary>
    private int? _offset;

    public static void Read(Func<TextReader> open, ValueSink sink)
    {
        var reader = new MsconsReader(sink);
        var isOpenInterchange = false;
        foreach (var segment in EdifactSegments.Of(open))
        {
            isOpenInterchange = segment.Tag == "UNB" || (isOpenInterchange && segment.Tag != "UNZ");
            reader.Take(segment);
        }

        if (isOpenInterchange || reader._messageStart is not null)
        {
            throw SourceStream.Damaged("MSCONS file");
        }
    }

    /// <summary>
    /// The usual length, where some intervals have another but all of them exactly fill their span at it.
    /// </summary>
    private static int? EvenStep(List<FileValue> line)
    {
        var lengths = line.CountBy(value => value.Seconds).ToList();
        if (lengths.Count < 2 || line.Exists(value => value.Clock != Clock.Utc))
        {
            return null;
        }

        var (usual, count) = lengths.MaxBy(length => length.Value);
        var isUnbroken = line.Zip(line.Skip(1)).All(pair => pair.First.Time + pair.First.Seconds == pair.Second.Time);
        var fillsSpan = line.Sum(value => (long)value.Seconds) == (long)usual * line.Count;
        return isUnbroken && fillsSpan && 2 * count > line.Count ? usual : null;
    }

    private static double NumberOf(EdifactSegment quantity)
    {
        var text = quantity[1, 1];
        if (quantity[1] is UnusableQuantity or MissingQuantity)
        {
            return double.NaN;
        }

        return NumberText.ValueOf(text, NumberText.MarkIn(text))
            ?? throw quantity.Bad(RefusalCode.BadNumber, text, "a number such as 0.25");
    }

    private void Take(EdifactSegment segment)
    {
        if (segment.Tag is "QTY" or "LIN" or "LOC" or "NAD" or "UNT")
        {
            EndQuantity();
        }

        if (segment.Tag is "LIN" or "LOC" or "UNT")
        {
            EndLine();
        }

        switch (segment.Tag)
        {
            case "UNH":
                BeginMessage(segment);
                break;
            case "UNT":
                EndMessage(segment);
                break;
            case "LOC":
                var location = segment[2] != "" ? segment[2] : segment[2, 3];
                _meter = location == "" ? null : sink.Meter(location, segment.Number, "LOC");
                _locationStart = null;
                _next = null;
                _obis = null;
                break;
            case "RFF" when segment[1] == "Z13":
                _useCase = segment[1, 1];
                break;
            case "RFF" when segment[1] == "AGK" && _meter is null:
                // A smart meter gateway's readings name no location, only the id of its configuration.
                _meter = sink.Meter(segment[1, 1], segment.Number, "RFF");
                break;
            case "LIN":
                _obis = null;
                _next = null;
                break;
            case "PIA" when segment[1] == "5":
                // Not every sender escapes the colon in the code.
                _obis = ObisCode.Parse(segment[2]) ?? ObisCode.Parse($"{segment[2]}:{segment[2, 1]}");
                break;
            case "QTY":
                _quantity = segment;
                break;
            case "DTM":
                TakeTime(segment);
                break;
        }
    }

    private void BeginMessage(EdifactSegment header)
    {
        if (header[2] != "MSCONS")
        {
            throw new RefusalException(OtherFormats.Refuse($"EDIFACT {Refusal.Excerpt(header[2])}"));
        }

        _messageStart = _messageStart is null ? header.Number : throw SourceStream.Damaged("MSCONS file");
        _meter = null;
        _useCase = "";
        _offset = null;
        _period = 0;
    }

    private void EndMessage(EdifactSegment trailer)
    {
        var count = trailer.Number - _messageStart + 1;
        if (!int.TryParse(trailer[1], out var stated) || stated != count)
        {
            sink.Warnings.Add(
                WarningCode.IgnoredRows,
                $"A message says that it has {Refusal.Excerpt(trailer[1])} segments, but has {count}. "
                    + "Some may have been lost."
            );
        }

        _messageStart = null;
    }

    private void TakeTime(EdifactSegment time)
    {
        var text = time[1, 1];
        switch (time[1])
        {
            case "735" or "ZZZ" when int.TryParse(text, out var offset) && Math.Abs((long)offset) <= 1400:
                _offset =
                    time[1, 2] == "805" ? offset * UnixTime.Hour : (offset / 100 * UnixTime.Hour) + (offset % 100 * 60);
                break;
            case "672" when int.TryParse(text, out var minutes) && minutes is > 0 and <= 1440:
                _period = minutes * 60;
                break;
            case "163" when _quantity is null:
                _locationStart = MomentOf(time, text);
                _next = null;
                break;
            case "163" when _quantity is not null:
                _start = MomentOf(time, text);
                break;
            case "7" when _quantity is not null:
                // A register's time. Beside a period it is only the time from which the value is to be used.
                _start ??= MomentOf(time, text);
                break;
            case "164" when _quantity is not null:
                _end = MomentOf(time, text);
                break;
            case "324" when _quantity is not null && text.Length == 24:
                _start = MomentOf(time, text[..12]);
                _end = MomentOf(time, text[12..]);
                break;
        }
    }

    /// <summary>Reads CCYYMMDD, with or without HHMM or HHMMSS, and then perhaps an offset in hours.</summary>
    private Moment MomentOf(EdifactSegment time, string text)
    {
        var sign = text.IndexOfAny(['+', '-']);
        var digits = sign < 0 ? text : text[..sign];
        var hours = 0;
        var isTime =
            digits.Length is 8 or 12 or 14
            && (sign < 0 || (text.Length - sign == 3 && int.TryParse(text[sign..], out hours)));
        if (!isTime || !TimeText.TryParseNumeric(digits, out var moment) || moment.HasOffset)
        {
            throw time.Bad(RefusalCode.BadTime, text, "a time such as 202401311330+01");
        }

        var offset = sign < 0 ? _offset : hours * UnixTime.Hour;
        return moment with { HasOffset = offset is not null, Offset = offset ?? 0 };
    }

    private void EndQuantity()
    {
        if (_quantity is not { } quantity)
        {
            return;
        }

        var start = _start ?? (_period > 0 ? _next ?? _locationStart : null);
        var seconds =
            _start is { } first && _end is { } end
                ? (int)Math.Clamp(end.Seconds - first.Seconds, int.MinValue, int.MaxValue)
                : _period;
        _quantity = null;
        _start = null;
        _end = null;
        if (start is { } known)
        {
            _next = known with { Time = known.Time + seconds };
        }

        if (ChannelOf(quantity) is not { } channel)
        {
            return;
        }

        if (_meter is null)
        {
            throw quantity.Bad(RefusalCode.BadId, quantity[1, 1], "a location (LOC or RFF+AGK) before it");
        }

        Limits.Check(_line.Count + 1, Limits.ValuesPerMeter, "values for one meter");

        var time = start ?? throw quantity.Bad(RefusalCode.BadTime, quantity[1, 1], "its start (DTM+163) after it");
        _line.Add(
            new FileValue
            {
                Time = time.Seconds,
                Clock = time.HasOffset ? Clock.Utc : Clock.Local,
                Seconds = seconds,
                Value = NumberOf(quantity),
                Channel = sink.Number(channel),
                Line = quantity.Number,
                IsEstimated =
                    quantity[1] is SubstituteQuantity or EstimatedQuantity or ProposedQuantity or ProvisionalQuantity,
            }
        );
    }

    private void EndLine()
    {
        if (EvenStep(_line) is { } step)
        {
            sink.Warnings.Add(
                WarningCode.IntervalAssumed,
                "Some times are off the grid, as when a meter's clock is set. "
                    + $"There is one value for every {step / 60} minutes, so they were placed in that order."
            );
            for (var at = 0; at < _line.Count; at++)
            {
                _line[at] = _line[at] with { Time = _line[0].Time + ((long)at * step), Seconds = step };
            }
        }

        _line.ForEach(value =>
            sink.Add(
                _meter!.Value,
                value.Channel,
                value.Time,
                value.Clock,
                value.Seconds,
                value.Value,
                value.Line,
                value.IsEstimated
            )
        );
        _line.Clear();
    }

    /// <returns>Null for a quantity that is left out.</returns>
    private Channel? ChannelOf(EdifactSegment quantity)
    {
        if (_useCase is "13020" or "13021" or "13022" or "13023" or "13026")
        {
            sink.OmitRows("a redispatch series (energy that was curtailed, or a plant's weather)");
            return null;
        }

        var unitCode = quantity[1, 2];
        if (_obis is { IsElectricity: false } || unitCode == "MTQ")
        {
            sink.OmitGas();
            return null;
        }

        if (_obis is { Flow: null } || unitCode is "K3" or "KVR" or "K5" || quantity[1] == ForecastQuantity)
        {
            sink.OmitRows("a forecast, a maximum or reactive energy");
            return null;
        }

        if (_obis is null)
        {
            sink.Warnings.Add(WarningCode.LayoutAssumed, "A line has no OBIS code, and was read as import.");
        }

        var tariff = _obis is { Tariff: > 0 } ? $"{_obis.Tariff}" : "";
        var accumulation = _obis is { IsRegister: true } ? Accumulation.Register : Accumulation.PerInterval;
        // Like a netted value, a provisional one is used only where there is no other.
        return new Channel(
            _obis?.Flow ?? Direction.Import,
            UnitOf(quantity),
            tariff,
            Accumulation: accumulation,
            Doubt: Doubt,
            IsNetted: quantity[1] == ProvisionalQuantity
        );
    }

    private Unit UnitOf(EdifactSegment quantity) =>
        quantity[1, 2] switch
        {
            "KWH" => Unit.KilowattHour,
            "WHR" => Unit.WattHour,
            "MWH" => Unit.MegawattHour,
            "KWT" => Unit.Kilowatt,
            "MAW" => Unit.Megawatt,
            "" when _useCase is "13018" or "13025" => Unit.KilowattHour,
            "" => sink.Options.Unit ?? UnitByObis(),
            var other => throw quantity.Bad(RefusalCode.BadValue, other, "the unit KWH, WHR, MWH, KWT or MAW"),
        };

    private Unit UnitByObis()
    {
        var isPower = _obis is { IsPower: true };
        sink.Warnings.Add(
            WarningCode.UnitAssumed,
            $"The quantities state no unit, and were read as {(isPower ? "kW" : "kWh")}. "
                + "If they are not, give the unit with --unit."
        );
        return isPower ? Unit.Kilowatt : Unit.KilowattHour;
    }
}
