using System.Net;

namespace LoadForecast.EndToEnd.Tests.Client;

internal sealed record SentRequest(HttpRequestMessage Message, string? Body);

/// <summary>
/// Answers a client's requests in turn without a network, and keeps them. The last answer is repeated.
/// </summary>
internal sealed class StubHandler(params Func<HttpResponseMessage>[] answers) : HttpMessageHandler
{
    public static Uri Url { get; } = new("http://127.0.0.1/prefix");

    public List<SentRequest> Requests { get; } = [];

    public static Func<HttpResponseMessage> Answer(int status, string json = "") =>
        () =>
            new((HttpStatusCode)status)
            {
                Content = new StringContent(json, null, "application/json"),
                Headers = { RetryAfter = new(TimeSpan.Zero) },
            };

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        var body = request.Content is null ? null : await request.Content.ReadAsStringAsync(cancellationToken);
        Requests.Add(new SentRequest(request, body));
        return answers[Math.Min(Requests.Count, answers.Length) - 1]();
    }
}
