using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Kinds;

namespace LoadForecast.Cli.Files;

/// <summary>What <c>inspect</c> shows of each kind of file.</summary>
internal static class Listings
{
    public static Listing Summary(ReadingsFile file) =>
        Listing.Of(
            "meters",
            file.Meters,
            ("id", meter => meter.Id),
            ("readings", meter => meter.Readings),
            ("import_kwh", meter => Math.Round(meter.ImportKwh, 6)),
            ("export_kwh", meter => Math.Round(meter.ExportKwh, 6)),
            ("first_start", meter => Time(meter.FirstStart)),
            ("last_start", meter => Time(meter.LastStart))
        );

    public static Listing Summary(ContextFile file) =>
        file switch
        {
            MetersFile meters => Meters(meters),
            NetworkFile network => Groups(network),
            WeatherFile weather => Places(weather),
            InputsFile inputs => Series(inputs),
            _ => PlainForm(file),
        };

    public static Listing PlainForm(ContextFile file) =>
        file switch
        {
            MetersFile meters => Meters(meters).WithId("meter_id").Unrounded(),
            NetworkFile network => Groups(network).WithId("group"),
            WeatherFile weather => Weather(weather),
            InputsFile inputs => Inputs(inputs),
            EventsFile events => Events(events),
            EnrolmentsFile enrolments => Enrolments(enrolments),
            _ => throw new ArgumentException($"There is no listing of a {file.GetType().Name}.", nameof(file)),
        };

    private static Listing Meters(MetersFile file)
    {
        // The later fields are shown only if the file has their column.
        (string Name, Func<MeterInfo, object?> ValueOf, MeterColumns Needs)[] fields =
        [
            ("id", meter => meter.Id, MeterColumns.None),
            ("group", meter => meter.Group, MeterColumns.None),
            ("segment", meter => meter.Segment, MeterColumns.None),
            ("time_zone", meter => meter.TimeZone, MeterColumns.None),
            ("holidays", meter => meter.Holidays, MeterColumns.None),
            ("model", meter => meter.Model, MeterColumns.None),
            ("active_from", meter => Time(meter.ActiveFrom), MeterColumns.ActiveFrom),
            ("active_to", meter => Time(meter.ActiveTo), MeterColumns.ActiveTo),
            ("latitude", meter => meter.Latitude, MeterColumns.Latitude),
            ("longitude", meter => meter.Longitude, MeterColumns.Longitude),
            ("role", MeterRoles.Of, MeterColumns.Role),
            ("valid_from", meter => Time(meter.Memberships?[^1].Since), MeterColumns.ValidFrom),
        ];
        var shown = fields.Where(field => file.Columns.HasFlag(field.Needs));
        return Listing.Of("meters", file.Meters, [.. shown.Select(field => (field.Name, field.ValueOf))]);
    }

    /// <summary>A row for each group, and one for each season and dated parent.</summary>
    private static Listing Groups(NetworkFile file)
    {
        var seasons = file.Rows.SelectMany(SeasonsOf).ToList();
        List<(string, Func<Season, object?>)> fields =
        [
            ("id", season => season.Group.Id),
            ("parent", season => season.Transfer is { } dated ? dated.Parent : season.Group.Parent),
            ("capacity_kw", season => season.Rating.CapacityKw),
            ("export_capacity_kw", season => season.Rating.ExportCapacityKw),
            ("latitude", season => season.Group.Latitude),
            ("longitude", season => season.Group.Longitude),
        ];
        if (file.Fields.Contains(GroupField.EmergencyCapacityKw))
        {
            fields.Add(("emergency_capacity_kw", season => season.Rating.EmergencyCapacityKw));
        }

        if (seasons.Exists(season => season.Transfer is not null))
        {
            fields.Add(("valid_from", season => Time(season.Transfer?.From)));
            fields.Add(("valid_to", season => Time(season.Transfer?.To)));
        }

        if (seasons.Exists(season => season.Months is not null))
        {
            fields.Add(("months", season => season.Months));
        }

        return Listing.Of("groups", seasons, fields);
    }

    private static IEnumerable<Season> SeasonsOf(NetworkRow row)
    {
        var dated = (row.Group.Transfers ?? []).Select(transfer => new Season(row.Group, default, null, transfer));
        return row.IsOnlyDated && !row.Group.IsRated() ? dated : RatingsOf(row.Group).Concat(dated);
    }

    private static IEnumerable<Season> RatingsOf(GroupInfo group)
    {
        var seasons = (group.RatingsByMonth ?? [])
            .Index()
            .Where(month => month.Item != default)
            .GroupBy(month => month.Item, month => month.Index + 1)
            .Select(months => new Season(group, months.Key, string.Join(',', months)))
            .ToList();
        var hasRowForAllYear = seasons.Count == 0 || group.AllYear() != default;
        return hasRowForAllYear ? seasons.Prepend(new Season(group, group.AllYear(), null)) : seasons;
    }

    private static Listing Places(WeatherFile file) =>
        Listing.Of(
            "weather",
            file.Readings.GroupBy(row => row.Group),
            ("group", place => place.Key),
            ("rows", place => place.Count()),
            ("mean_temperature_c", place => MeanTemperature(place)),
            ("first", place => Time(place.First().Time)),
            ("last", place => Time(place.Last().Time))
        );

    private static double? MeanTemperature(IEnumerable<WeatherReading> rows)
    {
        var known = rows.Select(row => row[SeriesNames.Temperature]).Where(double.IsFinite).ToList();
        return known.Count > 0 ? Math.Round(known.Average(), 2) : null;
    }

    private static Listing Weather(WeatherFile file)
    {
        static (string, Func<WeatherReading, object?>) Quantity(string name) => (name, row => row[name]);

        List<(string, Func<WeatherReading, object?>)> fields =
        [
            ("timestamp", row => Time(row.Time)),
            Quantity(SeriesNames.Temperature),
            Quantity(SeriesNames.Humidity),
            Quantity(SeriesNames.Precipitation),
            ("group", row => row.Group),
        ];
        if (file.Readings.Any(row => !double.IsNaN(row[SeriesNames.Irradiance])))
        {
            fields.Add(Quantity(SeriesNames.Irradiance));
        }

        return Listing.Of("weather", file.Readings, fields);
    }

    private static Listing Series(InputsFile file) =>
        Listing.Of(
            "inputs",
            file.Rows.GroupBy(row => (row.Name, row.Target)),
            ("name", series => series.Key.Name),
            ("meter_id", series => series.Key.Target.MeterId),
            ("group", series => series.Key.Target.Group),
            ("rows", series => series.Count()),
            ("first", series => Time(series.First().Time)),
            ("last", series => Time(series.Last().Time))
        );

    private static Listing Inputs(InputsFile file)
    {
        var names = file.Rows.Select(row => row.Name).Distinct().ToList();
        var rows =
            from row in file.Rows
            group row by (row.Time, row.Target) into same
            let values = same.ToDictionary(row => row.Name, row => (object?)row.Value)
            select (object?[])
                [
                    Time(same.Key.Time),
                    same.Key.Target.MeterId,
                    same.Key.Target.Group,
                    .. names.Select(name => values.GetValueOrDefault(name)),
                ];
        return new Listing("inputs", ["timestamp", "meter_id", "group", .. names], rows);
    }

    private static Listing Events(EventsFile file) =>
        Listing.Of(
            "events",
            file.Events,
            ("start", called => Time(called.Start)),
            ("end", called => Time(called.End)),
            ("strategy", called => called.Strategy),
            ("meter_id", called => called.MeterId),
            ("group", called => called.Group)
        );

    private static Listing Enrolments(EnrolmentsFile file) =>
        Listing.Of(
            "enrolments",
            file.Rows,
            ("program", row => row.Program),
            ("meter_id", row => row.MeterId),
            ("start", row => Time(row.Start)),
            ("end", row => Time(row.End))
        );

    private static string? Time(long? unixSeconds) => unixSeconds is { } time ? UnixTime.Format(time) : null;

    private sealed record Season(GroupInfo Group, Rating Rating, string? Months, Transfer? Transfer = null);
}
