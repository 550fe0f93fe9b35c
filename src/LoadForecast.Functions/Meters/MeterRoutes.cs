using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.Meters;

/// <summary>Meters, their attributes and their readings.</summary>
internal static class MeterRoutes
{
    public static readonly TextParameter Group = new("group", "Only this group's meters.");
    public static readonly TextParameter Prefix = new("prefix", "Only ids that begin with this.");
    public static readonly TextParameter Contains = new("contains", "Only ids that hold this text, in any case.");

    public static readonly ChoiceParameter<MeterCondition> Condition = new(
        "condition",
        "Only meters that are silent, that have a flag of data quality, or whose recent use is unusual."
    );

    public static readonly ChoiceParameter<MeterOrder> Sort = new(
        "sort",
        "By id; or first the longest silence, the largest live error, or the use that is furthest from its forecast."
    )
    {
        Default = MeterOrder.Id,
    };

    public static readonly TimeParameter From = new("from", "Included.");
    public static readonly TimeParameter To = new("to", "Excluded.");

    public static readonly TimeParameter DeleteFrom = new("from", "Readings are deleted only from this time, included.")
    {
        IsRequired = true,
    };

    public static readonly TimeParameter DeleteTo = new("to", "Readings are deleted only up to this time, excluded.")
    {
        IsRequired = true,
    };

    public static readonly Route ListMeters = new Route("List, search and sort meters")
    {
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [Group, Prefix, Contains, Condition, Sort, .. Paging.Parameters],
        Replies = [Reply.Page<Wire.Meter>()],
    }.Lenient();

    public static readonly Route GetMeterConditions = new("How many meters need attention")
    {
        Details = "Each count is the length of the list of meters with that condition.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [Group],
        Replies = [Reply.Ok<Wire.MeterConditions>()],
    };

    public static readonly Route GetMeter = new Route("A meter's attributes, data quality and live error")
    {
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Replies = [Reply.Ok<Wire.Meter>()],
    }.Lenient();

    public static readonly Route PutMeter = new Route("Set a meter's attributes")
    {
        Details =
            "Creates the meter if it is new, which a limited key cannot do. The meter is refitted. What is left "
            + "out stays as it is, and null clears it.",
        Scopes = [Scope.Operate],
        Body = Content.Json<Wire.MeterAttributes>(),
        Replies = [Reply.Ok<Wire.Meter>()],
    }.Lenient();

    public static readonly Route DeleteMeter = new Route("Erase a meter")
    {
        Details =
            "Erases its readings, model, forecast and attributes, and takes it out of events. No file that was "
            + "sent earlier brings it back, even where the answer is 404 because that file has not been read yet.",
        Scopes = [Scope.Admin],
        Replies = [Reply.Done],
    }.Lenient();

    public static readonly Route GetReadings = new Route("A meter's readings, at their own interval")
    {
        Details = "At most 732 days; by default the latest. CSV on Accept: text/csv.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [From, To],
        Replies = [Reply.Ok<Wire.MeterReadings>(new Content(Content.Csv))],
    }.Lenient();

    public static readonly Route DeleteReadings = new Route("Delete a meter's readings in a span")
    {
        Details =
            "Deletes the readings that start in the span, and the forecast follows. Only a file sent afterwards "
            + "brings them back.",
        Scopes = [Scope.Admin],
        Parameters = [DeleteFrom, DeleteTo],
        Replies = [Reply.Done],
    }.Lenient();
}
