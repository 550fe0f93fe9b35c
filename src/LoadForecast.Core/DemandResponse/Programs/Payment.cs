namespace LoadForecast.Core.DemandResponse.Programs;

/// <summary>One meter in one event of a programme.</summary>
/// <param name="Settlement">Null if it opted out.</param>
internal sealed record EventResult(string EventId, Period Period, MeterSettlement? Settlement)
{
    public bool IsOptedOut => Settlement is null;

    public bool IsMeasured => Settlement?.IsMeasured == true;

    /// <summary>To the six decimals that a settlement shows, so that anyone can work the amount out again.</summary>
    public decimal ReductionKwh => IsMeasured ? Math.Round((decimal)Settlement!.Total.ReductionKwh, 6) : 0;
}

/// <summary>What a meter has earned in one period. It is stored, so its names are fixed.</summary>
/// <param name="MeasuredKwh">The sum of its reductions, before any floor.</param>
/// <param name="ReductionKwh">The same after the floor.</param>
/// <param name="MeetsParticipation">If not, it earns nothing for the period's events.</param>
internal sealed record Payment(
    int Events,
    int OptOuts,
    int MeasuredEvents,
    decimal MeasuredKwh,
    decimal ReductionKwh,
    bool MeetsParticipation,
    bool IsProvisional,
    decimal Amount
)
{
    /// <summary>amount = round(rate × reduction + amount per event × events measured + the season's amount).</summary>
    /// <param name="earnsSeason">Whether the season's amount falls due to it in this period.</param>
    public static Payment Of(ProgramRules rules, IReadOnlyList<EventResult> results, bool earnsSeason = false)
    {
        var measured = results.Sum(result => result.ReductionKwh);
        var floored = rules.Floor switch
        {
            Floor.Event => results.Sum(result => Math.Max(0, result.ReductionKwh)),
            Floor.Period => Math.Max(0, measured),
            _ => measured,
        };

        var optOuts = results.Count(result => result.IsOptedOut);
        var meetsParticipation = TakesPart(rules, results.Count, optOuts);
        var measuredEvents = results.Count(result => result.IsMeasured);
        var forEvents = (rules.RatePerKwh * floored) + (rules.AmountPerEvent * measuredEvents);
        var earned = (meetsParticipation ? forEvents : 0) + (earnsSeason ? rules.AmountPerSeason : 0);
        return new Payment(
            results.Count,
            optOuts,
            measuredEvents,
            measured,
            floored,
            meetsParticipation,
            results.Any(result => result.Settlement?.IsProvisional == true),
            Math.Round(earned, rules.Decimals, MidpointRounding.AwayFromZero)
        );
    }

    /// <summary>A meter that was never called has taken part in all of its events.</summary>
    public static bool TakesPart(ProgramRules rules, int events, int optOuts) =>
        events - optOuts >= (rules.MinParticipation * events) - 1e-9;
}
