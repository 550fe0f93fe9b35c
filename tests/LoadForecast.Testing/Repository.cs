using Xunit;

namespace LoadForecast.Testing;

/// <summary>Finds files in the checkout, and the public data sets that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathTo(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>A path under <c>../shared</c>; skips the calling test where that folder is absent.</summary>
    public static string Shared(string relative)
    {
        Assert.SkipUnless(
            Directory.Exists(PathTo("../shared")),
            "Needs the public data sets in ../shared, which are not part of the project."
        );
        return PathTo(Path.Combine("../shared", relative));
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "LoadForecast.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("Tests run from inside the checkout.");
        }

        return folder.FullName;
    }
}
