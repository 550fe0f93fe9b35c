using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Tables;
using NodaTime;

namespace LoadForecast.Formats;

/// <summary>A file of weather, observed or forecast.</summary>
/// <param name="Readings">By group and then by time, each time once.</param>
internal sealed record WeatherFile(
    string Format,
    IReadOnlyList<WeatherReading> Readings,
    IReadOnlyList<FileWarning> Warnings
)
{
    /// <summary>Reads the file. Times without an offset are in the option's zone, else UTC.</summary>
    public static ReadResult<WeatherFile> Read(Stream stream, ReadOptions options) =>
        ContextTable.Read(
            stream,
            (table, warnings) => Read(table, options, warnings),
            (file, warnings) => file with { Warnings = warnings }
        );

    private static WeatherFile Read(Table table, ReadOptions options, WarningLog warnings)
    {
        var sheet = Sheet.WithDates(table);
        var group = ContextTable.Take(sheet, ContextTable.GroupHeaders);
        var clock = new RowClock(sheet, options.DateOrder, warnings);
        var columns = new WeatherColumns(sheet, options.Column, warnings);
        ContextTable.WarnOfUnread(
            sheet,
            warnings,
            "timestamp, temperature_c, humidity_pct, precipitation_mm, ghi_wm2 and group"
        );
        var noon = clock.IsDaily ? UnixTime.Day / 2 : 0;
        if (noon > 0)
        {
            warnings.Add(WarningCode.LayoutAssumed, "The rows have no time of day, so each was placed at noon.");
        }

        // A sample's line leads back to its row once the times are settled.
        var rows = new Dictionary<int, WeatherReading>();
        var groups = new Dictionary<string, (string? Name, List<FileValue> Samples)>();
        var oddRows = new OddRows(warnings);
        using var row = sheet.OpenRows();
        while (row.MoveNext())
        {
            if (clock.Read(row, out var time, out var kind, out _) is { } fault)
            {
                if (row.ToArray() is var cells && !ContextTable.RepeatsHeader(cells, sheet))
                {
                    oddRows.Judge(row, cells, fault, [columns.Main]);
                }

                continue;
            }

            oddRows.ResumeData();
            ContextTable.CheckRow(row, sheet, rows.Count);
            var name = ContextTable.Name(row, group);
            var series = groups.TryGetValue(name ?? "", out var known) ? known : groups[name ?? ""] = (name, []);
            var reading = rows[row.Line] = columns.Read(row) with { Group = series.Name };
            double[] values =
            [
                reading[SeriesNames.Temperature],
                reading[SeriesNames.Humidity],
                reading[SeriesNames.Precipitation],
                reading[SeriesNames.Irradiance],
            ];
            var anyValue = values.FirstOrDefault(double.IsFinite, double.NaN);
            series.Samples.Add(
                new FileValue
                {
                    Time = time + noon,
                    Clock = kind,
                    Value = anyValue,
                    Line = row.Line,
                }
            );
        }

        oddRows.WarnOfMisfits();
        var zone = clock.Zone ?? TitleFacts.None.After(sheet.Titles).Zone ?? options.TimeZone;
        if (zone is not null && options.Clock == ClockKind.Standard && groups.Count > 0)
        {
            zone = WallClock.Standard(zone, groups.Values.First().Samples[0].Time);
        }

        var readings = new List<WeatherReading>(rows.Count);
        foreach (var name in groups.Keys.Order(StringComparer.Ordinal))
        {
            foreach (
                var sample in InOrder(
                    [.. groups[name].Samples],
                    zone,
                    new SeriesWarnings(name == "" ? "Weather" : $"Weather of {name}", warnings),
                    warnings
                )
            )
            {
                if (!double.IsNaN(sample.Value))
                {
                    readings.Add(rows[sample.Line] with { Time = sample.Time });
                }
            }
        }

        return readings.Count > 0
            ? new(table.Container, readings, [])
            : throw new RefusalException(RefusalCode.Empty, "The file holds no weather.");
    }

    private static Span<FileValue> InOrder(
        FileValue[] samples,
        DateTimeZone? zone,
        SeriesWarnings warnings,
        WarningLog log
    )
    {
        if (zone is null && Array.Exists(samples, sample => sample.Clock != Clock.Utc))
        {
            ClockChange.Refuse(samples, Stamps.Start);
            log.AddZoneAssumed();
        }

        var placed = LocalTimes.Resolve(samples, new WallClock(zone ?? DateTimeZone.Utc), Stamps.Start, warnings);
        return ValueOrder.Distinct(placed, "If a column tells places apart, call it group.", warnings);
    }
}
