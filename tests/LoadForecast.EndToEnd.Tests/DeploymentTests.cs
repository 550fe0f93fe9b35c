using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using LoadForecast.Functions;
using LoadForecast.Storage;
using Microsoft.Extensions.Configuration;

namespace LoadForecast.EndToEnd.Tests;

/// <summary>Builds the Bicep, and holds it and the sample settings against the names that the code uses.</summary>
public partial class DeploymentTests
{
    private static readonly Lazy<Task<JsonElement>> Main = new(() => BuildAsync("infra/main.bicep"));

    [Fact]
    public async Task The_template_makes_the_containers_queues_and_tables_of_the_code_and_turns_shared_keys_off()
    {
        var storage = await ModuleAsync("storage");
        IEnumerable<string> Names(string variable) =>
            storage.Items($"variables.{variable}").Select(name => name.GetString()).Order();

        Assert.Equal(StorageNames.Containers.Order(), Names("containers"));
        Assert.Equal(StorageNames.Queues.Order(), Names("queues"));
        Assert.Equal(StorageNames.Tables.Order(), Names("tables"));
        Assert.False(Resource(storage, "storageAccounts").At("properties.allowSharedKeyAccess").GetBoolean());
        var retention = Resource(storage, "managementPolicies").Items("properties.policy.rules").Single();
        Assert.Equal($"{StorageNames.Inbox}/", retention.Items("definition.filters.prefixMatch").Single().GetString());
    }

    [Fact]
    public async Task The_app_settings_of_the_template_are_those_that_the_code_reads()
    {
        var settings = (await ModuleAsync("app"))
            .At("variables.required")
            .EnumerateObject()
            .ToDictionary(setting => setting.Name, setting => setting.Value.GetString());
        var configuration = Configuration(
            settings.Keys.Select(name => KeyValuePair.Create(name, $"https://{name.ToLowerInvariant()}.invalid/"))
        );
        var storage = configuration.GetSection(StorageConnection.Setting);

        Assert.True(ServiceSettings.From(configuration).HasApiKey());
        Assert.Contains("@Microsoft.KeyVault(", settings["LoadForecast__ApiKey"]);
        Assert.Equal("managedidentity", settings[$"{StorageConnection.Setting}__credential"]);
        Assert.NotNull(storage[StorageConnection.ClientId]);
        Assert.NotNull(configuration[Telemetry.AzureSetting]);
        foreach (var service in (string[])["blob", "queue", "table"])
        {
            Assert.Equal(
                $"azurewebjobsstorage__{service}serviceuri.invalid",
                StorageConnection.Endpoint(storage, service).Host
            );
            Assert.Contains($".{service}]", settings[$"{StorageConnection.Setting}__{service}ServiceUri"]);
        }
    }

    [Fact]
    public void An_account_name_alone_gives_the_endpoints_and_no_storage_setting_is_a_clear_error()
    {
        var named = Configuration([new("AzureWebJobsStorage__accountName", "example")])
            .GetSection(StorageConnection.Setting);

        Assert.Equal("https://example.table.core.windows.net/", StorageConnection.Endpoint(named, "table").AbsoluteUri);
        var error = Assert.Throws<InvalidOperationException>(() =>
            StorageConnection.Endpoint(Configuration([]).GetSection(StorageConnection.Setting), "blob")
        );
        Assert.Contains("AzureWebJobsStorage__accountName", error.Message);
    }

    [Fact]
    public async Task The_alerts_watch_metrics_that_the_app_records()
    {
        var recorded = typeof(Telemetry)
            .GetProperties()
            .Select(property => property.GetValue(null))
            .OfType<Instrument>()
            .Select(instrument => instrument.Name);
        var watched = (await ModuleAsync("monitoring"))
            .Items("variables.alerts")
            .Select(alert => alert.Text("metric"))
            .ToHashSet();

        Assert.Equal(["loadforecast.queue.poisoned", "loadforecast.work.pending"], watched.Order());
        Assert.Subset(recorded.ToHashSet(), watched);
    }

    [Fact]
    public async Task Event_Grid_sends_the_inbox_to_the_blob_trigger_and_the_hooks_have_what_they_need()
    {
        var subscription = Resource(await BuildAsync("infra/inbox-events.bicep"), "eventSubscriptions");
        var trigger = FunctionAppTests.Declared.Single(function => function.Trigger.Text("type") == "blobTrigger");

        Assert.Contains(
            $"functionName=Host.Functions.{trigger.Name}&",
            subscription.Text("properties.destination.properties.endpointUrl")
        );
        Assert.EndsWith(
            $"/containers/{trigger.Trigger.Text("path").Split('/')[0]}/",
            subscription.Text("properties.filter.subjectBeginsWith")
        );

        var given = (await Main.Value)
            .At("outputs")
            .EnumerateObject()
            .Select(output => output.Name)
            .Append("AZURE_SUBSCRIPTION_ID")
            .ToHashSet();
        var hooks = Hook().Matches(Read("azure.yaml")).Select(hook => Read(hook.Groups[1].Value)).ToList();
        Assert.Equal(2, hooks.Count);
        Assert.All(hooks, script =>
            Assert.Subset(given, AzureVariable().Matches(script).Select(variable => variable.Value).ToHashSet())
        );
        var parameters = JsonElement
            .Parse(Read("infra/main.parameters.json"))
            .At("parameters")
            .EnumerateObject()
            .Select(parameter => parameter.Name)
            .ToHashSet();
        Assert.Subset(
            (await Main.Value).At("parameters").EnumerateObject().Select(parameter => parameter.Name).ToHashSet(),
            parameters
        );
    }

    [Fact]
    public void The_sample_settings_and_the_manual_hold_every_setting_at_its_default()
    {
        var sample = JsonElement
            .Parse(Read("local.settings.sample.json"))
            .At("Values")
            .Deserialize<Dictionary<string, string>>();
        var names = typeof(ServiceSettings)
            .GetProperties()
            .Select(property => $"{ServiceSettings.Section}__{property.Name}")
            .ToList();

        Assert.Equal(
            names.Append(StorageConnection.Setting).Append("FUNCTIONS_WORKER_RUNTIME").Order(),
            sample.Keys.Order()
        );
        Assert.Equal(new ServiceSettings { ApiKey = "" }, ServiceSettings.From(Configuration(sample)));
        Assert.All(names, name =>
            Assert.Contains(
                $"| `{name}` | {(sample[name] == "" ? "none" : $"`{sample[name]}`")} |",
                Read("docs/configuration.md")
            )
        );
    }

    /// <summary>Compiles a file, with the linter, and fails on any warning.</summary>
    private static async Task<JsonElement> BuildAsync(string file)
    {
        var bicep = typeof(DeploymentTests)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(each => each.Key == "Bicep")
            .Value;
        var start = new ProcessStartInfo(bicep, ["build", Repository.PathTo(file), "--stdout", "--no-restore"])
        {
            Environment = { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1" },
        };
        var built = await Tool.RunProgramAsync(start);
        Assert.True(built is { ExitCode: 0, Error: "" }, built.Error);
        return JsonElement.Parse(built.Output);
    }

    private static async Task<JsonElement> ModuleAsync(string name) =>
        (await Main.Value).At($"resources.{name}.properties.template");

    private static JsonElement Resource(JsonElement template, string type) =>
        (
            template.At("resources") is { ValueKind: JsonValueKind.Object } named
                ? named.EnumerateObject().Select(each => each.Value)
                : template.Items("resources")
        ).Single(resource => resource.Text("type").EndsWith("/" + type, StringComparison.Ordinal));

    private static IConfiguration Configuration(IEnumerable<KeyValuePair<string, string>> variables) =>
        new ConfigurationBuilder()
            .AddInMemoryCollection(variables.ToDictionary(each => each.Key.Replace("__", ":"), each => each.Value))
            .Build();

    private static string Read(string file) => File.ReadAllText(Repository.PathTo(file));

    [GeneratedRegex(@"run: (\S+)")]
    private static partial Regex Hook();

    [GeneratedRegex("AZURE_[A-Z_]+")]
    private static partial Regex AzureVariable();
}
