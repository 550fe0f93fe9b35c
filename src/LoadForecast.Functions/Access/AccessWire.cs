using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.Access;

/// <summary>Keys, grants and the audit log as the API gives them.</summary>
[Mapper]
internal static partial class AccessWire
{
    public static partial Wire.KeyInfo Of(KeyRecord key);

    public static partial Wire.CreatedKey OfCreated(KeyRecord record, string key);

    public static partial Wire.Grant Of(GrantRecord grant);

    public static partial Wire.AuditEntry Of(AuditEntry entry);

    [UserMapping]
    private static string NameOf(Scope scope) => WireNames.Of(scope);
}
