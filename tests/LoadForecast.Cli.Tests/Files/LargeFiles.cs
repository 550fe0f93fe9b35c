using System.IO.Compression;
using Parquet;
using Parquet.Schema;

namespace LoadForecast.Cli.Tests.Files;

/// <summary>Generates files that are small on disk and large in memory. Each row is an hour of 1 kWh.</summary>
internal static class LargeFiles
{
    private const int HoursPerMeter = 1000;
    private const string Spreadsheet = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private static readonly DateTime Start = new(2024, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>One row group, with a column of notes if they are given.</summary>
    public static async Task<string> ParquetAsync(string path, int rows, Func<int, string>? note = null)
    {
        DataField[] fields =
        [
            new DataField<string>("meter_id"),
            new DateTimeDataField("timestamp", DateTimeFormat.Timestamp, true, DateTimeTimeUnit.Millis, true),
            new DataField<double?>("kwh"),
            .. note is null ? [] : (DataField[])[new DataField<string>("note")],
        ];
        var options = new ParquetOptions();
        options.ColumnEncodingHints["meter_id"] = EncodingHint.Dictionary;
        options.ColumnEncodingHints["note"] = EncodingHint.Dictionary;
        T[] Column<T>(Func<int, T> cell) => [.. Enumerable.Range(0, rows).Select(cell)];

        await using var file = File.Create(path);
        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file, options);
        using var group = writer.CreateRowGroup();
        await group.WriteAsync(fields[0], Column(row => $"household-{row / HoursPerMeter:D8}"));
        await group.WriteAsync<DateTime>(fields[1], Column<DateTime?>(row => Start.AddHours(row % HoursPerMeter)));
        await group.WriteAsync<double>(fields[2], Column<double?>(_ => 1));
        if (note is not null)
        {
            await group.WriteAsync(fields[3], Column(note));
        }

        return path;
    }

    /// <summary>Three readings, the last with a note in its cell.</summary>
    public static string Workbook(string path, string note, IEnumerable<string> sharedText, CompressionLevel packing)
    {
        using var zip = ZipFile.Open(path, ZipArchiveMode.Create);
        void Add(string name, params IEnumerable<string> pieces)
        {
            using var text = new StreamWriter(zip.CreateEntry(name, packing).Open());
            foreach (var piece in pieces)
            {
                text.Write(piece);
            }
        }

        static string Row(params string[] cells) =>
            $"<row>{string.Concat(cells.Select(cell => $"<c t='inlineStr'><is><t>{cell}</t></is></c>"))}</row>";

        Add(
            "xl/workbook.xml",
            $"<workbook xmlns='{Spreadsheet}' xmlns:r='{Relations}'>",
            "<sheets><sheet name='a' sheetId='1' r:id='a'/></sheets></workbook>"
        );
        Add(
            "xl/_rels/workbook.xml.rels",
            "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>",
            $"<Relationship Id='a' Type='{Relations}/worksheet' Target='worksheets/sheet1.xml'/>",
            $"<Relationship Id='b' Type='{Relations}/sharedStrings' Target='sharedStrings.xml'/></Relationships>"
        );
        Add(
            "xl/sharedStrings.xml",
            sharedText
                .Select(text => $"<si><t>{text}</t></si>")
                .Prepend($"<sst xmlns='{Spreadsheet}'>")
                .Append("</sst>")
        );
        Add(
            "xl/worksheets/sheet1.xml",
            $"<worksheet xmlns='{Spreadsheet}'><sheetData>",
            Row("meter_id", "timestamp", "kwh", "note"),
            Row("a", "2024-01-01T00:00:00Z", "1"),
            Row("a", "2024-01-01T01:00:00Z", "1"),
            Row("a", "2024-01-01T02:00:00Z", "1", note),
            "</sheetData></worksheet>"
        );
        return path;
    }

    public static string Events(string path, int rows)
    {
        var lines = Enumerable
            .Range(0, rows)
            .Select(row => (Day: Start.AddDays(row % 20), Meter: row / 20))
            .Select(call => $"{call.Day:s}Z,{call.Day.AddHours(2):s}Z,thermostat-setback,household-{call.Meter:D8}");
        File.WriteAllLines(path, lines.Prepend("start,end,strategy,meter_id"));
        return path;
    }
}
