using System.Text.RegularExpressions;

namespace LoadForecast.Core.Tests;

/// <summary>References between the folders of each project point one way.</summary>
public partial class ArchitectureTests
{
    /// <summary>Each project's folders. A folder may use only those before it.</summary>
    private static readonly Dictionary<string, string[]> Orders = new()
    {
        ["Core"] =
        [
            "Series",
            "Numerics",
            "Models",
            "Scoring",
            "Forecasting",
            "Network",
            "DemandResponse",
            "LongTerm",
            "Evaluation",
            "Library",
        ],
        ["Core/Network"] = ["Tree", "Sums", "Reconciliation", "Risk"],
        ["Formats"] =
        [
            "Text",
            "Tables",
            "Values",
            "Clocks",
            "Series",
            "Json",
            "Containers",
            "Standards",
            "Mappings",
            "Guessing",
            "Kinds",
            "Output",
            "Library",
        ],
        ["Storage"] =
        [
            "Tables",
            "Access",
            "Notifications",
            "Training",
            "Work",
            "Record",
            "Meters",
            "Totals",
            "Context",
            "Programs",
            "Uploads",
            "Upgrades",
        ],

        ["Cli"] = ["Files", "Reports", "Forecasting", "Demo", "Hosting", "Service"],

        ["Functions"] =
        [
            "Http",
            "Access",
            "Work",
            "Meters",
            "Uploads",
            "FetchedWeather",
            "Forecasts",
            "Training",
            "Network",
            "LongTerm",
            "DemandResponse",
            "Programs",
            "Notifications",
            "Operations",
            "Console",
        ],
    };

    public static TheoryData<string> Projects => [.. Orders.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Every_folder_has_its_place_in_the_order(string project)
    {
        var folders = Directory
            .GetDirectories(PathOf(project))
            .Select(Path.GetFileName)
            .Except(["bin", "obj"])
            .Where(folder => SourceIn(project, folder).Any());

        Assert.Equal(Orders[project].Order(), folders.Order());
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_before_it(string project)
    {
        var backwards =
            from folder in Orders[project].Index()
            from file in SourceIn(project, folder.Item)
            let used = LastFolderUsedBy(project, file)
            where used > folder.Index
            select $"{Path.GetRelativePath(PathOf(project), file)} uses {Orders[project][used]}";

        Assert.Empty(backwards);
    }

    /// <summary>Every folder sees the root's types without a using directive, so a circle could hide there.</summary>
    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folder_reaches_a_later_one_through_a_file_of_the_root(string project)
    {
        var backwards =
            from rootFile in Directory.GetFiles(PathOf(project), "*.cs")
            let type = Path.GetFileNameWithoutExtension(rootFile)
            from folder in Orders[project].Take(LastFolderUsedBy(project, rootFile))
            from file in SourceIn(project, folder)
            where Regex.IsMatch(CodeOf(file), $@"(?<![\w.""]){type}(\.[A-Z]| [a-z]\w*[,) ]|[(<>?])")
            select $"{Path.GetRelativePath(PathOf(project), file)} uses {type}";

        Assert.Empty(backwards);
    }

    /// <summary>The packages' public types, and the folder Library, keep the namespace that they were released in.</summary>
    [Theory]
    [MemberData(nameof(Projects))]
    public void Namespaces_follow_folders_so_that_every_use_shows_in_the_source(string project)
    {
        var misplaced =
            from folder in Orders[project].Except(["Library"])
            from file in SourceIn(project, folder)
            let lines = File.ReadAllLines(file)
            where !lines.Any(line => line.StartsWith("public ", StringComparison.Ordinal))
            let within = Path.GetRelativePath(PathOf(project), Path.GetDirectoryName(file))
            where !lines.Contains($"namespace {NamespaceOf(Path.Combine(project, within))};")
            select file;

        Assert.Empty(misplaced);
    }

    private static string NamespaceOf(string path) => $"LoadForecast.{path.Replace('/', '.').Replace('\\', '.')}";

    private static string PathOf(string project) => Repository.PathTo($"src/LoadForecast.{project}");

    private static IEnumerable<string> SourceIn(string project, string folder) =>
        Directory
            .GetFiles(Path.Combine(PathOf(project), folder), "*.cs", SearchOption.AllDirectories)
            .Where(file => !file.Split(Path.DirectorySeparatorChar).Contains("obj"));

    private static string CodeOf(string file) => Comment().Replace(File.ReadAllText(file), "");

    /// <returns>Its place in the order; -1 if the file uses none.</returns>
    private static int LastFolderUsedBy(string project, string file) =>
        Regex
            .Matches(CodeOf(file), $@"{Regex.Escape(NamespaceOf(project))}\.(\w+)")
            .Select(used => Array.IndexOf(Orders[project], used.Groups[1].Value))
            .Append(-1)
            .Max();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();
}
