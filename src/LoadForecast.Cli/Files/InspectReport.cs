using System.Text.Encodings.Web;
using System.Text.Json;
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

        Summarise(file.Format, Listings.Summary(file), file.Warnings);
    }

    public void Print(ContextFile file)
    {
        if (view != InspectView.Rows)
        {
            Summarise(file.Format, Listings.Summary(file), file.Warnings);
            return;
        }

        InputFile.Warn(path, file.Warnings);
        var listing = Listings.PlainForm(file);
        _csv.Header(listing.Fields);
        foreach (var row in listing.Rows)
        {
            Array.ForEach(row, cell => _ = cell is double number ? _csv.Number(number) : _csv.Text((string?)cell));
            _csv.EndRow();
        }
    }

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

    private void Summarise(string format, Listing listing, IReadOnlyList<FileWarning> warnings)
    {
        if (view == InspectView.Json)
        {
            PrintJson(format, listing, warnings);
            return;
        }

        InputFile.Warn(path, warnings);
        var lines = listing.Rows.Select(row => Array.ConvertAll(row, cell => $"{cell ?? "-"}")).Prepend(listing.Fields);
        var widths = lines.Aggregate(new int[listing.Fields.Length], (widest, line) =>
            [.. widest.Zip(line, (width, cell) => Math.Max(width, cell.Length))]
        );
        output.WriteLine($"Format: {format}");
        foreach (var line in lines)
        {
            output.WriteLine(string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
        }
    }

    private void PrintJson(string format, Listing listing, IReadOnlyList<FileWarning> warnings)
    {
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using var json = new Utf8JsonWriter(output.BaseStream, options);
        json.WriteStartObject();
        json.WriteString("format", format);
        WriteList(json, listing);
        WriteList(
            json,
            Listing.Of("warnings", warnings, ("code", each => each.Code), ("message", each => each.Message))
        );
        json.WriteEndObject();
        json.Flush();
        output.WriteLine();
    }

    private static string CamelCase(string header) =>
        string.Concat(
            header.Split('_').Select((word, at) => at == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..])
        );

    private static void WriteList(Utf8JsonWriter json, Listing listing)
    {
        var fields = Array.ConvertAll(listing.Fields, CamelCase);
        json.WriteStartArray(listing.Name);
        foreach (var item in listing.Rows)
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
