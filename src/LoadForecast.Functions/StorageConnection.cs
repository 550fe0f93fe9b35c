using Azure.Core.Pipeline;
using Azure.Identity;
using LoadForecast.Storage;
using LoadForecast.Storage.Upgrades;
using Microsoft.Extensions.Configuration;

namespace LoadForecast.Functions;

/// <summary>
/// Opens the account that the triggers listen on, from the same settings as the Functions host: a connection string, or
/// an identity.
/// </summary>
internal static class StorageConnection
{
    public const string Setting = "AzureWebJobsStorage";
    public const string ClientId = "clientId";

    public static StorageAccount Open(IConfiguration configuration, HttpPipelinePolicy? observer = null)
    {
        var section = configuration.GetSection(Setting);
        if (!string.IsNullOrEmpty(section.Value))
        {
            return new StorageAccount(section.Value, observer) { Upgrade = UpgradeAsync };
        }

        return new StorageAccount(
            Endpoint(section, "blob"),
            Endpoint(section, "queue"),
            Endpoint(section, "table"),
            Identity(configuration),
            observer
        )
        {
            Upgrade = UpgradeAsync,
        };
    }

    /// <summary>The app's managed identity.</summary>
    public static ManagedIdentityCredential Identity(IConfiguration configuration) =>
        new(
            configuration.GetSection(Setting)[ClientId] is { Length: > 0 } clientId
                ? ManagedIdentityId.FromUserAssignedClientId(clientId)
                : ManagedIdentityId.SystemAssigned
        );

    /// <summary>Every caller waits for the one opening, so none of them may cancel it.</summary>
    private static Task UpgradeAsync(StorageAccount account) =>
        new AccountUpgrade(account, CancellationToken.None).RunAsync();

    internal static Uri Endpoint(IConfigurationSection section, string service) =>
        new(
            section[$"{service}ServiceUri"]
                ?? (
                    section["accountName"] is { Length: > 0 } account
                        ? $"https://{account}.{service}.core.windows.net"
                        : throw new InvalidOperationException(
                            $"Set {Setting} to a connection string, or set {Setting}__accountName or "
                                + $"{Setting}__{service}ServiceUri."
                        )
                )
        );
}
