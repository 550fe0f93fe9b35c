using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using Xunit;

namespace LoadForecast.Testing;

/// <summary>The API as a user's program sees it.</summary>
internal sealed class ApiClient(string url, string? key, string keyHeader = "X-Api-Key") : IDisposable
{
    /// <summary>The key that tests start their services with.</summary>
    public const string AdminKey = "key-for-tests";

    public HttpClient Http { get; } =
        new(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri($"{url}/api/v1/"),
            Timeout = TimeSpan.FromMinutes(3),
        };

    public string Url => url;

    public ApiClient WithKey(string? other) => new(url, other);

    public ApiClient WithToken(string token) => new(url, $"Bearer {token}", "Authorization");

    /// <summary>A client with a new key.</summary>
    public async Task<ApiClient> WithNewKeyAsync(string[] scopes, string[]? groups = null) =>
        WithKey(
            (
                await PostAsync(
                    "keys",
                    new
                    {
                        name = "test",
                        scopes,
                        groups,
                    }
                )
            ).Text("key")
        );

    /// <param name="body">Content as it is, or an object to send as JSON.</param>
    public Task<HttpResponseMessage> SendAsync(
        string method,
        string path,
        object? body = null,
        params (string Name, string Value)[] headers
    )
    {
        var request = new HttpRequestMessage(new HttpMethod(method), path)
        {
            Content = body as HttpContent ?? (body is null ? null : JsonContent.Create(body)),
        };
        foreach (var (name, value) in key is null ? headers : [(keyHeader, key), .. headers])
        {
            request.Headers.Add(name, value);
        }

        return Http.SendAsync(request);
    }

    public Task<JsonElement> GetAsync(string path) => OkAsync("GET", path);

    public Task<JsonElement> PostAsync(string path, object? body = null) => OkAsync("POST", path, body);

    /// <summary>Asserts success, and gives the JSON if there is any.</summary>
    public async Task<JsonElement> OkAsync(string method, string path, object? body = null)
    {
        using var response = await SendAsync(method, path, body);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, $"{method} {path} answered {(int)response.StatusCode}: {text}");
        return text.Length == 0 ? default : JsonElement.Parse(text);
    }

    /// <summary>
    /// Asserts that a request ends in problem details with this status and code, and gives their detail.
    /// </summary>
    public async Task<string> RefusedAsync(int status, string code, string method, string path, object? body = null)
    {
        using var response = await SendAsync(method, path, body);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(
            response.StatusCode == (HttpStatusCode)status,
            $"{method} {path} answered {(int)response.StatusCode}, not {status}: {text}"
        );
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        Assert.Equal(code, JsonElement.Parse(text).Text("code"));
        return JsonElement.Parse(text).Text("detail");
    }

    public async Task<string> TextAsync(string path, string accept = "text/csv")
    {
        using var response = await SendAsync("GET", path, null, ("Accept", accept));
        return await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
    }

    /// <summary>Every item of a list, page after page.</summary>
    public async Task<List<JsonElement>> ListAsync(string path)
    {
        var items = new List<JsonElement>();
        for (var cursor = ""; cursor is not null; )
        {
            var page = await GetAsync($"{path}{(path.Contains('?') ? '&' : '?')}cursor={cursor}");
            items.AddRange(page.Items("items"));
            cursor = page.Text("next");
        }

        return items;
    }

    /// <returns>The upload's id.</returns>
    public Task<string> UploadAsync(string kind, string text, string query = "") =>
        UploadAsync(kind, Encoding.UTF8.GetBytes(text), query);

    public async Task<string> UploadAsync(string kind, byte[] file, string query = "")
    {
        using var response = await SendAsync("POST", $"uploads?kind={kind}&{query}", new ByteArrayContent(file));
        Assert.Equal(HttpStatusCode.Accepted, response.StatusCode);
        return (await response.Content.ReadFromJsonAsync<JsonElement>()).Text("id");
    }

    /// <summary>Uploads a file, waits until nothing is pending, and gives the upload's record.</summary>
    public async Task<JsonElement> IngestAsync(string kind, string text, string query = "")
    {
        var id = await UploadAsync(kind, text, query);
        await SettleAsync();
        return await GetAsync($"uploads/{id}");
    }

    /// <summary>Waits until nothing is pending, asserts how much has failed, and gives the status.</summary>
    public async Task<JsonElement> SettleAsync(int failed = 0)
    {
        var status = await Eventually.GetAsync(
            () => GetAsync("status"),
            now => now.Number("pending") == 0,
            "pending to reach 0"
        );
        Assert.True(status.Number("failed") == failed, $"Expected {failed} failures: {status}");
        return status;
    }

    public void Dispose() => Http.Dispose();
}
