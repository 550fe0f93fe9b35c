using System.Text.RegularExpressions;

namespace LoadForecast.Core.Tests;

public partial class ArchitectureTests
{
    /// <summary>Core's folders. Each may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "Series",
        "Numerics",
        "Models",
        "Scoring",
        "Forecasting",
        "Network",
        "DemandResponse",
        "Evaluation",
        "Library",
    ];

    private static readonly string Core = Repository.PathTo("src/LoadForecast.Core");

    [Fact]
    public void Every_folder_of_Core_has_its_place_in_the_order()
    {
        var folders = Directory.GetDirectories(Core).Select(Path.GetFileName).Except(["bin", "obj"]);

        Assert.Equal(Layers.Order(), folders.Order());
    }

    [Fact]
    public void A_folder_uses_only_those_before_it()
    {
        var backwards =
            from layer in Layers.Index()
            from file in SourceIn(layer.Item)
            from used in FolderName().Matches(File.ReadAllText(file))
            where Array.IndexOf(Layers, used.Value) > layer.Index
            select $"{Path.GetRelativePath(Core, file)} uses {used.Value}";

        Assert.Empty(backwards);
    }

    [Fact]
    public void Namespaces_follow_folders_so_that_every_use_shows_in_the_source()
    {
        // The public types keep the root namespace, in which they were released.
        Assert.All(Layers.Except(["Library"]).SelectMany(SourceIn), file =>
        {
            var folder = Path.GetRelativePath(Core, Path.GetDirectoryName(file));
            var expected = $"namespace LoadForecast.Core.{folder.Replace(Path.DirectorySeparatorChar, '.')};";
            Assert.Contains(expected, File.ReadLines(file));
        });
    }

    private static string[] SourceIn(string layer) =>
        Directory.GetFiles(Path.Combine(Core, layer), "*.cs", SearchOption.AllDirectories);

    /// <summary>In a using directive, or at the start of a qualified name.</summary>
    [GeneratedRegex(@"(?<=LoadForecast\.Core\.)(\w+)|(?<![\w.])(\w+)(?=\.[A-Z])")]
    private static partial Regex FolderName();
}
