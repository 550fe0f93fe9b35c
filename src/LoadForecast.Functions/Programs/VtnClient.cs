using System.Net;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;

namespace LoadForecast.Functions.Programs;

/// <summary>The VTN did not take a request.</summary>
/// <param name="status">Null if it gave no answer that concerns the request itself, so that it is worth trying again.</param>
internal sealed class VtnException(string message, HttpStatusCode? status = null) : Exception(message)
{
    public HttpStatusCode? Status => status;
}

/// <summary>Signs in to the OpenADR 3.1 VTN that the settings name, and sends it requests. It follows no redirect.</summary>
internal sealed class VtnClient(ServiceSettings settings, TimeProvider clock) : IDisposable
{
    /// <summary>The most that the standard lets a list give at once.</summary>
    private const int PageSize = 50;

    private const int MostListed = 50_000;

    private static readonly TimeSpan RenewBeforeExpiry = TimeSpan.FromSeconds(30);

    private readonly HttpClient _http = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(5) }
    )
    {
        Timeout = TimeSpan.FromSeconds(30),
        MaxResponseContentBufferSize = 64 << 20,
    };

    private Token? _token;

    /// <returns>The VTN's id for the object.</returns>
    public async Task<string> CreateAsync(string collection, JsonObject body, CancellationToken cancel) =>
        IdOf(await SendAsync(HttpMethod.Post, collection, body, cancel));

    /// <returns>False if the VTN no longer has it.</returns>
    public Task<bool> TryReplaceAsync(string collection, string id, JsonObject body, CancellationToken cancel) =>
        TrySendAsync(HttpMethod.Put, collection, id, body, cancel);

    public Task DeleteAsync(string collection, string id, CancellationToken cancel) =>
        TrySendAsync(HttpMethod.Delete, collection, id, null, cancel);

    /// <summary>Looks through a list for the object with a name, which an answer that was lost may have created.</summary>
    /// <param name="list">A path that ends in <c>?</c> or <c>&amp;</c>.</param>
    /// <returns>Its id; null if there is none.</returns>
    public async Task<string?> FindAsync(string list, string property, string name, CancellationToken cancel)
    {
        for (var skip = 0; skip < MostListed; skip += PageSize)
        {
            var page =
                await SendAsync(HttpMethod.Get, $"{list}skip={skip}&limit={PageSize}", null, cancel) as JsonArray
                ?? throw Unreadable();
            if (page.FirstOrDefault(item => TextOf(item, property) == name) is { } found)
            {
                return IdOf(found);
            }

            if (page.Count < PageSize)
            {
                break;
            }
        }

        return null;
    }

    public void Dispose() => _http.Dispose();

    private static VtnException Unreadable() => new("The VTN's answer is not as OpenADR 3.1 describes it.");

    private static string? TextOf(JsonNode? item, string property) => (item as JsonObject)?[property]?.ToString();

    private static string IdOf(JsonNode? item) => TextOf(item, "id") is { Length: > 0 } id ? id : throw Unreadable();

    /// <summary>Only these say that the request itself is at fault. The VTN's own words may quote it, and are not kept.</summary>
    private static VtnException FailureOf(HttpStatusCode status) =>
        new(
            $"The VTN answered {(int)status}.",
            status
                is HttpStatusCode.BadRequest
                    or HttpStatusCode.NotFound
                    or HttpStatusCode.Conflict
                    or HttpStatusCode.RequestEntityTooLarge
                    or HttpStatusCode.UnprocessableEntity
                ? status
                : null
        );

    private async Task<bool> TrySendAsync(
        HttpMethod method,
        string collection,
        string id,
        JsonObject? body,
        CancellationToken cancel
    )
    {
        try
        {
            await SendAsync(method, $"{collection}/{Uri.EscapeDataString(id)}", body, cancel);
            return true;
        }
        catch (VtnException gone) when (gone.Status == HttpStatusCode.NotFound)
        {
            return false;
        }
    }

    /// <summary>A token can be revoked before it expires, so a refusal of one is met once with a new one.</summary>
    private async Task<JsonNode?> SendAsync(HttpMethod method, string path, JsonObject? body, CancellationToken cancel)
    {
        var hadToken = _token?.RenewAt > clock.GetUtcNow();
        var token = hadToken ? _token! : _token = await SignInAsync(cancel);
        using var request = new HttpRequestMessage(method, AddressOf(path))
        {
            Headers = { Authorization = new AuthenticationHeaderValue("Bearer", token.Text) },
            Content = body is null
                ? null
                : new StringContent(body.ToJsonString(), new MediaTypeHeaderValue("application/json")),
        };
        var (status, answer) = await ExchangeAsync(request, cancel);
        if (status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden)
        {
            _token = null;
            return hadToken ? await SendAsync(method, path, body, cancel) : throw FailureOf(status);
        }

        return (int)status is >= 200 and < 300 ? answer : throw FailureOf(status);
    }

    private async Task<Token> SignInAsync(CancellationToken cancel)
    {
        Dictionary<string, string> form = new()
        {
            ["grant_type"] = "client_credentials",
            ["client_id"] = settings.VtnClientId,
            ["client_secret"] = settings.VtnClientSecret,
            ["scope"] = settings.VtnScope,
        };
        var address = string.IsNullOrEmpty(settings.VtnTokenAddress)
            ? AddressOf("auth/token")
            : settings.VtnTokenAddress;
        using var request = new HttpRequestMessage(HttpMethod.Post, address)
        {
            Content = new FormUrlEncodedContent(form.Where(field => !string.IsNullOrEmpty(field.Value))),
        };
        var (status, answer) = await ExchangeAsync(request, cancel);
        if (status != HttpStatusCode.OK || TextOf(answer, "access_token") is not { Length: > 0 } text)
        {
            throw new VtnException($"Signing in to the VTN was answered with {(int)status} and no token.");
        }

        var lifetime = int.TryParse(TextOf(answer, "expires_in"), out var seconds)
            ? TimeSpan.FromSeconds(seconds)
            : TimeSpan.FromHours(1);
        return new Token(text, clock.GetUtcNow() + lifetime - RenewBeforeExpiry);
    }

    private async Task<(HttpStatusCode Status, JsonNode? Answer)> ExchangeAsync(
        HttpRequestMessage request,
        CancellationToken cancel
    )
    {
        try
        {
            using var response = await _http.SendAsync(request, cancel);
            var text = response.IsSuccessStatusCode ? await response.Content.ReadAsStringAsync(cancel) : "";
            return (response.StatusCode, text.Length == 0 ? null : JsonNode.Parse(text));
        }
        catch (System.Text.Json.JsonException)
        {
            throw Unreadable();
        }
        catch (Exception failure)
            when (failure is HttpRequestException or TaskCanceledException && !cancel.IsCancellationRequested)
        {
            throw new VtnException("The VTN did not answer.");
        }
    }

    private string AddressOf(string path) => $"{settings.VtnAddress.TrimEnd('/')}/{path}";

    private sealed record Token(string Text, DateTimeOffset RenewAt);
}
