using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using LoadForecast.Functions.Access;

namespace LoadForecast.Cli.Service;

/// <summary>Calls a running service. Its refusals, and its absence, end the verb with one line.</summary>
internal sealed class ServiceClient : IDisposable
{
    private const int MostTries = 6;

    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(300);

    private readonly HttpClient _http;

    public ServiceClient(Uri url, string key)
    {
        // A redirect would carry the key to wherever it points.
        var root = url.GetLeftPart(UriPartial.Path).TrimEnd('/');
        _http = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !url.IsLoopback })
        {
            BaseAddress = new Uri(root.EndsWith("/api/v1", StringComparison.Ordinal) ? root + "/" : root + "/api/v1/"),
            Timeout = TimeSpan.FromMinutes(30),
        };
        _http.DefaultRequestHeaders.Add(Gate.KeyHeader, key);
    }

    public Uri Api => _http.BaseAddress!;

    public Task<JsonElement> GetAsync(string path, CancellationToken cancel) =>
        SendAsync(HttpMethod.Get, path, null, cancel);

    public async IAsyncEnumerable<JsonElement> ListAsync(
        string path,
        [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancel
    )
    {
        for (var cursor = ""; cursor is not null; )
        {
            var page = await GetAsync($"{path}?limit=1000&cursor={cursor}", cancel);
            foreach (var item in page.GetProperty("items").EnumerateArray())
            {
                yield return item;
            }

            cursor = page.GetProperty("next").GetString();
        }
    }

    /// <returns>The upload's id.</returns>
    public async Task<string> UploadAsync(
        IEnumerable<KeyValuePair<string, string>> parameters,
        Func<HttpContent> body,
        CancellationToken cancel
    )
    {
        var query = string.Join('&', parameters.Select(pair => $"{pair.Key}={Uri.EscapeDataString(pair.Value)}"));
        return (await SendAsync(HttpMethod.Post, $"uploads?{query}", body, cancel)).GetProperty("id").GetString()!;
    }

    /// <summary>Asks again and again until the answer is one that <paramref name="isFinal"/> accepts.</summary>
    public async Task<JsonElement> WaitAsync(string path, Func<JsonElement, bool> isFinal, CancellationToken cancel)
    {
        while (true)
        {
            if (await GetAsync(path, cancel) is var answer && isFinal(answer))
            {
                return answer;
            }

            await Task.Delay(PollEvery, cancel);
        }
    }

    /// <param name="body">Called for each try, as a busy service is tried again.</param>
    public async Task<JsonElement> SendAsync(
        HttpMethod method,
        string path,
        Func<HttpContent>? body,
        CancellationToken cancel
    )
    {
        for (var tries = 1; ; tries++)
        {
            using var request = new HttpRequestMessage(method, path) { Content = body?.Invoke() };
            request.Headers.ExpectContinue = request.Content?.Headers.ContentLength > 1 << 20;
            using var response = await ReachAsync(request, cancel);
            if (
                response.Headers.RetryAfter?.Delta is { } pause
                && response.StatusCode is HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable
                && tries < MostTries
            )
            {
                await Task.Delay(pause, cancel);
                continue;
            }

            var isJson =
                response.Content.Headers.ContentType?.MediaType is "application/json" or "application/problem+json";
            var answer = isJson ? await response.Content.ReadFromJsonAsync<JsonElement>(cancel) : default;
            return response.IsSuccessStatusCode && (isJson || response.StatusCode == HttpStatusCode.NoContent)
                ? answer
                : throw new CommandException(
                    answer.ValueKind == JsonValueKind.Object && answer.TryGetProperty("detail", out var detail)
                        ? $"{detail.GetString()} ({(int)response.StatusCode})"
                        : $"{Api} answered {(int)response.StatusCode}, and not as LoadForecast does. Check --url."
                );
        }
    }

    public void Dispose() => _http.Dispose();

    private async Task<HttpResponseMessage> ReachAsync(HttpRequestMessage request, CancellationToken cancel)
    {
        try
        {
            return await _http.SendAsync(request, cancel);
        }
        catch (HttpRequestException failure)
        {
            throw new CommandException(
                $"Cannot reach {Api} ({failure.GetBaseException().Message}). Start 'loadforecast serve', or pass --url."
            );
        }
    }
}
