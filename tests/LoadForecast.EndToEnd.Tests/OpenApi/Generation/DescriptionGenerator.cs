using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Reader;
using Wire = LoadForecast.Client;

namespace LoadForecast.EndToEnd.Tests.OpenApi.Generation;

/// <summary>Generates <c>openapi.json</c> from the table of routes and the wire types.</summary>
internal sealed class DescriptionGenerator
{
    private const string OtherStatus = "default";
    private const int LongestLine = 260;

    private static readonly JsonSerializerOptions Unescaped = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private static readonly (string Name, string Description, string[] Features)[] Tags =
    [
        ("Uploads", "Files of readings, meters, weather, events and the network.", ["Uploads"]),
        ("Meters", "Attributes and readings.", ["Meters"]),
        ("Forecasts", "Of meters and groups, up to 168 hours ahead.", ["Forecasts", "Network"]),
        ("Months ahead", "Seasonal peaks, their ranking, and scenarios.", ["LongTerm"]),
        ("Demand response", "Predict an event, plan it, call it and settle it.", ["DemandResponse"]),
        ("Programmes", "Their rules and enrolments, and what they pay.", ["Programs"]),
        ("Access", "Keys, grants and the audit log.", ["Access"]),
        ("Service", "Health and work.", ["Operations", "Notifications", "Console"]),
    ];

    private static readonly Dictionary<string, (string Name, string Description)> Refusals = new()
    {
        ["400"] = (
            "Invalid",
            "parameter-invalid, parameter-unknown, body-invalid, id-invalid, id-ambiguous or forecast-out-of-range; "
                + "the detail says what was expected."
        ),
        ["401"] = ("Unauthorized", "key-invalid, token-invalid or no-key-configured."),
        ["403"] = ("Forbidden", "scope-missing, grant-missing, group-not-allowed or key-limited."),
        ["404"] = (
            "NotFound",
            "It does not exist, or is not visible to this key. For a forecast also forecast-pending, and "
                + "no-forecast where there are no readings."
        ),
        ["409"] = ("Conflict", "plan-outdated, plan-expired, event-ended, period-paid or program-in-use."),
        ["413"] = ("TooLarge", "body-too-large."),
        ["415"] = ("Unsupported", "multipart-unsupported: send the file itself as the body."),
        ["422"] = (
            "Unprocessable",
            "limit-exceeded; for one meter no-readings, no-past-events or interval-too-long; "
                + "for a programme outside-program, not-enrolled or limit-reached; "
                + "for a preview the file's own refusal. The detail says what to do."
        ),
        [OtherStatus] = (
            "Other",
            "too-many-requests (429) and storage-unavailable (503), both worth trying again; "
                + "internal-error and format-too-new (500)."
        ),
    };

    private readonly WireSchemas _schemas = new([
        .. ListedRoute.All.Select(each => each.Route.Body?.Type),
        typeof(Wire.EventTarget),
    ]);

    private readonly OpenApiDocument _document = new()
    {
        Info = new()
        {
            Title = "LoadForecast",
            Version = "1.0.0",
            Description =
                "Forecasts of household electricity load, and demand response. Energy is kWh per interval. A time is "
                + "the start of its interval, in ISO 8601 with Z or an offset, and an end is excluded. Later releases "
                + "may add properties, so ignore those that you do not know. A query parameter that a route does not "
                + $"take is refused, or else named in the header {UnknownParameters.Header}; send "
                + "Prefer: handling=strict to have it always refused.",
            License = new() { Name = "MIT", Identifier = "MIT" },
        },
        Servers = [new() { Url = "/api/v1" }],
        Tags = Tags.Select(tag => new OpenApiTag { Name = tag.Name, Description = tag.Description }).ToHashSet(),
        Paths = [],
        Security = [],
    };

    public async Task<string> GenerateAsync()
    {
        AddSignIn();
        foreach (var (status, (name, description)) in Refusals)
        {
            var problem = new Content("application/problem+json", typeof(Wire.ProblemDetails));
            _document.AddComponent(
                name,
                ResponseOf(new Reply(0, description, problem) { HasRetryAfter = status == OtherStatus })
            );
        }

        foreach (
            var listed in ListedRoute.All.OrderBy(each =>
                Array.FindIndex(Tags, tag => tag.Features.Contains(each.Feature))
            )
        )
        {
            _document.Paths.TryAdd($"/{listed.Path}", new OpenApiPathItem { Operations = [] });
            _document.Paths[$"/{listed.Path}"].Operations[HttpMethod.Parse(listed.Method)] = OperationOf(listed);
        }

        foreach (var (name, json) in _schemas.Components)
        {
            var schema = OpenApiModelFactory.Parse<OpenApiSchema>(
                json.ToJsonString(),
                OpenApiSpecVersion.OpenApi3_1,
                _document,
                out _,
                "json"
            );
            _document.AddComponent(name, schema);
        }

        return Compact(JsonNode.Parse(await _document.SerializeAsJsonAsync(OpenApiSpecVersion.OpenApi3_1)), "") + "\n";
    }

    /// <summary>Keeps each parameter, property and example on one line, so that a change is easy to review.</summary>
    private static string Compact(JsonNode node, string indent)
    {
        var line = node?.ToJsonString(Unescaped) ?? "null";
        if (
            node is null or JsonValue
            || line.Length <= LongestLine
            || node.GetPath().EndsWith(".examples[0]", StringComparison.Ordinal)
        )
        {
            return line;
        }

        var inner = $"{indent}  ";
        var parts = node is JsonObject members
            ? members.Select(member => $"{inner}\"{member.Key}\": {Compact(member.Value, inner)}")
            : node.AsArray().Select(item => inner + Compact(item, inner));
        return $"{line[0]}\n{string.Join(",\n", parts)}\n{indent}{line[^1]}";
    }

    private static string AdmissionOf(Route route)
    {
        var scopes = string.Join(" or ", route.Scopes.Select(WireNames.Of));
        return route.Audience switch
        {
            _ when route.Scopes.Length == 0 => "Needs no key.",
            Audience.Fleet => $"Scope: {scopes}, for the whole fleet.",
            Audience.Everyone => $"Scope: {scopes}, also where that is limited to meters or programmes.",
            Audience.Operators => $"Scope: {scopes}, also where that is limited to programmes.",
            Audience.Programs => $"Scope: {scopes}, for the whole fleet or for the programme.",
            Audience.Programs | Audience.Households => $"Scope: {scopes}, unless that is limited to groups.",
            _ => $"Scope: {scopes}.",
        };
    }

    private static IEnumerable<string> RefusalsOf(ListedRoute listed)
    {
        var route = listed.Route;
        int[] statuses =
        [
            400,
            .. route.Scopes.Length > 0 ? [401, 403] : Array.Empty<int>(),
            .. listed.Path.Contains('{') ? [404] : Array.Empty<int>(),
            .. route.Body is not null ? [413] : Array.Empty<int>(),
            .. route.Body?.MediaType == Content.File ? [415] : Array.Empty<int>(),
            .. route.Refusals,
        ];
        return statuses.Order().Select(status => $"{status}").Append(OtherStatus);
    }

    private static IEnumerable<IOpenApiParameter> ParametersOf(ListedRoute listed)
    {
        foreach (var name in Regex.Matches(listed.Path, @"{(\w+)}").Select(match => match.Groups[1].Value))
        {
            yield return new OpenApiParameter
            {
                Name = name,
                In = ParameterLocation.Path,
                Required = true,
                Schema = Text(),
                Description =
                    name == "id"
                        ? "Percent-encoded. For an id that a proxy would rewrite, such as one with a slash, put - here "
                            + "and the id in a query parameter named id."
                        : null,
            };
        }

        foreach (var parameter in listed.Route.Parameters)
        {
            yield return new OpenApiParameter
            {
                Name = parameter.Name,
                In = ParameterLocation.Query,
                Required = parameter.IsRequired,
                Description = parameter.Description,
                Schema = SchemaOf(parameter),
                Example = (parameter as TextParameter)?.Example,
            };
        }

        if (listed.Route.Replies.Any(reply => reply.HasETag))
        {
            yield return new OpenApiParameter
            {
                Name = "If-None-Match",
                In = ParameterLocation.Header,
                Description = "The ETag of an earlier answer.",
                Schema = Text(),
            };
        }
    }

    private static OpenApiSchema SchemaOf(Parameter parameter) =>
        parameter switch
        {
            TextParameter text => new()
            {
                Type = JsonSchemaType.String,
                Enum = [.. text.Choices],
                Default = text.Default,
                MaxLength = text.MostCharacters,
            },
            ChoiceParameter choice => new()
            {
                Type = JsonSchemaType.String,
                Enum = [.. choice.ChoiceNames],
                Default = choice.DefaultName,
            },
            WholeParameter whole => Range(JsonSchemaType.Integer, whole.Least, whole.Most, whole.Default),
            NumberParameter number => Range(JsonSchemaType.Number, number.Least, number.Most, number.Default),
            FlagParameter => new() { Type = JsonSchemaType.Boolean, Default = false },
            TimeParameter { TakesNow: true } => new()
            {
                AnyOf = [Text("date-time"), new OpenApiSchema { Const = TimeParameter.Now }],
            },
            _ => Text("date-time"),
        };

    private static OpenApiSchema Text(string format = null) => new() { Type = JsonSchemaType.String, Format = format };

    private static OpenApiSchema Range(JsonSchemaType type, double least, double most, JsonNode usual) =>
        new()
        {
            Type = type,
            Minimum = least.ToString(CultureInfo.InvariantCulture),
            Maximum = most.ToString(CultureInfo.InvariantCulture),
            Default = usual,
        };

    private void AddSignIn()
    {
        var key = new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.ApiKey,
            In = ParameterLocation.Header,
            Name = Gate.KeyHeader,
        };
        var token = new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            BearerFormat = "JWT",
            Description =
                "An access token from the OpenID Connect issuer that the service is set up with. "
                + "Its roles are the scopes.",
        };
        foreach (var (name, scheme) in new[] { ("apiKey", key), ("bearerToken", token) })
        {
            _document.AddComponent(name, scheme);
            _document.Security.Add(new() { [new(name, _document)] = [] });
        }
    }

    private OpenApiOperation OperationOf(ListedRoute listed)
    {
        var route = listed.Route;
        var responses = new OpenApiResponses();
        foreach (var reply in route.Replies)
        {
            responses[$"{reply.Status}"] = ResponseOf(reply);
            if (reply.HasETag)
            {
                responses["304"] = new OpenApiResponse { Description = "The answer is still that of the ETag." };
            }
        }

        foreach (var status in RefusalsOf(listed))
        {
            responses[status] = new OpenApiResponseReference(Refusals[status].Name, _document);
        }

        return new()
        {
            OperationId = listed.Name,
            Tags = new HashSet<OpenApiTagReference>
            {
                new(Tags.Single(tag => tag.Features.Contains(listed.Feature)).Name, _document),
            },
            Summary = route.Summary,
            Description = $"{AdmissionOf(route)} {route.Details}".Trim(),
            Security = route.Scopes.Length == 0 ? [] : null,
            Parameters = [.. ParametersOf(listed)],
            RequestBody = route.Body is { } body
                ? new OpenApiRequestBody { Required = true, Content = ContentOf(body) }
                : null,
            Responses = responses,
        };
    }

    private OpenApiResponse ResponseOf(Reply reply)
    {
        var headers = new Dictionary<string, IOpenApiHeader>();
        if (reply.HasETag)
        {
            headers["ETag"] = new OpenApiHeader { Description = "For If-None-Match.", Schema = Text() };
        }

        if (reply.HasRetryAfter)
        {
            headers["Retry-After"] = new OpenApiHeader
            {
                Description = "In seconds.",
                Schema = new OpenApiSchema { Type = JsonSchemaType.Integer },
            };
        }

        return new()
        {
            Description = reply.Description,
            Headers = headers,
            Content = ContentOf(reply.Contents),
        };
    }

    private Dictionary<string, IOpenApiMediaType> ContentOf(params Content[] contents) =>
        contents.ToDictionary(
            content => content.MediaType,
            IOpenApiMediaType (content) =>
                new OpenApiMediaType { Schema = SchemaOf(content), Example = content.Example }
        );

    private IOpenApiSchema SchemaOf(Content content) =>
        content.Type switch
        {
            null => Text(content.MediaType.StartsWith("application/", StringComparison.Ordinal) ? "binary" : null),
            _ when content.Type == typeof(object) => new OpenApiSchema { Type = JsonSchemaType.Object },
            _ => new OpenApiSchemaReference(_schemas.Add(content.Type), _document),
        };
}
