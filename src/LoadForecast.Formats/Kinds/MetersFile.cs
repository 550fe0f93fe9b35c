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
    ) =>
        Read(
            stream,
            options,
            FileKind.Meters,
            (table, warnings) => FieldsGuess.OfMeters(table, options, warnings),
            rows => Read(rows, options, zoneOf)
        );

    private static MetersFile Read(FieldRows rows, ReadOptions options, Func<string, DateTimeZone?>? zoneOf)
    {
        var fields = FileKind.Meters.Fields.ToDictionary(name => name, rows.Field);
        var meters = new SortedDictionary<string, MeterInfo>(StringComparer.Ordinal);
        var zones = new Dictionary<string, string?>();
        var spellings = new Spellings([]);
        var moves = new Dictionary<string, SortedDictionary<long, string?>>();
        while (rows.MoveNext())
        {
            if (rows.TryPassOverAside())
            {
                continue;
            }

            rows.Accept();
            var (latitude, longitude) = PlaceIn(fields["latitude"], fields["longitude"]);
            var meter = new MeterInfo(
                fields["meter_id"].Name() ?? throw fields["meter_id"].Refuse(RefusalCode.BadId, "a meter's id"),
                spellings.Of(fields["group"].Name()),
                spellings.Of(fields["segment"].Name()),
                ReadZone(fields["time_zone"], zones) ?? options.TimeZone?.Id,
                ReadCountry(fields["holidays"]),
                fields["model"].Name()?.ToLowerInvariant(),
                Latitude: latitude,
                Longitude: longitude
            )
            {
                IsHead = IsHead(fields["role"], rows),
            };
            meter = WithActiveTimes(meter, fields["active_from"], fields["active_to"], zoneOf, rows.Warnings);
            if (ValidFrom(meter, fields, zoneOf, rows.Warnings) is { } since)
            {
                moves.TryAdd(meter.Id, []);
                moves[meter.Id][since] = meter.Group;
                meters.TryAdd(
                    meter.Id,
                    meters.Count < Limits.Meters
                        ? meter with
                        {
                            Group = null,
                        }
                        : throw Limits.Exceeded("meters", Limits.Meters)
                );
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
            meters[meter.Id] = meters.Count < Limits.Meters ? meter : throw Limits.Exceeded("meters", Limits.Meters);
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

    private static long? ValidFrom(
        MeterInfo meter,
        Dictionary<string, MappedField> fields,
        Func<string, DateTimeZone?>? zoneOf,
        WarningLog warnings
    )
    {
        var since = fields["valid_from"]
            .Instant(() => meter.TimeZone is null ? zoneOf?.Invoke(meter.Id) : meter.Zone(), warnings);
        return since is not null && !fields["group"].IsMapped
            ? throw fields["valid_from"].Refuse(RefusalCode.BadValue, "a blank, since the row has no group to date")
            : since;
    }

    private static MeterInfo WithActiveTimes(
        MeterInfo meter,
        MappedField from,
        MappedField to,
        Func<string, DateTimeZone?>? zoneOf,
        WarningLog warnings
    )
    {
        DateTimeZone? Zone() => meter.TimeZone is null ? zoneOf?.Invoke(meter.Id) : meter.Zone();
        var active = meter with { ActiveFrom = from.Instant(Zone, warnings), ActiveTo = to.Instant(Zone, warnings) };
        return active.ActiveTo <= active.ActiveFrom
            ? throw to.Refuse(RefusalCode.BadTime, "a time after active_from")
            : active;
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
