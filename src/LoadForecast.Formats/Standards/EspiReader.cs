using System.Globalization;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Text;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Standards;

/// <summary>
/// Reads Green Button (ESPI) XML. Entries come in any order, so the links are gathered first and the readings in a
/// later pass.
/// </summary>
internal sealed class EspiReader(ValueSink sink)
{
    // Some publishers mark Wh as thousands of Wh; no home draws this much on average.
    private const double SuspectKw = 100;
    private const string WattHours = "72";

    private readonly EspiLinks _links = new(sink.Warnings);
    private readonly Dictionary<int, Target> _targets = [];

    /// <summary>The address of the first usage point that had each short id.</summary>
    private readonly Dictionary<string, string> _addresses = [];
    private Clock _clock;

    /// <summary>Reads a feed into the sink and returns the name of its format.</summary>
    public static string Read(Func<TextReader> open, ValueSink sink)
    {
        new EspiReader(sink).Read(open);
        return "espi";
    }

    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;

    private static long? UnixSeconds(string? text) =>
        Number(text) switch
        {
            >= 0 and < 7e9 and var seconds => (long)Math.Round(seconds),
            >= 6e11 and < 7e12 and var milliseconds => (long)Math.Round(milliseconds / 1000),
            _ => null,
        };

    private static bool IsRunningTotal(EspiEntry? type) => type?["accumulationBehaviour"] is "1" or "2" or "3" or "9";

    private void Read(Func<TextReader> open)
    {
        var clock = new EspiClock();
        EspiFeed.Walk(
            open(),
            onEntry: entry =>
            {
                _links.Add(entry);
                clock.HasOffset |= entry["tzOffset"] is not (null or "0");
            },
            onReading: reading =>
            {
                if (UnixSeconds(reading.Start) is { } start)
                {
                    clock.See(start);
                }
            }
        );
        if (_links.Blocks.Count == 0)
        {
            throw new RefusalException(
                RefusalCode.UnknownFormat,
                "The file is XML, but holds neither Green Button interval readings nor an IEC 62325 market document."
            );
        }

        // A later channel replaces an earlier one, and a register is the rougher of the two.
        var linked = _links.Blocks.Select(block => (block, Links: _links.Resolve(block)));
        foreach (var (block, (point, type)) in linked.OrderBy(one => !IsRunningTotal(one.Links.ReadingType)))
        {
            Route(block, point, type);
        }

        _clock = clock.Settle(sink);
        EspiFeed.Walk(open(), onEntry: null, Add);
    }

    private void Route(EspiEntry block, EspiEntry? point, EspiEntry? type)
    {
        var service = point?["kind"] ?? block["serviceType"]?.ToUpperInvariant();
        if (
            service is not (null or "0" or "ELECTRIC")
            || type?["uom"] is "169" or "42" or "119" or "128"
            || type?["commodity"] is "7" or "8" or "9"
        )
        {
            sink.OmitGas();
            return;
        }

        Direction? direction = type?["flowDirection"] switch
        {
            null or "0" or "1" => Direction.Import,
            "19" => Direction.Export,
            "4" => Direction.Net,
            _ => null,
        };
        var power = Number(type?["powerOfTenMultiplier"] ?? "0");

        // Some publishers leave out the reading type and name the unit in the block.
        var unit =
            type?["uom"] == WattHours ? Unit.WattHour
            : type is null ? Units.Find(block["unitOfMeasure"] ?? "")
            : null;
        var isOpen = type is null
            ? !_links.HasReadingTypes && !block.Fields.ContainsKey("unitOfMeasure")
            : type?["uom"] is null;
        unit ??= isOpen ? sink.Options.Unit : null;
        if (unit is null || direction is null || power is not (>= -12 and <= 12))
        {
            var found = type?["uom"] is { } code
                ? $"unit {code}, flow direction {type?["flowDirection"] ?? "1"}"
                : "no unit";
            sink.Warnings.Add(
                WarningCode.IgnoredRows,
                $"Readings that are not imported or exported Wh ({found}) were left out."
            );
            var advice = isOpen ? " If they are electricity, give their unit with --unit (unit)." : "";
            sink.Omit(
                new Refusal(
                    RefusalCode.NotElectricity,
                    $"The feed's readings are not marked as electricity in Wh ({found}), and could be gas.{advice}",
                    Found: found,
                    Expected: "unit 72"
                )
            );
            return;
        }

        var tariff = type?["tou"] is { } tou and not "0" ? tou : "";
        var accumulation = IsRunningTotal(type) ? Accumulation.Likely : Accumulation.PerInterval;
        var channel = sink.Number(
            new Channel(direction.Value, unit.Value, tariff, Accumulation: accumulation, SuspectKw: SuspectKw)
        );
        _targets[block.Number] = new Target(
            Meter(block, point),
            channel,
            (int)power,
            type?["intervalLength"] ?? block["secondsPerInterval"]
        );
    }

    private int Meter(EspiEntry block, EspiEntry? point)
    {
        // Without an entry for the usage point, the block's own address may still name it.
        var steps = block.Self.Split('/');
        var address = point?.Self
            ?? (Array.IndexOf(steps, "UsagePoint") is >= 0 and var at ? string.Join('/', steps.Take(at + 2)) : "");
        var id = address == "" ? block["servicePointId"] ?? "" : address[(address.LastIndexOf('/') + 1)..];
        if (id == "")
        {
            return sink.UnnamedMeter();
        }

        // Publishers give the same short id to every customer's usage point.
        if ((id.Length > 4 || id.TrimStart('0').Length > 2) && id.Any(char.IsAsciiDigit))
        {
            return sink.Meter(id, 1, null);
        }

        var isFirstWithId = _addresses.TryAdd(id, address) || _addresses[id] == address || address == "";
        return sink.Meter(isFirstWithId ? id : address, 1, null, IdSource.Generic);
    }

    private void Add(EspiReading reading)
    {
        if (!_targets.TryGetValue(reading.Entry, out var target))
        {
            return;
        }

        // A feed that counts its starts in milliseconds may count its durations so too.
        var length = (int)Math.Clamp(Number(reading.Duration ?? target.IntervalLength) ?? 0, 0, 1e9);
        length =
            length >= 60_000 && UnixTime.Hour * 1000 % length == 0 && Number(reading.Start) > 7e9
                ? length / 1000
                : length;
        length += length % 60 == 59 ? 1 : 0;

        var (start, clock) = StartOf(reading, length);
        var value = Number(reading.Value)
            ?? (
                NumberText.IsMissing(reading.Value.AsSpan().Trim())
                    ? double.NaN
                    : throw RefusalException.At(RefusalCode.BadNumber, reading.Line, "value", reading.Value, "a number")
            );
        var scale = Math.Pow(10, Math.Abs(target.Power));
        sink.Add(
            target.Meter,
            target.Channel,
            start,
            clock,
            length,
            target.Power < 0 ? value / scale : value * scale,
            reading.Line,
            reading.IsEstimated
        );
    }

    private (long Time, Clock Clock) StartOf(EspiReading reading, int length)
    {
        if (UnixSeconds(reading.Start) is { } seconds)
        {
            return (seconds, _clock);
        }

        // Readings without a time follow each other from the block's start.
        var counted = UnixSeconds(reading.BlockStart) + ((long)reading.Place * length);
        if (reading.Start is null && length > 0 && counted < 7_000_000_000)
        {
            return (counted.Value, Clock.Utc);
        }

        var isTime = TimeText.TryParse(reading.Start.AsSpan().Trim(), DateOrder.Dmy, out var moment);
        return isTime && moment is { HasDate: true, NeedsOrder: false }
            ? (moment.Seconds, moment.HasOffset ? Clock.Utc : Clock.Local)
            : throw RefusalException.At(
                RefusalCode.BadTime,
                reading.Line,
                "start",
                reading.Start,
                "seconds since 1970"
            );
    }

    private readonly record struct Target(int Meter, short Channel, int Power, string? IntervalLength);
}
