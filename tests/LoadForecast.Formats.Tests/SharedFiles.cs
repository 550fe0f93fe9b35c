using System.Text.RegularExpressions;
using LoadForecast.Formats.Mappings;

namespace LoadForecast.Formats.Tests;

/// <summary>A real file, with its row of its folder's table of right answers.</summary>
internal sealed partial record SharedFile(string Folder, Dictionary<string, string> Row)
{
    public string Path => Repository.Shared($"{Folder}/{Row["path"]}");

    public ReadOptions ZoneAlone => Read.Options($"timeZone={Row["time_zone"]}");

    /// <summary>Its zone, and the options that its row gives as on a command line.</summary>
    public ReadOptions Options
    {
        get
        {
            var given = Flag()
                .Matches(Row["options"])
                .ToDictionary(flag => flag.Groups[1].Value.Replace("-", ""), flag => flag.Groups[2].Value.Trim('\''));
            given["timeZone"] = Row["time_zone"];
            Assert.True(ReadOptions.TryParse(given, out var options, out var error), error);
            return given.TryGetValue("mapping", out var mapping)
                ? options with
                {
                    Mapping = MappingJson.Parse(File.ReadAllText(Repository.Shared($"{Folder}/{mapping}"))).Value,
                }
                : options;
        }
    }

    [GeneratedRegex(@"--(\S+) ('[^']*'|\S+)")]
    private static partial Regex Flag();
}

internal static class SharedFiles
{
    public static List<SharedFile> In(string folder)
    {
        var rows = File.ReadAllLines(Repository.Shared($"{folder}/expected.tsv"))
            .Select(line => line.Split('\t'))
            .ToList();
        return [.. rows.Skip(1).Select(row => new SharedFile(folder, rows[0].Zip(row).ToDictionary()))];
    }

    public static IEnumerable<(string Path, ReadOptions Options)> OfReadings()
    {
        var cases = Directory.GetFiles(Path.GetDirectoryName(Repository.Shared("cases/README.md")), "*.csv");
        return In("meter-files")
            .Concat(In("grid-files").Where(file => !file.Row["options"].Contains("--kind")))
            .Select(file => (file.Path, file.Options))
            .Concat(cases.Select(path => (path, Read.Options("timeZone=Europe/Amsterdam"))));
    }
}
