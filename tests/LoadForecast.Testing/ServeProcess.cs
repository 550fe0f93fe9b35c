using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using Xunit;

namespace LoadForecast.Testing;

/// <summary><c>loadforecast serve</c> as a process of its own, on a free port.</summary>
internal sealed class ServeProcess : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _lines = new();
    private Process _process;

    public ApiClient Api { get; private set; }

    public int ProcessId => _process.Id;

    /// <summary>Both of its streams.</summary>
    public string Output => string.Join('\n', _lines);

    /// <param name="settings">
    /// Settings under <c>LoadForecast</c>. Pooled training is off unless one turns it on.
    /// </param>
    public static Task<ServeProcess> StartAsync(string[] args, params (string Name, string Value)[] settings) =>
        StartWithDefaultsAsync(args, [("Training", "false"), .. settings]);

    public static Task<ServeProcess> StartWithDefaultsAsync(
        string[] args,
        params (string Name, string Value)[] settings
    ) => StartProgramAsync(Tool.Dll, args, settings);

    /// <param name="dll">The <c>loadforecast.dll</c> of any build.</param>
    public static async Task<ServeProcess> StartProgramAsync(
        string dll,
        string[] args,
        params (string Name, string Value)[] settings
    )
    {
        var start = Tool.StartInfo(["serve", "--port", "0", "--api-key", ApiClient.AdminKey, .. args]);
        start.ArgumentList[0] = dll;
        Array.ForEach(settings, setting => start.Environment[$"LoadForecast__{setting.Name}"] = setting.Value);
        if (OperatingSystem.IsLinux())
        {
            // A test run in a shell's background ignores SIGINT, and its children would inherit that.
            start.ArgumentList.Insert(0, start.FileName);
            start.ArgumentList.Insert(0, "--default-signal=INT");
            start.FileName = "env";
        }

        var serve = new ServeProcess { _process = Process.Start(start)! };
        serve._process.OutputDataReceived += serve.Keep;
        serve._process.ErrorDataReceived += serve.Keep;
        serve._process.BeginOutputReadLine();
        serve._process.BeginErrorReadLine();
        serve.Api = new ApiClient(await serve.LineAfterAsync("listening on"), ApiClient.AdminKey);
        return serve;
    }

    /// <summary>The id of the Azurite that is using a data folder.</summary>
    public static int AzuriteIn(string data) =>
        int.Parse(File.ReadAllText(Path.Combine(data, "azurite.pid")).Split(' ')[0], CultureInfo.InvariantCulture);

    public static bool IsRunning(int processId)
    {
        try
        {
            using var process = Process.GetProcessById(processId);

            // An orphan that nobody has reaped yet keeps its id, but no memory.
            return !process.HasExited && process.WorkingSet64 > 0;
        }
        catch (Exception gone) when (gone is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>Waits for a line that holds <paramref name="words"/>, and gives what follows them.</summary>
    public async Task<string> LineAfterAsync(string words)
    {
        string? Find() => _lines.FirstOrDefault(line => line.Contains(words, StringComparison.Ordinal));
        await Eventually.TrueAsync(() => Find() is not null || _process.HasExited, $"serve to print '{words}'");
        Assert.True(Find() is not null, $"serve ended early: {Output}");
        return Find()!.Split(words, 2)[1].Trim();
    }

    /// <summary>As <c>kill -9</c> does.</summary>
    public async Task KillAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
    }

    /// <returns>The exit code.</returns>
    public async Task<int> SignalAsync(string signal)
    {
        await Tool.RunProgramAsync("sh", "-c", $"kill -s {signal} {_process.Id}");
        return await ExitAsync();
    }

    public async Task<int> ExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return _process.ExitCode;
    }

    public async ValueTask DisposeAsync()
    {
        Api?.Dispose();
        if (!_process.HasExited && !OperatingSystem.IsWindows())
        {
            await SignalAsync("TERM");
        }

        _process.Kill(entireProcessTree: true);
        _process.Dispose();
    }

    private void Keep(object sender, DataReceivedEventArgs line) => _lines.Enqueue(line.Data ?? "");
}
