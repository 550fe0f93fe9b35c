using System.Text.Json.Serialization;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Storage.Record;

namespace LoadForecast.Storage.Totals;

/// <summary>A group as it is served, <c>all</c> included.</summary>
/// <param name="Forecast">Left encoded, since counting does not need it.</param>
internal sealed record GroupRecord(string Id, Tally Tally, byte[] Forecast)
{
    /// <summary>What the row holds besides, for the reader of earlier layouts. Null where there is nothing.</summary>
    [JsonExtensionData]
    public Dictionary<string, object>? OtherProperties { get; set; }

    public static GroupRecord Of(GroupForecast group, Tally tally) => new(group.Id, tally, GroupCodec.Encode(group));

    public GroupListing Listing() => new(Id, Tally);
}

/// <summary>A group's line in the list of groups. It has a row of its own, so that the list reads no forecast.</summary>
internal sealed record GroupListing(string Id, Tally Tally);

/// <summary>The fleet as the totals last found it.</summary>
/// <param name="Origin">Of the forecast of <c>all</c>, in Unix seconds.</param>
/// <param name="PinnedModels">The models that some meter has pinned.</param>
internal sealed record FleetSummary(DateTimeOffset MadeAt, Tally Tally, long? Origin, string[] PinnedModels)
{
    /// <summary>A digest of the network as it was when the totals were added up.</summary>
    public string? TreeShape { get; init; }

    /// <summary>False where a release that stored no <see cref="GroupListing"/> made the totals.</summary>
    public bool HasListings { get; init; }
}
