namespace LoadForecast.Browser.Tests;

/// <summary>One <c>serve</c> for some tests, which take turns on it.</summary>
public abstract class Service(params string[] options) : IAsyncLifetime
{
    private readonly TempFolder _data = new();
    private ServeProcess? _serve;

    internal ApiClient Api
    {
        get
        {
            SharedBrowser.SkipUnlessInstalled();
            return _serve.Api;
        }
    }

    public async ValueTask InitializeAsync()
    {
        if (SharedBrowser.IsInstalled)
        {
            _serve = await ServeProcess.StartAsync([.. options, "--data", _data.Path]);
            await _serve.LineAfterAsync("Press Ctrl-C");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (_serve?.DisposeAsync() ?? ValueTask.CompletedTask);
        _data.Dispose();
        GC.SuppressFinalize(this);
    }
}

/// <summary>The generated fleet, whose smart meters are read a day late.</summary>
public sealed class DemoService() : Service("--demo");

public sealed class EmptyService : Service;

[CollectionDefinition(nameof(OnTheDemo))]
public sealed class OnTheDemo : ICollectionFixture<DemoService>;
