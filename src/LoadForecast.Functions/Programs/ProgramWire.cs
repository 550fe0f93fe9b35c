using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Core.Series;
using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Programs;
using NodaTime;
using Riok.Mapperly.Abstractions;
using Period = LoadForecast.Core.DemandResponse.Period;

namespace LoadForecast.Functions.Programs;

/// <summary>A programme's rules as the API takes and gives them. A body that breaks a rule ends its request with a 400.</summary>
[Mapper]
[UseStaticMapper(typeof(ApiJson))]
internal static partial class ProgramWire
{
    private const decimal MostMoney = 1_000_000_000;
    private const int MostCalls = 1000;

    public static ProgramRules RulesOf(Wire.ResponseProgram body)
    {
        var usual = new ProgramRules { Strategy = CallRules.DefaultStrategy };
        var rules = new ProgramRules
        {
            Strategy = CallRules.Name("strategy", body.Strategy ?? usual.Strategy),
            Baseline = body.Baseline ?? usual.Baseline,
            Quantity = Choice("quantity", body.Quantity, Quantity.Import, Quantity.Net),
            RatePerKwh = Money("ratePerKwh", body.RatePerKwh),
            AmountPerEvent = Money("amountPerEvent", body.AmountPerEvent),
            AmountPerSeason = Money("amountPerSeason", body.AmountPerSeason),
            Currency = body.Currency,
            Decimals = body.Decimals ?? usual.Decimals,
            Floor = Choice("floor", body.Floor, Floor.Period, Floor.Event, Floor.None),
            MinParticipation = body.MinParticipation ?? 0,
            TimeZone = body.TimeZone ?? usual.TimeZone,
            FromHour = body.FromHour ?? usual.FromHour,
            ToHour = body.ToHour ?? usual.ToHour,
            MaxEventHours = body.MaxEventHours,
            MaxEventsPerWeek = body.MaxEventsPerWeek,
            MaxEventsPerSeason = body.MaxEventsPerSeason,
            Season = (body.SeasonStart ?? body.SeasonEnd) is null
                ? null
                : PeriodOf(body.SeasonStart, body.SeasonEnd, "'seasonStart' and 'seasonEnd'"),
        };
        return ProblemOf(rules) is { } problem ? throw ApiException.BadBody(problem) : rules;
    }

    public static Period PeriodOf(DateTimeOffset? from, DateTimeOffset? to, string names) =>
        (from?.ToUnixTimeSeconds(), to?.ToUnixTimeSeconds())
            is (>= TimeParameter.First and long start, < TimeParameter.Last and long end)
        && start < end
            ? new Period(start, end)
            : throw ApiException.BadBody($"{names} must both be times from 1970 to 2199, the second after the first.");

    public static partial Wire.ResponseProgram Of(ProgramRules rules, string id);

    public static Wire.SeasonReport Of(ProgramRecord program, SeasonReport report) =>
        new()
        {
            Program = program.Id,
            Currency = program.Rules.Currency,
            Events = report.Events,
            Meters = report.Meters,
            Calls = report.Calls,
            OptOuts = report.OptOuts,
            ReductionKwh = Figures.Rounded(report.ReductionKwh),
            LowKwh = Figures.Rounded(report.ReductionKwh - report.MarginKwh),
            HighKwh = Figures.Rounded(report.ReductionKwh + report.MarginKwh),
            MeanKw = Figures.Rounded(report.MeanKw),
            ReboundKwh = Figures.Rounded(report.ReboundKwh),
            Cost = report.Cost,
            CostPerKw =
                report.MeanKw > 1e-6 ? Math.Round(report.Cost / (decimal)report.MeanKw, program.Rules.Decimals) : null,
            PlaceboKwh = (double)report.PlaceboKwh,
            PlaceboCost = report.PlaceboCost,
        };

    [UserMapping]
    private static string NameOf(Quantity quantity) => WireNames.Of(quantity);

    [UserMapping]
    private static string NameOf(Floor floor) => WireNames.Of(floor);

    private static string? ProblemOf(ProgramRules rules) =>
        rules switch
        {
            _ when !BaselineQuery.Names.Contains(rules.Baseline) =>
                $"'baseline' must be one of {string.Join(", ", BaselineQuery.Names)}.",
            { Currency: { } code } when code.Length != 3 || !code.All(char.IsAsciiLetterUpper) =>
                "'currency' must be an ISO 4217 code, such as GBP.",
            { Decimals: < 0 or > 4 } => "'decimals' must be from 0 to 4.",
            { MinParticipation: < 0 or > 1 } => "'minParticipation' must be a share from 0 to 1.",
            _ when DateTimeZoneProviders.Tzdb.GetZoneOrNull(rules.TimeZone) is null =>
                "'timeZone' must be an IANA time zone, such as Europe/London.",
            { FromHour: < 0 or > 24 } or { ToHour: < 0 or > 24 } => "'fromHour' and 'toHour' must be from 0 to 24.",
            { MaxEventHours: <= 0 or > Period.MostHours } =>
                $"'maxEventHours' must be above 0, and at most {Period.MostHours}.",
            { MaxEventsPerWeek: < 1 or > MostCalls } or { MaxEventsPerSeason: < 1 or > MostCalls } =>
                $"'maxEventsPerWeek' and 'maxEventsPerSeason' must be from 1 to {MostCalls}.",
            { AmountPerSeason: > 0, Season: null } => "'amountPerSeason' needs 'seasonStart' and 'seasonEnd'.",
            _ => null,
        };

    private static decimal Money(string name, decimal? amount) =>
        amount is < 0 or > MostMoney
            ? throw ApiException.BadBody($"'{name}' must be from 0 to {MostMoney}.")
            : amount ?? 0;

    /// <param name="choices">The first is the default.</param>
    private static T Choice<T>(string name, string? text, params T[] choices)
        where T : struct, Enum =>
        (text is null ? choices[0] : WireNames.Parse<T>(text)) is { } choice && choices.Contains(choice)
            ? choice
            : throw ApiException.BadBody($"'{name}' must be one of {string.Join(", ", choices.Select(WireNames.Of))}.");
}
