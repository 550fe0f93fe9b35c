using System.Text.Encodings.Web;
using System.Text.Json;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;

namespace LoadForecast.Cli.Files;

internal enum InspectView
{
    Summary,
    Json,
    Rows,
}

/// <summary>Prints what <c>inspect</c> found, for each kind of file.</summary>
internal sealed class InspectReport(string path, StreamWriter output, InspectView view)
{
    private const int Decimals = 9;

    private readonly CsvWriter _csv = new(output);

    public void Print(ReadingsFile file)
    {
        if (view == InspectView.Rows)
        {
            InputFile.Warn(path, file.Warnings);
            PrintReadings(file);
            return;
        }

        Summarise(
            file.Format,
            "meters",
            file.Warnings,
            ["id", "readings", "importKwh", "exportKwh", "firstStart", "lastStart"],
            file.Meters.Select(meter =>
                new object?[]
                {
                    meter.Id,
                    meter.Readings,
                    Math.Round(meter.ImportKwh, 6),
                    Math.Round(meter.ExportKwh, 6),
                    UnixTime.Format(meter.FirstStart),
                    UnixTime.Format(meter.LastStart),
                }
            )
        );
    }

    public void Print(ContextFile file)
    {
        switch (file)
        {
            case MetersFile meters:
                PrintMeters(meters);
                break;
            case WeatherFile weather:
                PrintWeather(weather);
                break;
            case EventsFile events:
                PrintEvents(events);
                break;
            case EnrolmentsFile enrolments:
                PrintEnrolments(enrolments);
                break;
            default:
                PrintNetwork((NetworkFile)file);
                break;
        }
    }

    private void PrintMeters(MetersFile file)
    {
        var fields = MeterFields.Of(file.Columns);
        var names = Array.ConvertAll(fields, field => field.Name);
        var rows = file.Meters.Select(meter => Array.ConvertAll(fields, field => field.ValueOf(meter)));
        if (view != InspectView.Rows)
        {
            Summarise(file.Format, "meters", file.Warnings, names, rows);
            return;
        }

        InputFile.Warn(path, file.Warnings);
        _csv.Header(["meter_id", .. names.Skip(1).Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)]);
        foreach (var row in rows)
        {
            Array.ForEach(row, value => _csv.Text($"{value}"));
            _csv.EndRow();
        }
    }

    private void PrintWeather(WeatherFile file)
    {
        if (view != InspectView.Rows)
        {
            Summarise(
                file.Format,
                "weather",
                file.Warnings,
                ["group", "rows", "meanTemperatureC", "first", "last"],
                file.Readings.GroupBy(row => row.Group)
                    .Select(group =>
                        new object?[]
                        {
                            group.Key,
                            group.Count(),
                            MeanTemperature(group),
                            UnixTime.Format(group.First().Time),
                            UnixTime.Format(group.Last().Time),
                        }
                    )
            );
            return;
        }

        InputFile.Warn(path, file.Warnings);
        string[] columns = ["timestamp", "temperature_c", "humidity_pct", "precipitation_mm", "group"];
        var hasIrradiance = file.Readings.Any(row => !double.IsNaN(row[SeriesNames.Irradiance]));
        _csv.Header(hasIrradiance ? [.. columns, "ghi_wm2"] : columns);
        foreach (var row in file.Readings)
        {
            _csv.Time(row.Time)
                .Number(row[SeriesNames.Temperature])
                .Number(row[SeriesNames.Humidity])
                .Number(row[SeriesNames.Precipitation])
                .Text(row.Group);
            (hasIrradiance ? _csv.Number(row[SeriesNames.Irradiance]) : _csv).EndRow();
        }
    }

    private void PrintEvents(EventsFile file)
    {
        if (view != InspectView.Rows)
        {
            Summarise(
                file.Format,
                "events",
                file.Warnings,
                ["start", "end", "strategy", "meterId", "group"],
                file.Events.Select(one =>
                    new object?[]
                    {
                        UnixTime.Format(one.Start),
                        UnixTime.Format(one.End),
                        one.Strategy,
                        one.MeterId,
                        one.Group,
                    }
                )
            );
            return;
        }

        InputFile.Warn(path, file.Warnings);
        _csv.Header("start", "end", "strategy", "meter_id", "group");
        foreach (var one in file.Events)
        {
            _csv.Time(one.Start).Time(one.End).Text(one.Strategy).Text(one.MeterId).Text(one.Group).EndRow();
        }
    }

    private void PrintNetwork(NetworkFile file)
    {
        var (names, rows) = GroupFields.Of(file);
        if (view != InspectView.Rows)
        {
            Summarise(file.Format, "groups", file.Warnings, names, rows);
            return;
        }

        InputFile.Warn(path, file.Warnings);
        _csv.Header(["group", .. names.Skip(1).Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)]);
        foreach (var row in rows)
        {
            Array.ForEach(row, value => _ = value is double number ? _csv.Number(number) : _csv.Text((string?)value));
            _csv.EndRow();
        }
    }

    private void PrintEnrolments(EnrolmentsFile file)
    {
        var rows = file.Rows.Select(row =>
            new[] { row.Program, row.MeterId, MeterFields.TimeOf(row.Start), MeterFields.TimeOf(row.End) }
        );
        if (view != InspectView.Rows)
        {
            Summarise(file.Format, "enrolments", file.Warnings, ["program", "meterId", "start", "end"], rows);
            return;
        }

        InputFile.Warn(path, file.Warnings);
        _csv.Header("program", "meter_id", "start", "end");
        foreach (var row in rows)
        {
            Array.ForEach(row, cell => _csv.Text(cell));
            _csv.EndRow();
        }
    }

    private static double? MeanTemperature(IEnumerable<WeatherReading> rows) =>
        rows.Average(row => double.IsNaN(row[SeriesNames.Temperature]) ? (double?)null : row[SeriesNames.Temperature])
            is { } mean
            ? Math.Round(mean, 2)
            : null;

    private void PrintReadings(ReadingsFile file)
    {
        var hasExport = file.Meters.Any(meter => meter.ExportKwh > 0);
        _csv.Header(hasExport ? ["meter_id", "timestamp", "kwh", "export_kwh"] : ["meter_id", "timestamp", "kwh"]);
        foreach (var meter in file.Meters)
        {
            foreach (var reading in file.ReadingsOf(meter.Id))
            {
                if (hasExport)
                {
                    _csv.Text(meter.Id)
                        .Time(reading.Start)
                        .Number(reading.ImportKwh, Decimals)
                        .Number(reading.ExportKwh, Decimals)
                        .EndRow();
                }
                else if (reading.HasImport)
                {
                    _csv.Text(meter.Id).Time(reading.Start).Number(reading.ImportKwh, Decimals).EndRow();
                }
            }
        }
    }

    private void Summarise(
        string format,
        string listName,
        IReadOnlyList<FileWarning> warnings,
        string[] fields,
        IEnumerable<object?[]> items
    )
    {
        if (view == InspectView.Json)
        {
            PrintJson(format, listName, warnings, fields, items);
            return;
        }

        InputFile.Warn(path, warnings);
        var lines = items
            .Select(item => Array.ConvertAll(item, value => $"{value ?? "-"}"))
            .Prepend(Array.ConvertAll(fields, JsonNamingPolicy.SnakeCaseLower.ConvertName));
        var widths = lines.Aggregate(new int[fields.Length], (widest, line) =>
            [.. widest.Zip(line, (width, cell) => Math.Max(width, cell.Length))]
        );
        output.WriteLine($"Format: {format}");
        foreach (var line in lines)
        {
            output.WriteLine(string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
        }
    }

    private void PrintJson(
        string format,
        string listName,
        IReadOnlyList<FileWarning> warnings,
        string[] fields,
        IEnumerable<object?[]> items
    )
    {
        using (
            var json = new Utf8JsonWriter(
                output.BaseStream,
                new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
            )
        )
        {
            json.WriteStartObject();
            json.WriteString("format", format);
            WriteList(json, listName, fields, items);
            WriteList(
                json,
                "warnings",
                ["code", "message"],
                warnings.Select(warning => new object?[] { warning.Code, warning.Message })
            );
            json.WriteEndObject();
        }

        output.WriteLine();
    }

    private static void WriteList(Utf8JsonWriter json, string name, string[] fields, IEnumerable<object?[]> items)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            foreach (var (field, value) in fields.Zip(item))
            {
                if (value is int or double)
                {
                    json.WriteNumber(field, Convert.ToDouble(value, null));
                }
                else
                {
                    json.WriteString(field, (string?)value);
                }
            }

            json.WriteEndObject();
            if (json.BytesPending > 1 << 16)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }
}
