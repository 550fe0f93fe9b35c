using System.Text.Json;

namespace LoadForecast.EndToEnd.Tests.Worker;

/// <summary>
/// The Functions host loads the extensions in <c>.azurefunctions</c> into its own process. It answers 503 if they need
/// an assembly that is not in that folder, and of which it has no version as new.
/// </summary>
public sealed class HostExtensionsTests : IDisposable
{
    /// <summary>
    /// What host 4.1037 has at the least, by the start of a name; the first match holds. It runs on .NET 8 or later.
    /// </summary>
    private static readonly (string Prefix, Version Version)[] InHost =
    [
        ("System.Memory.Data", new(8, 0, 0, 1)),
        ("System.Net.Http.Formatting", new(5, 2, 8, 0)),
        ("Microsoft.Azure.WebJobs.Extensions.Http", new(3, 2, 0, 0)),
        ("Microsoft.Azure.WebJobs", new(3, 0, 41, 0)),
        ("Microsoft.AspNetCore.Mvc.WebApiCompatShim", new(2, 2, 0, 0)),
        ("Microsoft.DotNet.PlatformAbstractions", new(2, 1, 0, 0)),
        ("Microsoft.Extensions.DependencyModel", new(2, 1, 0, 0)),
        ("NCrontab.Signed", new(3, 2, 20120, 0)),
        ("Newtonsoft.Json.Bson", new(1, 0, 0, 0)),
        ("Newtonsoft.Json", new(13, 0, 0, 0)),
        ("Microsoft.AspNetCore.", new(8, 0, 0, 0)),
        ("Microsoft.Extensions.", new(8, 0, 0, 0)),
        ("Microsoft.Net.Http.Headers", new(8, 0, 0, 0)),
        ("System.", new(8, 0, 0, 0)),
    ];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Every_assembly_that_they_need_is_shipped_or_in_the_host()
    {
        var project = Repository.PathTo("src/LoadForecast.Functions");
        var published = await Tool.RunProgramAsync(
            Tool.Dotnet,
            ["publish", project, "--no-build", "--disable-build-servers", "-c", Tool.Configuration, "-o", _folder.Path]
        );
        Assert.True(published.ExitCode == 0, published.Output);

        var extensions = _folder.PathTo(".azurefunctions");
        var needed = AssembliesIn(Path.Combine(extensions, "function.deps.json"));
        var leftToHost = needed.Where(assembly => !File.Exists(Path.Combine(extensions, assembly.File))).ToList();

        Assert.Contains(needed, assembly => assembly.File == "Microsoft.Azure.WebJobs.Extensions.Storage.Queues.dll");
        Assert.Contains(leftToHost, assembly => assembly.File == "System.Memory.Data.dll");
        Assert.DoesNotContain(leftToHost, assembly => !(assembly.Version <= VersionInHost(assembly.File)));
    }

    private static Version? VersionInHost(string file) =>
        Array.Find(InHost, known => file.StartsWith(known.Prefix, StringComparison.Ordinal)).Version;

    private static List<(string File, Version Version)> AssembliesIn(string dependencies) =>
        [
            .. from target in JsonElement.Parse(File.ReadAllText(dependencies)).At("targets").EnumerateObject()
            from library in target.Value.EnumerateObject()
            where library.Value.TryGetProperty("runtime", out _)
            from file in library.Value.At("runtime").EnumerateObject()
            where file.Value.TryGetProperty("assemblyVersion", out _)
            select (Path.GetFileName(file.Name), Version.Parse(file.Value.Text("assemblyVersion"))),
        ];
}
