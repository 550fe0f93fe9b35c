using LoadForecast.Functions.Http;
using LoadForecast.Storage.Access;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>Predicting an event, planning it, calling it and settling it.</summary>
internal static class ResponseRoutes
{
    public static readonly TimeParameter Start = new("start", "The event's start.") { IsRequired = true };
    public static readonly TimeParameter End = new("end", "The event's end, at most 48 hours later.")
    {
        IsRequired = true,
    };
    public static readonly TextParameter Strategy = new(
        "strategy",
        "By default, past events of every strategy count alike."
    );
    public static readonly TimeParameter From = new("from", "Only events that end after this.");
    public static readonly TimeParameter To = new("to", "Only events that start before this.");
    public static readonly TextParameter OnlyMeter = new("meterId", "Only this one of the event's meters.");

    public static readonly TextParameter OfMeter = new(
        "meterId",
        "Only events that call this meter, by its id or through a group."
    );

    public static readonly TextParameter OfGroup = new(
        "group",
        "Only events that call this group or some of its meters."
    );

    public static readonly TextParameter OfProgram = new("program", "Only this programme's events.");

    public static readonly FlagParameter Unsettled = new(
        "unsettled",
        "Only events that have ended, and whose settlement is not yet final. It stays listed until the readings are 14 days past it."
    );

    private const string CallsExample =
        "start,end,strategy,meter_id\n2026-07-01T17:00:00Z,2026-07-01T18:00:00Z,thermostat,home-001\n";

    private const string SettlementExample = """
        level,meter_id,strategy,start,end,baseline_kwh,actual_kwh,reduction_kwh,provisional,baseline,baseline_days,control_meters,notes
        meter,home-001,thermostat,2026-07-01T17:00:00Z,2026-07-01T18:00:00Z,1.4,0.8,0.6,false,adaptive,2026-06-30,,
        total,,,2026-07-01T17:00:00Z,2026-07-01T18:00:00Z,1.4,0.8,0.6,false,adaptive,,,

        """;

    private static readonly Reply InProgress = new(
        202,
        "The event is large, and the queue is working on it. Send the same request again.",
        Content.Json<Wire.ReportProgress>()
    )
    {
        HasRetryAfter = true,
    };

    public static readonly Route GetReduction = new Route("Predict a meter's load in an event")
    {
        Details = "The event need not exist. Only readings from before the start are used.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [Start, End, Strategy, .. PredictionQuery.Parameters],
        Replies = [Reply.Ok<Wire.Reduction>()],
        Refusals = [422],
    }.Lenient();

    public static readonly Route CreateDispatchPlan = new Route("Plan whom to call")
    {
        Details =
            "Finds few meters, one strategy each, that reach the target in every interval at the confidence, "
            + "among up to 10,000 candidates. The plan is not stored: set createEvent, or send its event to POST "
            + "events.",
        Scopes = [Scope.Operate],
        Audience = Audience.Operators,
        Parameters = [BaselineQuery.QuantityParameter],
        Body = Content.Json<Wire.NewDispatchPlan>(),
        Replies = [Reply.Ok<Wire.DispatchPlan>()],
        Refusals = [404, 422],
    }.Lenient();

    public static readonly Route ListEvents = new Route("List events")
    {
        Details = "The latest start comes first. An event whose start has been amended keeps its place.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [From, To, OfMeter, OfGroup, OfProgram, Unsettled, .. Paging.Parameters],
        Replies = [Reply.Page<Wire.ResponseEvent>()],
    }.Lenient();

    public static readonly Route CreateEvent = new Route("Create an event")
    {
        Details = "It may lie in the past. It replaces an event with the same time, programme, meters and groups.",
        Scopes = [Scope.Operate],
        Audience = Audience.Operators,
        Body = Content.Json<Wire.NewEvent>(),
        Replies = [Reply.Created<Wire.ResponseEvent>()],
        Refusals = [404, 409, 422],
    }.Lenient();

    public static readonly Route GetEvent = new Route("An event")
    {
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Replies = [Reply.Ok<Wire.ResponseEvent>()],
    }.Lenient();

    public static readonly Route AmendEvent = new("Amend an event, end it early or cancel it")
    {
        Details = "It keeps its id and its opt-outs. No file replaces it afterwards.",
        Scopes = [Scope.Operate],
        Audience = Audience.Operators,
        Body = Content.Json<Wire.EventAmendment>(),
        Replies = [Reply.Ok<Wire.ResponseEvent>()],
        Refusals = [422],
    };

    public static readonly Route OptOut = new("Take meters out of an event")
    {
        Details = "The scope read is enough only for a caller that is limited to those meters, until the event ends.",
        Scopes = [Scope.Operate, Scope.Read],
        Audience = Audience.Everyone,
        Body = Content.Json<Wire.NewOptOuts>(),
        Replies = [Reply.Ok<Wire.ResponseEvent>()],
        Refusals = [409, 422],
    };

    public static readonly Route ListCalls = new("The meters that an event calls")
    {
        Details = "On Accept: text/csv, the whole list without those that have opted out.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = Paging.Parameters,
        Replies = [Reply.Ok<Wire.Page<Wire.EventCall>>(new Content(Content.Csv, Example: CallsExample))],
    };

    public static readonly Route DeleteEvent = new Route("Delete an event")
    {
        Details =
            "A key that is limited to groups takes out only its own meters and groups. No file that was sent "
            + "earlier brings the event back.",
        Scopes = [Scope.Operate],
        Audience = Audience.Operators,
        Replies = [Reply.Done],
    }.Lenient();

    public static readonly Route GetPrediction = new Route("An event's expected load and reduction")
    {
        Details = "Until the start it follows new readings. From then on it stays as it was last given.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [.. PredictionQuery.Parameters, OnlyMeter],
        Replies = [Reply.Ok<Wire.EventPrediction>(), InProgress],
        Refusals = [422],
    }.Lenient();

    public static readonly Route GetSettlement = new Route("An event's measured reduction")
    {
        Details =
            "It follows corrections of the readings. The parameters from days to adjustMax replace a preset's "
            + "numbers. CSV on Accept: text/csv, with a row for each meter and a last one for the total.",
        Scopes = [Scope.Read],
        Audience = Audience.Everyone,
        Parameters = [OnlyMeter, .. SettlementQuery.Parameters],
        Replies = [Reply.Ok<Wire.EventSettlement>(new Content(Content.Csv, Example: SettlementExample)), InProgress],
        Refusals = [422],
    }.Lenient();
}
