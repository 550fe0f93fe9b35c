using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Access;

/// <summary>Keys, grants and the audit log.</summary>
internal static class AccessRoutes
{
    public static readonly Route GetCaller = new("What the caller may do")
    {
        Details = "An app can use it to offer only what will not be refused.",
        Scopes = Enum.GetValues<Scope>(),
        Audience = Audience.Everyone,
        Replies = [Reply.Ok<Wire.CallerInfo>()],
    };

    public static readonly Route CreateKey = new Route("Create a key")
    {
        Scopes = [Scope.Admin],
        Body = Content.Json<Wire.NewKey>(),
        Replies = [Reply.Created<Wire.CreatedKey>()],
    }.Lenient();

    public static readonly Route ListKeys = new Route("List keys")
    {
        Scopes = [Scope.Admin],
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.KeyInfo>()],
    }.Lenient();

    public static readonly Route RevokeKey = new Route("Revoke a key")
    {
        Details = "Other instances may accept it for five seconds more.",
        Scopes = [Scope.Admin],
        Replies = [Reply.Done],
    }.Lenient();

    public static readonly Route ListGrants = new("List grants, in order of id")
    {
        Scopes = [Scope.Admin],
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.Grant>()],
    };

    public static readonly Route GetGrant = new("What a token's subject may see")
    {
        Scopes = [Scope.Admin],
        Replies = [Reply.Ok<Wire.Grant>()],
    };

    public static readonly Route PutGrant = new("Limit a token's subject to groups, meters or programmes")
    {
        Details =
            "The id is the token's oid, or else its sub. The grant replaces any that it had. Where the token's "
            + "own claims limit it too, it sees only what both allow.",
        Scopes = [Scope.Admin],
        Body = Content.Json<Wire.NewGrant>(),
        Replies = [Reply.Ok<Wire.Grant>()],
    };

    public static readonly Route DeleteGrant = new("Delete a grant")
    {
        Details = "Unless the setting TokenNeedsLimit is on, a token without claims then sees the whole fleet.",
        Scopes = [Scope.Admin],
        Replies = [Reply.Done],
    };

    public static readonly Route ListAudit = new Route("List changes, newest first")
    {
        Scopes = [Scope.Admin],
        Parameters = Paging.Parameters,
        Replies = [Reply.Page<Wire.AuditEntry>()],
    }.Lenient();
}
