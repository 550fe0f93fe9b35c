using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LoadForecast.Testing;

/// <summary>Stands between a client and an Azurite of the test's own, on loopback, and misbehaves on request.</summary>
internal sealed partial class StorageProxy : IAsyncDisposable
{
    private readonly HttpClient _http = new(
        new SocketsHttpHandler { UseProxy = false, ActivityHeadersPropagator = null }
    );
    private readonly List<WebApplication> _servers = [];

    public string ConnectionString { get; private set; }

    /// <summary>
    /// Handles each request; its second argument passes the request on and gives back Azurite's answer.
    /// </summary>
    public Func<HttpContext, Func<Task<HttpResponseMessage>>, Task> Handle { get; set; } = PassAsync;

    public static async Task<StorageProxy> StartAsync(string connectionString)
    {
        var proxy = new StorageProxy { ConnectionString = connectionString };
        foreach (var target in Endpoints().Matches(connectionString).Select(match => match.Value))
        {
            var builder = WebApplication.CreateEmptyBuilder(new());
            builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
            var server = builder.Build();
            server.Run(context => proxy.ServeAsync(context, target));
            await server.StartAsync();
            proxy._servers.Add(server);
            proxy.ConnectionString = proxy.ConnectionString.Replace(
                target + "/",
                server.Urls.Single() + "/",
                StringComparison.Ordinal
            );
        }

        return proxy;
    }

    public static async Task PassAsync(HttpContext context, Func<Task<HttpResponseMessage>> forward)
    {
        using var answer = await forward();
        context.Response.StatusCode = (int)answer.StatusCode;
        foreach (var (name, values) in answer.Headers.NonValidated.Concat(answer.Content.Headers.NonValidated))
        {
            if (name.ToLowerInvariant() is not ("transfer-encoding" or "connection" or "keep-alive"))
            {
                context.Response.Headers[name] = values.ToArray();
            }
        }

        if (await answer.Content.ReadAsByteArrayAsync() is [_, ..] body)
        {
            await context.Response.Body.WriteAsync(body);
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var server in _servers)
        {
            await server.DisposeAsync();
        }

        _http.Dispose();
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex Endpoints();

    private Task ServeAsync(HttpContext context, string target) => Handle(context, () => ForwardAsync(context, target));

    private async Task<HttpResponseMessage> ForwardAsync(HttpContext context, string target)
    {
        var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        var address = new Uri(
            target + context.Features.Get<IHttpRequestFeature>()!.RawTarget,
            new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true }
        );
        using var request = new HttpRequestMessage(new HttpMethod(context.Request.Method), address)
        {
            Content = new ByteArrayContent(body.ToArray()),
        };
        foreach (var (name, values) in context.Request.Headers.Where(header => header.Key != "Host"))
        {
            _ =
                request.Headers.TryAddWithoutValidation(name, values.ToString())
                || request.Content.Headers.TryAddWithoutValidation(name, values.ToString());
        }

        return await _http.SendAsync(request);
    }
}
