using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;
using NodaTime;

namespace LoadForecast.Formats;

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
}

/// <summary>A file of meters' attributes.</summary>
/// <param name="Meters">Each id once, in ordinal order. A blank cell is null.</param>
internal sealed record MetersFile(
    string Format,
    IReadOnlyList<MeterInfo> Meters,
    MeterColumns Columns,
    IReadOnlyList<FileWarning> Warnings
)
{
    private const string ExpectedHeader = "a header with meter_id";

    /// <summary>Reads the file. The option's zone is for meters whose row names none.</summary>
    /// <param name="zoneOf">The zone that a meter already has, for times without an offset.</param>
    public static ReadResult<MetersFile> Read(
        Stream stream,
        ReadOptions options,
        Func<string, DateTimeZone?>? zoneOf = null
    ) =>
        ContextTable.Read(
            stream,
            (table, warnings) => Read(table, options, zoneOf, warnings),
            (file, warnings) => file with { Warnings = warnings }
        );

    private static MetersFile Read(
        Table table,
        ReadOptions options,
        Func<string, DateTimeZone?>? zoneOf,
        WarningLog warnings
    )
    {
        var sheet = Sheet.WithHeader(table, Suitability, ExpectedHeader);
        if (sheet.Columns.Exists(column => column.Header.Equals("timestamp", StringComparison.OrdinalIgnoreCase)))
        {
            throw sheet.Lacks("a meters file, which has no timestamps");
        }

        var id = ContextTable.TakeId(sheet, IdWords.Weak) ?? throw sheet.Lacks(ExpectedHeader);
        var group = ContextTable.Take(sheet, ContextTable.GroupHeaders);
        var segment = ContextTable.Take(sheet, "segment", "segmentid", "segmento");
        var zone = ContextTable.Take(
            sheet,
            "timezone",
            "tz",
            "ianatimezone",
            "zeitzone",
            "tijdzone",
            "fuseauhoraire",
            "zonahoraria"
        );
        var holidays = ContextTable.Take(sheet, "holidays", "holiday", "holidaycountry", "countrycode");
        var model = ContextTable.Take(sheet, "model");
        var active = new ActiveColumns(sheet, options.DateOrder, warnings);
        var place = new PlaceColumns(sheet);
        ContextTable.WarnOfUnread(
            sheet,
            warnings,
            "meter_id, group, segment, time_zone, holidays, model, active_from, active_to, latitude and longitude"
        );

        var meters = new SortedDictionary<string, MeterInfo>(StringComparer.Ordinal);
        var zones = new Dictionary<string, string?>();
        var spellings = new Spellings([]);
        using var row = sheet.OpenRows();
        while (row.MoveNext())
        {
            var cells = row.ToArray();
            if (cells.Length == 0 || ContextTable.RepeatsHeader(cells, sheet))
            {
                continue;
            }

            if (ContextTable.IsAside(cells, sheet))
            {
                ContextTable.WarnOfAside(row.Line, warnings);
                continue;
            }

            ContextTable.CheckRow(row, sheet, meters.Count);
            var meter = new MeterInfo(
                ContextTable.Name(row, id)
                    ?? throw RefusalException.At(RefusalCode.BadId, row.Line, id.Name, "", "a meter's id"),
                spellings.Of(ContextTable.Name(row, group)),
                spellings.Of(ContextTable.Name(row, segment)),
                ReadZone(row, zone, zones) ?? options.TimeZone?.Id,
                ReadCountry(row, holidays),
                ContextTable.Name(row, model)?.ToLowerInvariant()
            );
            var (activeFrom, activeTo) = active.Read(row, () =>
                meter.TimeZone is null ? zoneOf?.Invoke(meter.Id) : meter.Zone()
            );
            var (latitude, longitude) = place.Read(row);
            meter = meter with
            {
                ActiveFrom = activeFrom,
                ActiveTo = activeTo,
                Latitude = latitude,
                Longitude = longitude,
            };
            if (meters.TryGetValue(meter.Id, out var earlier) && earlier != meter)
            {
                warnings.Add(
                    WarningCode.Conflict,
                    $"Line {row.Line} describes meter {meter.Id} again, differently; the later row was kept."
                );
            }

            ContextTable.WarnIfDamaged(meter.Id, warnings);
            meters[meter.Id] = meters.Count < Limits.Meters ? meter : throw Limits.Exceeded("meters", Limits.Meters);
        }

        Identifier.WarnOfLookalikes(meters.Keys, warnings);
        var columns =
            (group is null ? 0 : MeterColumns.Group)
            | (segment is null ? 0 : MeterColumns.Segment)
            | (zone is null && options.TimeZone is null ? 0 : MeterColumns.TimeZone)
            | (holidays is null ? 0 : MeterColumns.Holidays)
            | (model is null ? 0 : MeterColumns.Model)
            | (active.HasFrom ? MeterColumns.ActiveFrom : 0)
            | (active.HasTo ? MeterColumns.ActiveTo : 0)
            | (place.Latitude is null ? 0 : MeterColumns.Latitude)
            | (place.Longitude is null ? 0 : MeterColumns.Longitude);
        return meters.Count > 0
            ? new(table.Container, [.. meters.Values], columns, [])
            : throw new RefusalException(RefusalCode.Empty, "The file has a header but no meters.");
    }

    // A title such as "Account,123" also begins with a word for an id, so the surest row is the header.
    // So may a cell of data, such as the segment "house", which is why the names of attributes count for more.
    private static int Suitability(string[] row)
    {
        var cells = row.Take(100).ToList();
        var attributes = cells.Count(cell =>
            ContextTable.Key(cell)
                is "group"
                    or "segment"
                    or "timezone"
                    or "holidays"
                    or "model"
                    or "latitude"
                    or "activefrom"
                    or "activeto"
        );
        var rank = cells.Max(IdWords.Rank);
        return rank + (attributes > 1 || (attributes > 0 && rank > 0) ? IdWords.Certain : 0);
    }

    private static string? ReadZone(RowReader row, Column? column, Dictionary<string, string?> known) =>
        ContextTable.Name(row, column) is not { } name
            ? null
            : (known.TryGetValue(name, out var id) ? id : known[name] = ReadOptions.FindZone(name)?.Id)
                ?? throw RefusalException.At(
                    RefusalCode.BadValue,
                    row.Line,
                    column!.Name,
                    name,
                    "an IANA time zone such as Europe/London"
                );

    private static string? ReadCountry(RowReader row, Column? column) =>
        ContextTable.Name(row, column)?.ToUpperInvariant() switch
        {
            null => null,
            "UK" => "GB",
            [>= 'A' and <= 'Z', >= 'A' and <= 'Z'] and var code => code,
            _ => throw RefusalException.At(
                RefusalCode.BadValue,
                row.Line,
                column!.Name,
                row[column.Index],
                "a two-letter country code such as GB"
            ),
        };
}
