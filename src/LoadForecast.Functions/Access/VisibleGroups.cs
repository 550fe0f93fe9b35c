using LoadForecast.Functions.Http;
using LoadForecast.Storage.Tables;
using LoadForecast.Storage.Totals;

namespace LoadForecast.Functions.Access;

/// <summary>The groups' totals as a caller may see them.</summary>
internal sealed class VisibleGroups(TotalsStore totals)
{
    /// <summary>Ends the request with a 404 if the caller sees no such group.</summary>
    public async Task<GroupRecord> RequireAsync(ApiCall call, string id)
    {
        var group = call.Caller.SeesGroup(id) ? await totals.GroupAsync(id, call.Cancel) : null;
        return group ?? throw ApiException.NotFound("group");
    }

    /// <summary>In order of id.</summary>
    public IAsyncEnumerable<GroupListing> ListAsync(ApiCall call, Paging paging) =>
        call.Caller.VisibleGroups() is { } own
            ? totals.GroupsAsync(paging.Following(own, RowKeys.Of), call.Cancel).Select(group => group.Listing())
            : totals.ListingsAsync(paging.After, paging.Fetch, call.Cancel);
}
