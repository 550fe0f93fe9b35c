using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using LoadForecast.Core.Series;
using Microsoft.AspNetCore.Http;

namespace LoadForecast.EndToEnd.Tests.Harness;

/// <summary>Generated weather on loopback, served as Open-Meteo's API description says.</summary>
internal sealed class WeatherServer(TimeProvider clock) : IAsyncDisposable
{
    public const string Key = "weather key&1";

    private LoopbackServer _server;

    public string Url => _server.Url;

    public (string, string?)[] Settings => [("FetchWeather", "true"), ("WeatherAddress", Url), ("WeatherKey", Key)];

    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>By latitude and time.</summary>
    public Func<double, long, double?> Celsius { get; set; } = (_, _) => 10;

    /// <summary>A status code, "timeout", "cut" or "short".</summary>
    public string? Fault { get; set; }

    /// <summary>False for a plan below Professional.</summary>
    public bool HasArchive { get; set; } = true;

    /// <summary>What is served under a time: the mean of the hour before it.</summary>
    public Func<long, double?> IrradianceUntil { get; set; } = time => time / 3600 % 24 == 13 ? 500 : 0;

    public static async Task<WeatherServer> StartAsync(TimeProvider clock)
    {
        var weather = new WeatherServer(clock);
        weather._server = await LoopbackServer.StartAsync(weather.AnswerAsync);
        return weather;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static Task RefuseAsync(HttpContext http, int status)
    {
        http.Response.StatusCode = status;
        return http.Response.WriteAsJsonAsync(
            new { error = true, reason = $"Cannot serve {http.Request.Query["apikey"]}" }
        );
    }

    private async Task AnswerAsync(HttpContext http)
    {
        var query = http.Request.Query;
        Requests.Enqueue($"{http.Request.Path}{http.Request.QueryString}");
        long Date(string name) =>
            DateTimeOffset.Parse($"{query[name]}T00:00:00Z", CultureInfo.InvariantCulture).ToUnixTimeSeconds();
        var (from, to, now) = (Date("start_date"), Date("end_date"), clock.GetUtcNow().ToUnixTimeSeconds());
        var isArchive = http.Request.Path == "/v1/archive";
        if (isArchive && !HasArchive)
        {
            await RefuseAsync(http, StatusCodes.Status403Forbidden);
            return;
        }

        var isInRange = isArchive ? to <= now : from >= now - (92 * UnixTime.Day) && to <= now + (15 * UnixTime.Day);
        if (
            int.TryParse(Fault, out var status)
            || !isInRange
            || query["apikey"] != Key
            || query["timeformat"] != "unixtime"
        )
        {
            await RefuseAsync(http, status == 0 ? 400 : status);
            return;
        }

        if (Fault == "timeout")
        {
            await Task.Delay(Timeout.Infinite, http.RequestAborted);
        }

        var times = Enumerable.Range(0, (int)((to - from) / 3600) + 24).Select(hour => from + (3600L * hour)).ToArray();
        IEnumerable<double?> Values(Func<long, double?> at) =>
            times.Select(time => isArchive && time > now - (5 * UnixTime.Day) ? null : at(time));
        var places = query["latitude"]
            .ToString()
            .Split(',')
            .Select(double.Parse)
            .Select(latitude => new
            {
                latitude = latitude + 0.02,
                utc_offset_seconds = 0,
                hourly = new
                {
                    time = times,
                    temperature_2m = Values(time => Celsius(latitude, time)).Skip(Fault == "short" ? 1 : 0),
                    relative_humidity_2m = Values(_ => 70),
                    shortwave_radiation = Values(IrradianceUntil),
                },
            })
            .ToArray();
        var body = JsonSerializer.SerializeToUtf8Bytes<object>(places.Length == 1 ? places[0] : places);
        await http.Response.Body.WriteAsync(body.AsMemory(0, Fault == "cut" ? body.Length / 2 : body.Length));
        if (Fault == "cut")
        {
            http.Abort();
        }
    }
}
