using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Storage.Training;

namespace LoadForecast.Functions.Forecasts;

/// <summary>The pooled models that serve.</summary>
/// <param name="Version">Changes whenever one of the models does.</param>
internal sealed record ServedPooledModels(string Version, PooledModels Models)
{
    /// <summary>The version, for a model that draws on pooled ones; else empty.</summary>
    public string VersionFor(string model) => ModelCatalogue.PooledFor(model).Count > 0 ? Version : "";
}

/// <summary>Loads the pooled models that serve, once for each version.</summary>
internal sealed class PooledModelCache(TrainingStore store)
{
    private ServedPooledModels _loaded = new("", PooledModels.None);

    public async Task<ServedPooledModels> CurrentAsync(CancellationToken cancel)
    {
        var serving = (await store.StateAsync(cancel)).Serving;
        var version = string.Join(' ', serving.Select(model => model.BlobName()));
        var loaded = _loaded;
        if (loaded.Version != version)
        {
            var models = await Task.WhenAll(serving.Select(model => store.ModelAsync(model, cancel)));
            _loaded = loaded = new ServedPooledModels(version, new PooledModels(models));
        }

        return loaded;
    }
}
