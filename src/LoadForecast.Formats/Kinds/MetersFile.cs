using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Guessing;
using LoadForecast.Formats.Mappings;
using NodaTime;

namespace LoadForecast.Formats.Kinds;

/// <summary>The attributes that a meters file has columns for.</summary>
[Flags]
internal enum MeterColumns
{
    None = 0,
    Group = 1,
    Segment = 2,
    TimeZone = 4,
    Holidays = 8,
    Model = 16,
    ActiveFrom = 32,
    ActiveTo = 64,
    Latitude = 128,
    Longitude = 256,
    Role = 512,
    ValidFrom = 1024,
}

/// <summary>A file of meters' attributes.</summary>
/// <param name="Meters">Each id once, in ordinal order. A blank cell is null.</param>
internal sealed record MetersFile(IReadOnlyList<MeterInfo> Meters, MeterColumns Columns) : ContextFile
{
    public override int Count => Meters.Count;

    public override IEnumerable<string> MeterIds => Meters.Select(meter => meter.Id);

    /// <summary>Reads the file. The option's zone is for meters whose row names none.</summary>
    /// <param name="zoneOf">The zone that a meter already has, for times without an offset.</param>
    public static ReadResult<MetersFile> Read(
        Stream stream,
        ReadOptions options,
        Func<string, DateTimeZone?>? zoneOf = null
    ) => Read(stream, options, FileKind.Meters, FieldsGuess.OfMeters, rows => Read(rows, options, zoneOf));

    private static MetersFile Read(FieldRows rows, ReadOptions options, Func<string, DateTimeZone?>? zoneOf)
    {
        var meters = new SortedDictionary<string, MeterInfo>(StringComparer.Ordinal);
        var zones = new Dictionary<string, string?>();
        var spellings = new Spellings([]);
        var moves = new Dictionary<string, SortedDictionary<long, string?>>();
        while (rows.AcceptNext())
        {
            var (latitude, longitude) = PlaceIn(rows);
            var meter = new MeterInfo(
                rows["meter_id"].RequireName("a meter's id"),
                spellings.Of(rows["group"].Name()),
                spellings.Of(rows["segment"].Name()),
                ReadZone(rows["time_zone"], zones) ?? options.TimeZone?.Id,
                ReadCountry(rows["holidays"]),
                rows["model"].Name()?.ToLowerInvariant(),
                Latitude: latitude,
                Longitude: longitude
            )
            {
                IsHead = IsHead(rows["role"], rows),
            };
            DateTimeZone? Zone() => meter.TimeZone is null ? zoneOf?.Invoke(meter.Id) : meter.Zone();
            meter = WithActiveTimes(meter, rows, Zone);
            Limits.Check(meters.Count + 1, Limits.Meters, "meters");
            if (ValidFrom(rows, Zone) is { } since)
            {
                moves.TryAdd(meter.Id, []);
                moves[meter.Id][since] = meter.Group;
                meters.TryAdd(meter.Id, meter with { Group = null });
                continue;
            }

            if (meters.TryGetValue(meter.Id, out var earlier) && earlier != meter && !moves.ContainsKey(meter.Id))
            {
                rows.Warnings.Add(
                    WarningCode.Conflict,
                    $"Line {rows.Row.Line} describes meter {meter.Id} again, differently; the later row was kept."
                );
            }

            WarnIfDamaged(meter.Id, rows.Warnings);
            meters[meter.Id] = meter;
        }

        foreach (var (id, groups) in moves)
        {
            var dated = groups.Select(move => new Membership(move.Value, move.Key) { IsDated = true }).ToList();
            meters[id] = meters[id] with
            {
                Group = dated[^1].Group,
                Memberships = [new(meters[id].Group, long.MinValue), .. dated],
            };
        }

        Identifier.WarnOfLookalikes(meters.Keys, rows.Warnings);
        var columns = Enum.GetValues<MeterColumns>()
            .Where(column => rows.Mapping.Fields!.ContainsKey(JsonNamingPolicy.SnakeCaseLower.ConvertName($"{column}")))
            .Aggregate(options.TimeZone is null ? MeterColumns.None : MeterColumns.TimeZone, (all, column) =>
                all | column
            );
        return meters.Count > 0
            ? new([.. meters.Values], columns)
            : throw new RefusalException(RefusalCode.Empty, "The file has a header but no meters.");
    }

    private static long? ValidFrom(FieldRows rows, Func<DateTimeZone?> zone)
    {
        var since = rows["valid_from"].Instant(zone, rows.Warnings);
        return since is not null && !rows["group"].IsMapped
            ? throw rows["valid_from"].Refuse(RefusalCode.BadValue, "a blank, since the row has no group to date")
            : since;
    }

    private static MeterInfo WithActiveTimes(MeterInfo meter, FieldRows rows, Func<DateTimeZone?> zone)
    {
        var from = rows["active_from"].Instant(zone, rows.Warnings);
        var to = rows["active_to"].Instant(zone, rows.Warnings);
        return to <= from
            ? throw rows["active_to"].Refuse(RefusalCode.BadTime, "a time after active_from")
            : meter with
            {
                ActiveFrom = from,
                ActiveTo = to,
            };
    }

    private static string? ReadZone(MappedField field, Dictionary<string, string?> known)
    {
        if (field.Name() is not { } name)
        {
            return null;
        }

        var id = known.GetValueOrDefault(name) ?? (known[name] = ReadOptions.FindZone(name)?.Id);
        return id ?? throw field.Refuse(RefusalCode.BadValue, "an IANA time zone such as Europe/London");
    }

    /// <summary>A column of this name may hold anything in other systems' exports, so another value is no refusal.</summary>
    private static bool IsHead(MappedField field, FieldRows rows)
    {
        var role = field.Cell.ToString().ToLowerInvariant();
        if (role is not ("" or MeterRoles.Customer or MeterRoles.Head))
        {
            rows.Warnings.Add(
                WarningCode.IgnoredColumn,
                $"Line {rows.Row.Line}: the role '{Refusal.Excerpt(role)}' is neither customer nor head, and was read as customer."
            );
        }

        return role == MeterRoles.Head;
    }

    private static string? ReadCountry(MappedField field) =>
        field.Name()?.ToUpperInvariant() switch
        {
            null => null,
            "UK" => "GB",
            [>= 'A' and <= 'Z', >= 'A' and <= 'Z'] and var code => code,
            _ => throw field.Refuse(RefusalCode.BadValue, "a two-letter country code such as GB"),
        };
}
