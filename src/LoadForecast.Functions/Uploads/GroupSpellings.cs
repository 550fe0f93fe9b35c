using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Meters;

namespace LoadForecast.Functions.Uploads;

/// <summary>Keeps a file from making a second group whose name differs only in how an accent is composed.</summary>
internal sealed class GroupSpellings(NetworkStore network, MeterDirectory directory)
{
    /// <summary>The spellings that the tree, or the groups of stored meters, already have for some names.</summary>
    public async Task<List<string>> InUseAsync(IEnumerable<string?> names, CancellationToken cancel)
    {
        var tree = await network.TreeAsync(cancel);
        return await names
            .OfType<string>()
            .Distinct()
            .Where(name => Accents.Compose(name) != Accents.Decompose(name))
            .SelectMany(name => (string[])[name, Accents.Compose(name), Accents.Decompose(name)])
            .Distinct()
            .ToAsyncEnumerable()
            .Where(
                async (name, token) =>
                    tree.Find(name) is not null || await directory.ListAsync(name, token, pageSize: 1).AnyAsync(token)
            )
            .ToListAsync(cancel);
    }

    public async Task<Spellings> OfAsync(IEnumerable<string?> names, CancellationToken cancel) =>
        new(await InUseAsync(names, cancel));
}
