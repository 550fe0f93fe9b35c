using System.Globalization;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Http;

namespace LoadForecast.Functions.Http;

/// <summary>Which page of a list a request asks for. A cursor is the key of the last item seen.</summary>
internal sealed record Paging(int Limit, string? After, CancellationToken Cancel)
{
    private static readonly WholeParameter LimitParameter = new("limit", "The most items on the page.", 1, 1000)
    {
        Default = 100,
    };

    private static readonly TextParameter Cursor = new("cursor", "The next of the page before.");

    public static Parameter[] Parameters { get; } = [LimitParameter, Cursor];

    /// <summary>One more than the page holds, which tells whether another follows.</summary>
    public int Fetch => Limit + 1;

    public static Paging Of(ApiRequest request)
    {
        var limit = LimitParameter.In(request)!.Value;
        var cursor = Cursor.In(request);
        return cursor is null || RowKeys.IsKey(cursor) ? new Paging(limit, cursor, request.Cancel) : throw BadCursor();
    }

    private static ApiException BadCursor() => ApiException.BadParameter(Cursor.Name, "the 'next' of the page before");

    /// <summary>Those of some items that come after the cursor, in order of key.</summary>
    public IEnumerable<T> Following<T>(IEnumerable<T> all, Func<T, string> keyOf) =>
        all.Where(item => string.CompareOrdinal(keyOf(item), After) > 0).OrderBy(keyOf, StringComparer.Ordinal);

    /// <summary>A page of a list that is not in order of key, whose cursor counts the items already seen.</summary>
    public Wire.Page<T> OfRanked<T>(IEnumerable<T> ranked)
    {
        var seen = int.TryParse(After ?? "0", NumberStyles.None, CultureInfo.InvariantCulture, out var count)
            ? count
            : throw BadCursor();
        var items = ranked.Skip(seen).Take(Fetch).ToList();
        return new() { Items = [.. items.Take(Limit)], Next = items.Count > Limit ? $"{seen + Limit}" : null };
    }

    /// <param name="all">The whole list, in any order.</param>
    public Task<IResult> ReplyAsync<T, TWire>(IEnumerable<T> all, Func<T, string> keyOf, Func<T, TWire> toWire) =>
        ReplyAsync(Following(all, keyOf).ToAsyncEnumerable(), keyOf, toWire);

    /// <param name="following">The items after the cursor, in order of key.</param>
    public async Task<IResult> ReplyAsync<T, TWire>(
        IAsyncEnumerable<T> following,
        Func<T, string> keyOf,
        Func<T, TWire> toWire
    )
    {
        var items = await following.Take(Fetch).ToListAsync(Cancel);
        var next = items.Count > Limit ? keyOf(items[Limit - 1]) : null;
        return ApiJson.Reply(new Wire.Page<TWire> { Items = [.. items.Take(Limit).Select(toWire)], Next = next });
    }
}
