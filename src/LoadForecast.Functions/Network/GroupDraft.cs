using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Upgrades;

namespace LoadForecast.Functions.Network;

/// <summary>
/// A group whose total is being remade: what was stored of it, and what has been added up for it since.
/// </summary>
internal sealed class GroupDraft(string id, Stored<GroupPart>? before, Row? recordBefore)
{
    public string Id => id;

    /// <summary>The cohorts in which shares were found.</summary>
    public List<int> Cohorts { get; } = [];

    /// <summary>Its own meters at first; its child groups are added last.</summary>
    public Subtotal Subtotal { get; } = new();

    public Roster Roster => Subtotal.Sums.Roster;

    /// <summary>Its forecast before the groups above it are reconciled; null until <see cref="Finish"/>.</summary>
    public GroupForecast? Forecast { get; private set; }

    public void AddShare(int cohort, ReadOnlyMemory<byte> share)
    {
        using var reader = Binary.Reader(share);
        Subtotal.AddFrom(reader);
        Cohorts.Add(cohort);
    }

    /// <param name="factorsAbove">Those with which the stored forecast has been served.</param>
    /// <returns>Null for a group that has no members, and had none.</returns>
    public GroupChange? Finish(
        GroupTree tree,
        Weather weather,
        PooledModels pooled,
        FactorChain factorsAbove,
        Override[] overrides,
        DateTimeOffset now
    )
    {
        if (Subtotal.Tally.Meters == 0 && Roster.IsEmpty && id != MeterInfo.AllGroup)
        {
            return before is null ? null : new GroupChange(id, before, After: null);
        }

        var earlier = recordBefore is null ? null : factorsAbove.Apply(recordBefore.As<GroupRecord>().Value.Read());
        var made = ReconciledGroup.Of(id, Subtotal.Sums, weather, pooled, earlier).Overridden(overrides).PlacedIn(tree);
        var (forecast, factors) = made;
        Forecast = forecast;
        made.Settle(Subtotal.Sums);

        // Whether it is silent in its parent is for the parent to say. A group without readings never is.
        var isSilent = before is { Value.IsSilent: true } && Roster.NewestHour is not null;
        return new GroupChange(id, before, new GroupPart(id, tree.ParentOf(id), [.. Cohorts], isSilent, Subtotal))
        {
            Record = Document.Encode(GroupRecord.Of(forecast, Subtotal.Tally)),
            Factors = factors.ToBytes(),
            Issued = forecast.Forecast is null ? null : IssuedForecast.Of(forecast, factors, now),
        };
    }
}
