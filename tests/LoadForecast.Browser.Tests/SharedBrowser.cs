using LoadForecast.Browser.Tests;

[assembly: AssemblyFixture(typeof(SharedBrowser))]

namespace LoadForecast.Browser.Tests;

/// <summary>The machine's own Chromium. It is started once, and each page gets a context of its own in it.</summary>
public sealed class SharedBrowser : IAsyncDisposable
{
    private static readonly string? Program = Environment.GetEnvironmentVariable("CHROME_BIN")
        ?? (
            from folder in Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            from name in (string[])["chromium", "google-chrome", "chrome.exe"]
            select Path.Combine(folder, name)
        ).FirstOrDefault(File.Exists);

    private static readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> Started = new(StartAsync);

    public static bool IsInstalled => Program is not null;

    public static void SkipUnlessInstalled() =>
        Assert.SkipUnless(IsInstalled, "Needs Chromium or Chrome, on the PATH or in CHROME_BIN.");

    public static async Task<IBrowser> GetAsync()
    {
        SkipUnlessInstalled();
        return (await Started.Value).Browser;
    }

    public async ValueTask DisposeAsync()
    {
        if (Started.IsValueCreated)
        {
            var (driver, browser) = await Started.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    private static async Task<(IPlaywright, IBrowser)> StartAsync()
    {
        string[] offline =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-sync",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ];
        var driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = Program, Args = offline }));
    }
}
