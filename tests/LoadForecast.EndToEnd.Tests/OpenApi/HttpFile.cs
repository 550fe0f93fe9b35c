using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace LoadForecast.EndToEnd.Tests.OpenApi;

/// <summary>Sends the requests of an <c>.http</c> file, as an editor's REST client does.</summary>
internal sealed partial class HttpFile(string path, Dictionary<string, string> variables)
{
    private readonly Dictionary<string, JsonElement> _answers = [];

    /// <returns>Each answer, with the request's body if that was JSON.</returns>
    public async IAsyncEnumerable<(HttpResponseMessage Response, string? Json)> SendAllAsync(ApiClient api)
    {
        foreach (var block in File.ReadAllText(path).Split("\n###").Skip(1))
        {
            var parts = Variable().Replace(block, match => ValueOf(match.Groups[1].Value)).Trim('\n').Split("\n\n", 2);
            var lines = parts[0].Split('\n').Skip(1).ToLookup(line => line.StartsWith('#'));
            var (start, headers) = (
                lines[false].First().Split(' '),
                lines[false].Skip(1).Select(line => line.Split(": ", 2)).ToDictionary(pair => pair[0], pair => pair[1])
            );
            var body = headers.Remove("Content-Type", out var type) ? new StringContent(parts[1], null, type) : null;
            using var response = await api.WithKey(null)
                .SendAsync(start[0], start[1], body, [.. headers.Select(header => (header.Key, header.Value))]);
            if (lines[true].FirstOrDefault(line => line.StartsWith("# @name ", StringComparison.Ordinal)) is { } named)
            {
                _answers[named.Split(' ')[2]] = JsonElement.Parse(await response.Content.ReadAsStringAsync());
            }

            yield return (response, type == "application/json" ? parts[1] : null);
        }
    }

    [GeneratedRegex(@"\{\{(.+?)\}\}")]
    private static partial Regex Variable();

    private string ValueOf(string name) =>
        (name.Split(' '), name.Split(".response.body.$.")) switch
        {
            (["$datetime", "iso8601", var count, var unit], _) =>
                $"{DateTime.UtcNow.AddHours(int.Parse(count, CultureInfo.InvariantCulture) * (unit == "d" ? 24 : 1)):yyyy-MM-ddTHH:mm:ss.fff}Z",
            (_, [var request, var property]) => property.Split("[0].") is [var list, var inner]
                ? _answers[request].Items(list)[0].Text(inner)
                : _answers[request].At(property).ToString(),
            _ => variables[name],
        };
}
