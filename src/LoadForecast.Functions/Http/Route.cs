using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Http;

/// <summary>
/// What one HTTP function takes and gives, and who may call it. The gate enforces it, and <c>openapi.json</c> is
/// generated from it. Each feature lists its routes in a class of its own, under the names of their functions.
/// </summary>
/// <param name="Summary">A few words, without a full stop.</param>
internal sealed record Route(string Summary)
{
    /// <summary>Whole sentences that follow the summary and the scopes.</summary>
    public string Details { get; init; } = "";

    /// <summary>Any one of these admits a caller. A route without scopes is open to all.</summary>
    public required Scope[] Scopes { get; init; }

    public Audience Audience { get; init; } = Audience.FleetOrGroups;

    /// <summary>Those of its query. A handler can read no other.</summary>
    public Parameter[] Parameters { get; init; } = [];

    public Content? Body { get; init; }

    /// <summary>Its answers of success.</summary>
    public required Reply[] Replies { get; init; }

    /// <summary>The statuses of refusals beyond those that follow from its path, scopes and body.</summary>
    public int[] Refusals { get; init; } = [];

    /// <summary>
    /// Only for the routes of the first two releases, whose callers may send parameters that were always ignored.
    /// </summary>
    public bool IsLenient { get; private init; }

    public Route Lenient() => this with { IsLenient = true };
}

/// <summary>Which limited callers a route serves.</summary>
[Flags]
internal enum Audience
{
    /// <summary>None: what it shows or changes spans groups.</summary>
    Fleet = 0,

    FleetOrGroups = 1,

    /// <summary>Those limited to programmes, such as aggregators.</summary>
    Programs = 2,

    /// <summary>Those limited to meters. It shows single meters and nothing else.</summary>
    Households = 4,

    Operators = FleetOrGroups | Programs,

    Everyone = Operators | Households,
}

/// <summary>A body of a request or an answer.</summary>
/// <param name="Type">The wire type of JSON; null for other content.</param>
internal sealed record Content(string MediaType, Type? Type = null, string? Example = null)
{
    public const string Csv = "text/csv";
    public const string File = "application/octet-stream";

    public static Content Json<T>() => new("application/json", typeof(T));
}

/// <param name="Contents">The forms in which it can be had.</param>
internal sealed record Reply(int Status, string Description, params Content[] Contents)
{
    public static Reply Done { get; } = new(204, "Done.");

    /// <summary>Whether it has an ETag, and so is a 304 to a caller that has it already.</summary>
    public bool HasETag { get; init; }

    public bool HasRetryAfter { get; init; }

    public static Reply Ok<T>(params Content[] others) => new(200, "The answer.", [Content.Json<T>(), .. others]);

    public static Reply Page<T>() => Ok<Wire.Page<T>>();

    public static Reply Created<T>() => new(201, "Created.", Content.Json<T>());

    public static Reply Accepted<T>() => new(202, "Accepted.", Content.Json<T>());
}
