using LoadForecast.Core.Series;
using LoadForecast.Formats.Clocks;
using LoadForecast.Formats.Guessing;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Values;
using NodaTime;

namespace LoadForecast.Formats.Kinds;

/// <summary>A file of weather, observed or forecast.</summary>
/// <param name="Readings">By group and then by time, each time once.</param>
internal sealed record WeatherFile(IReadOnlyList<WeatherReading> Readings) : ContextFile
{
    public override int Count => Readings.Count;

    public override IEnumerable<long> Times => Readings.Select(reading => reading.Time);

    /// <summary>Reads the file. Times without an offset are in the option's zone, else UTC.</summary>
    public static ReadResult<WeatherFile> Read(Stream stream, ReadOptions options) =>
        Read(stream, options, FileKind.Weather, WeatherGuess.Of, rows => Read(rows, options));

    private static WeatherFile Read(FieldRows rows, ReadOptions options)
    {
        var time = rows.Mapping.Time!;
        var clock = new RowClock(time, rows.Header, endsWithDay: options.Mapping is null);
        var measurements = new Measurements(rows);
        var group = rows["group"];
        var noon = time.IsDaily == true ? UnixTime.Day / 2 : 0;

        // A sample's line leads back to its row once the times are settled.
        var byLine = new Dictionary<int, WeatherReading>();
        var groups = new SortedDictionary<string, (string? Name, List<FileValue> Samples)>(StringComparer.Ordinal);
        while (rows.MoveNext())
        {
            if (clock.Read(rows.Row, out var at, out _) is { } fault)
            {
                if (!rows.TryPassOver(fault, measurements.MainColumn))
                {
                    throw clock.Refuse(rows.Row, fault);
                }

                continue;
            }

            rows.Accept();
            var name = group.Name();
            var series = groups.TryGetValue(name ?? "", out var known) ? known : groups[name ?? ""] = (name, []);
            var reading = byLine[rows.Row.Line] = measurements.Read() with { Group = series.Name };
            var anyValue = SeriesNames
                .Weather.Select(quantity => reading[quantity])
                .FirstOrDefault(double.IsFinite, double.NaN);
            series.Samples.Add(
                new FileValue
                {
                    Time = at.Time + noon,
                    Clock = at.Clock,
                    Value = anyValue,
                    Line = rows.Row.Line,
                }
            );
        }

        var settled = options with
        {
            TimeZone = clock.Zone ?? options.TimeZone,
            Clock = time.Clock ?? options.Clock,
            Stamps = clock.Stamps,
            IntervalSeconds = (time.Interval * 60) ?? options.IntervalSeconds,
        };
        var readings = new List<WeatherReading>(byLine.Count);
        foreach (var (name, samples) in groups.Values)
        {
            var subject = new SeriesWarnings(name is null ? "Weather" : $"Weather of {name}", rows.Warnings);
            foreach (var sample in InOrder([.. samples], settled, subject, rows.Warnings))
            {
                if (!double.IsNaN(sample.Value))
                {
                    readings.Add(byLine[sample.Line] with { Time = sample.Time });
                }
            }
        }

        measurements.CheckTemperature(readings, isChosen: options.Mapping is not null || options.Column is not null);
        foreach (
            var place in readings
                .Where(reading => double.IsFinite(reading[SeriesNames.Temperature]))
                .GroupBy(reading => reading.Group)
        )
        {
            WarnOfSensorFaults([.. place], rows.Warnings);
        }

        return readings.Count > 0
            ? new(readings)
            : throw new RefusalException(RefusalCode.Empty, "The file holds no weather.");
    }

    /// <summary>The samples at the instants at which their intervals start, each once.</summary>
    private static Span<FileValue> InOrder(
        FileValue[] samples,
        ReadOptions options,
        SeriesWarnings warnings,
        WarningLog log
    )
    {
        var stamps = options.Stamps!.Value;
        if (options.TimeZone is null && Array.Exists(samples, sample => sample.Clock != Clock.Utc))
        {
            ClockChange.Refuse(samples, stamps);
            log.AddZoneAssumed();
        }

        var zone = options.TimeZone ?? DateTimeZone.Utc;
        zone = options.Clock == ClockKind.Standard ? WallClock.Standard(zone, samples[0].Time) : zone;
        var placed = LocalTimes.Resolve(samples, new WallClock(zone), stamps, warnings);
        placed = ValueOrder.Distinct(placed, "If a column tells places apart, call it group.", warnings);
        var length = stamps == Stamps.End ? options.IntervalSeconds ?? UsualStep(placed.ToArray()) : 0;
        foreach (ref var sample in placed)
        {
            sample.Time -= length;
        }

        return placed;
    }

    private static void WarnOfSensorFaults(WeatherReading[] readings, WarningLog warnings)
    {
        var times = Array.ConvertAll(readings, reading => reading.Time);
        var celsius = Array.ConvertAll(readings, reading => reading[SeriesNames.Temperature]);
        if (SensorFaults.In(times, celsius) is { Count: > 0 } faults)
        {
            warnings.Add(
                WarningCode.WeatherFault,
                $"{faults.Count} temperature(s) jump far from the days around them, the first at {UnixTime.Format(times[faults.Min()])}. "
                    + "They are kept, but no model uses them."
            );
        }

        if (SensorFaults.LongestStuck(times, celsius) is >= 2 * UnixTime.Day and var stuck)
        {
            warnings.Add(
                WarningCode.WeatherFault,
                $"The temperature stays exactly the same for {stuck / UnixTime.Hour} hours. Its sensor may be stuck."
            );
        }
    }

    private static long UsualStep(FileValue[] sorted)
    {
        var steps = sorted
            .Zip(sorted.Skip(1), (earlier, later) => later.Time - earlier.Time)
            .DefaultIfEmpty(UnixTime.Hour);
        return steps.CountBy(step => step).MaxBy(same => same.Value).Key;
    }

    private sealed class Measurements(FieldRows rows)
    {
        private readonly MappedField _temperature = rows[SeriesNames.Temperature];
        private readonly MappedField _humidity = rows[SeriesNames.Humidity];
        private readonly MappedField _precipitation = rows[SeriesNames.Precipitation];
        private readonly MappedField _irradiance = rows[SeriesNames.Irradiance];

        /// <summary>That of the temperature, or of the irradiance in a table without one.</summary>
        public int[] MainColumn => (_temperature.Column ?? _irradiance.Column) is { } main ? [main.Index] : [];

        /// <summary>The present row's weather, without its time.</summary>
        public WeatherReading Read() =>
            new(
                0,
                _temperature.Measurement(
                    -90,
                    60,
                    "a temperature from -90 to 60 °C (for Fahrenheit, call the column temperature_f; for tenths, give a mapping)"
                ),
                _humidity.Measurement(0, 105, "a humidity from 0 to 100%"),
                _precipitation.Measurement(0, 2000, "a precipitation from 0 to 2,000 mm"),
                // Instruments read a little below zero at night.
                Math.Max(0, _irradiance.Measurement(-20, 2000, "an irradiance from 0 to 2,000 W/m²"))
            );

        /// <summary>A column that is always blank was probably guessed wrongly, but the plain form and a file of irradiance need none.</summary>
        public void CheckTemperature(List<WeatherReading> readings, bool isChosen)
        {
            var isAlwaysBlank =
                readings.Count > 0 && readings.TrueForAll(reading => double.IsNaN(reading[SeriesNames.Temperature]));
            if (_temperature.Column is not { } column || !isAlwaysBlank)
            {
                return;
            }

            var message =
                $"Column '{Refusal.Excerpt(column.Name)}' was taken for the temperature, but is blank in every row. "
                + "Name the temperature's column with --column.";
            if (!isChosen && !_irradiance.IsMapped && column.Name != SeriesNames.Temperature)
            {
                throw new RefusalException(RefusalCode.MissingColumn, message);
            }

            rows.Warnings.Add(WarningCode.ColumnIncomplete, message);
        }
    }
}
