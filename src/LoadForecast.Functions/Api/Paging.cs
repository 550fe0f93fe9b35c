using LoadForecast.Storage.Tables;

namespace LoadForecast.Functions.Api;

/// <param name="Next">The cursor of the next page; null on the last.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next)
{
    public Page<TOut> Select<TOut>(Func<T, TOut> view) => new([.. Items.Select(view)], Next);
}

/// <summary>Which page of a list a request asks for. A cursor is the key of the last item seen.</summary>
internal sealed record Paging(int Limit, string? After)
{
    public const int DefaultLimit = 100;
    public const int MostLimit = 1000;

    /// <summary>One more than the page holds, which tells whether another follows.</summary>
    public int Fetch => Limit + 1;

    public static Paging Of(ApiCall call) =>
        new(
            call.Number("limit", 1, MostLimit) ?? DefaultLimit,
            call.Text("cursor") is var cursor && (cursor is null || RowKeys.IsKey(cursor))
                ? cursor
                : throw ApiException.BadParameter("cursor", "the 'next' of the page before")
        );

    /// <param name="following">The items after the cursor, in order of key.</param>
    public async Task<Page<T>> TakeAsync<T>(
        IAsyncEnumerable<T> following,
        Func<T, string> keyOf,
        CancellationToken cancel
    )
    {
        var items = await following.Take(Fetch).ToListAsync(cancel);
        return items.Count > Limit ? new Page<T>(items[..Limit], keyOf(items[Limit - 1])) : new Page<T>(items, null);
    }
}
