namespace LoadForecast.EndToEnd.Tests.Harness;

/// <summary>
/// One service for a class of tests, which keep out of each other's way by using meters of their own.
/// </summary>
public class SharedService : IAsyncLifetime
{
    internal TestService Service { get; private set; }

    internal ApiClient Api => Service.Api;

    public virtual async ValueTask InitializeAsync() => Service = await TestService.StartAsync();

    public async ValueTask DisposeAsync()
    {
        await Service.DisposeAsync();
        GC.SuppressFinalize(this);
    }
}
