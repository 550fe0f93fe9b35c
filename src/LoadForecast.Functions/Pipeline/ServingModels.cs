using LoadForecast.Core.Models;
using LoadForecast.Core.Pooled;
using LoadForecast.Storage.Training;

namespace LoadForecast.Functions.Pipeline;

/// <param name="Version">Changes whenever one of the models does.</param>
internal sealed record Serving(string Version, PooledModels Models)
{
    /// <summary>The version, for a model that draws on pooled ones; else empty.</summary>
    public string VersionFor(string model) => ModelNames.PooledFor(model).Count > 0 ? Version : "";
}

/// <summary>The pooled models that serve, loaded once for each version.</summary>
internal sealed class ServingModels(TrainingStore store)
{
    private Serving _loaded = new("", PooledModels.None);

    public async Task<Serving> CurrentAsync(CancellationToken cancel)
    {
        var serving = (await store.StateAsync(cancel)).Serving;
        var version = string.Join(' ', serving.Select(model => model.BlobName()));
        return _loaded is var loaded && loaded.Version == version
            ? loaded
            : _loaded = new Serving(
                version,
                new PooledModels(await Task.WhenAll(serving.Select(model => store.ModelAsync(model, cancel))))
            );
    }
}
