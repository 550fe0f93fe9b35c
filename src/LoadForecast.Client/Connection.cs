using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace LoadForecast.Client;

/// <summary>Sends requests to one service: it signs them, tries them again, and reads pages and problems.</summary>
internal sealed class Connection : IDisposable
{
    private const string ApiPath = "/api/v1";
    private const int PageSize = 1000;
    private const int LargeBody = 1 << 20;

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(10);

    private readonly HttpClient _http;
    private readonly ClientOptions _options;

    public Connection(Uri url, ClientOptions options)
    {
        var root = url.GetLeftPart(UriPartial.Path).TrimEnd('/');
        var handler = options.Handler
            ?? new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseProxy = !url.IsLoopback,
                // A client that lives long must notice when the service's address moves.
                PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            };
        _options = options;
        _http = new HttpClient(handler, disposeHandler: options.Handler is null)
        {
            BaseAddress = new Uri(root.EndsWith(ApiPath, StringComparison.Ordinal) ? $"{root}/" : $"{root}{ApiPath}/"),
            Timeout = options.Timeout,
        };
    }

    public Uri Api => _http.BaseAddress!;

    public void Dispose() => _http.Dispose();

    public async Task<T> ReadAsync<T>(ApiRequest request, CancellationToken cancel)
    {
        using var response = await AnswerAsync(request, HttpCompletionOption.ResponseContentRead, cancel)
            .ConfigureAwait(false);
        try
        {
            var answer = IsJson(response)
                ? await response.Content.ReadFromJsonAsync<T>(ApiRequest.Json, cancel).ConfigureAwait(false)
                : throw Foreign(response);
            return answer ?? throw Foreign(response);
        }
        catch (JsonException unexpected)
        {
            throw Foreign(response, $" {unexpected.Message}");
        }
    }

    public async Task DeleteAsync(ApiRequest request, CancellationToken cancel)
    {
        using var response = await AnswerAsync(request, HttpCompletionOption.ResponseContentRead, cancel)
            .ConfigureAwait(false);
        if (response.StatusCode != HttpStatusCode.NoContent)
        {
            throw Foreign(response);
        }
    }

    public async Task DownloadAsync(ApiRequest request, Stream destination, CancellationToken cancel)
    {
        using var response = await AnswerAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel)
            .ConfigureAwait(false);
        await response.Content.CopyToAsync(destination, cancel).ConfigureAwait(false);
    }

    /// <summary>Asks for each page only once the one before it has been used.</summary>
    public async IAsyncEnumerable<T> ListAsync<T>(
        ApiRequest request,
        string? cursor,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        do
        {
            var page = await ReadAsync<Page<T>>(request.With(new { limit = PageSize, cursor }), cancel)
                .ConfigureAwait(false);
            foreach (var item in page.Items)
            {
                yield return item;
            }

            cursor = page.Next;
        } while (cursor is not null);
    }

    /// <summary>
    /// Asks until the answer is final. The pause is a tenth of the time waited so far, since requests are billed.
    /// </summary>
    public async Task<T> PollAsync<T>(
        ApiRequest request,
        Func<T, bool> isFinal,
        IProgress<T>? progress,
        CancellationToken cancel
    )
    {
        var began = _options.Clock.GetTimestamp();
        while (true)
        {
            var answer = await ReadAsync<T>(request, cancel).ConfigureAwait(false);
            progress?.Report(answer);
            if (isFinal(answer))
            {
                return answer;
            }

            var ticks = Math.Clamp(
                _options.Clock.GetElapsedTime(began).Ticks / 10,
                FirstPause.Ticks,
                LongestPause.Ticks
            );
            await PauseAsync(TimeSpan.FromTicks(ticks), cancel).ConfigureAwait(false);
        }
    }

    private static bool IsJson(HttpResponseMessage response) =>
        response.Content.Headers.ContentType?.MediaType is "application/json" or "application/problem+json";

    /// <summary>A gateway's failure leaves open whether the service acted, so a POST is then not sent again.</summary>
    private static bool IsPassing(HttpStatusCode status, HttpMethod method) =>
        status switch
        {
            HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable => true,
            HttpStatusCode.BadGateway or HttpStatusCode.GatewayTimeout => method != HttpMethod.Post,
            _ => false,
        };

    /// <summary>
    /// A connection that broke may work again. An address that cannot be reached is reported at once.
    /// </summary>
    private static bool IsPassing(HttpRequestException failure, HttpMethod method) =>
        method != HttpMethod.Post
        && failure.HttpRequestError is HttpRequestError.ResponseEnded or HttpRequestError.Unknown;

    /// <summary>Doubles with each try, and is spread at random so that many clients do not return together.</summary>
    private static TimeSpan Backoff(int tries) =>
        TimeSpan.FromTicks((long)Math.Min(FirstPause.Ticks * Math.Pow(2, tries - 1), LongestPause.Ticks))
        * (1 + (Random.Shared.NextDouble() / 2));

    /// <returns>An answer of success.</returns>
    private async Task<HttpResponseMessage> AnswerAsync(
        ApiRequest request,
        HttpCompletionOption completion,
        CancellationToken cancel
    )
    {
        var response = await TryAsync(request, completion, cancel).ConfigureAwait(false);

        // A large event is worked out in the background, and the same request fetches it once it is ready.
        while (response.StatusCode == HttpStatusCode.Accepted && request.Method == HttpMethod.Get)
        {
            var pause = response.Headers.RetryAfter?.Delta ?? LongestPause;
            response.Dispose();
            await PauseAsync(pause, cancel).ConfigureAwait(false);
            response = await TryAsync(request, completion, cancel).ConfigureAwait(false);
        }

        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            throw await RefusalAsync(response, cancel).ConfigureAwait(false);
        }
    }

    private async Task<HttpResponseMessage> TryAsync(
        ApiRequest request,
        HttpCompletionOption completion,
        CancellationToken cancel
    )
    {
        for (var tries = 1; ; tries++)
        {
            var mayRetry = request.CanRepeat && tries < _options.MaxTries;
            var pause = Backoff(tries);
            using var message = await SignedAsync(request, cancel).ConfigureAwait(false);
            try
            {
                var response = await _http.SendAsync(message, completion, cancel).ConfigureAwait(false);
                if (!mayRetry || !IsPassing(response.StatusCode, request.Method))
                {
                    return response;
                }

                pause = response.Headers.RetryAfter?.Delta ?? pause;
                response.Dispose();
            }
            catch (HttpRequestException failure) when (mayRetry && IsPassing(failure, request.Method))
            {
                // The last try's failure is the one that is reported.
            }

            await PauseAsync(pause, cancel).ConfigureAwait(false);
        }
    }

    private async Task<HttpRequestMessage> SignedAsync(ApiRequest request, CancellationToken cancel)
    {
        var message = new HttpRequestMessage(request.Method, request.Address) { Content = request.Body?.Invoke() };
        if (_options.GetToken is { } getToken)
        {
            message.Headers.Authorization = new AuthenticationHeaderValue(
                "Bearer",
                await getToken(cancel).ConfigureAwait(false)
            );
        }
        else
        {
            message.Headers.Add("X-Api-Key", _options.ApiKey);
        }

        // A parameter that the service does not know is then refused, and not ignored.
        message.Headers.Add("Prefer", "handling=strict");

        // The service can then refuse a large file before it is sent.
        message.Headers.ExpectContinue = message.Content?.Headers.ContentLength > LargeBody;
        return message;
    }

    private async Task<LoadForecastException> RefusalAsync(HttpResponseMessage response, CancellationToken cancel)
    {
        try
        {
            var problem = IsJson(response)
                ? await response
                    .Content.ReadFromJsonAsync<ProblemDetails>(ApiRequest.Json, cancel)
                    .ConfigureAwait(false)
                : null;
            return problem is { Code: { } code, Detail: { } detail }
                ? new LoadForecastException(response.StatusCode, code, detail)
                : Foreign(response);
        }
        catch (JsonException)
        {
            return Foreign(response);
        }
    }

    private LoadForecastException Foreign(HttpResponseMessage response, string detail = "") =>
        new(
            response.StatusCode,
            code: null,
            $"{Api} answered {(int)response.StatusCode}, and not as LoadForecast does.{detail}"
        );

    private Task PauseAsync(TimeSpan pause, CancellationToken cancel) => Task.Delay(pause, _options.Clock, cancel);
}
