namespace LoadForecast.Core.DemandResponse.Baselines;

internal enum Adjustment
{
    None,
    Ratio,
    Additive,

    /// <summary>
    /// A ratio, of which only so much is followed as has lasted into the event's hours on the baseline's own days.
    /// </summary>
    Fitted,

    /// <summary>The same for a difference in kW.</summary>
    FittedAdditive,
}

/// <summary>
/// An X-of-Y baseline: which earlier days are averaged, and how the result is adjusted to the event's own day.
/// </summary>
internal sealed record DayRule
{
    public const string DefaultName = "adaptive";

    /// <summary>
    /// A home's load is skewed, so a ratio that is held to narrow bounds loses more above than below. These are wide
    /// enough not to. The hours compared end well before the event, so that preheating does not reach them.
    /// </summary>
    public static DayRule Default { get; } =
        new()
        {
            OtherDays = 8,
            OtherKeep = 8,
            Adjustment = Adjustment.Fitted,
            AdjustGapHours = 4,
            AdjustMin = 0.5,
            AdjustMax = 2,
        };

    public static IReadOnlyDictionary<string, DayRule> Presets { get; } =
        new Dictionary<string, DayRule>
        {
            [DefaultName] = Default,
            ["10-of-10"] = new(),
            ["high-5-of-10"] = new()
            {
                Keep = 5,
                OtherDays = 5,
                OtherKeep = 3,
                AdjustHours = 2,
                AdjustGapHours = 2,
                AdjustAfterHours = 2,
                AdjustMin = 0.71,
                AdjustMax = 1.4,
            },
            ["high-4-of-5"] = new()
            {
                Days = 5,
                Keep = 4,
                OtherDays = 3,
                OtherKeep = 2,
                LowShare = 0.25,
                Adjustment = Adjustment.Additive,
            },
        };

    /// <summary>The latest ordinary working days that are considered, for an event on a working day.</summary>
    public int Days { get; init; } = 10;

    /// <summary>How many of them are averaged: those with the most load in the event's hours.</summary>
    public int Keep { get; init; } = 10;

    /// <summary><see cref="Days"/>, for weekends and holidays.</summary>
    public int OtherDays { get; init; } = 4;

    public int OtherKeep { get; init; } = 4;

    public int LookbackDays { get; init; } = 45;

    /// <summary>A day with less than this share of the considered days' mean is replaced by an earlier one.</summary>
    public double LowShare { get; init; }

    public Adjustment Adjustment { get; init; } = Adjustment.Ratio;

    /// <summary>The hours before the event that the adjustment compares.</summary>
    public double AdjustHours { get; init; } = 3;

    /// <summary>The hours between the event and those compared, on either side.</summary>
    public double AdjustGapHours { get; init; } = 1;

    /// <summary>
    /// The hours after the event that the adjustment compares. With any, the rule is for settlement only.
    /// </summary>
    public double AdjustAfterHours { get; init; }

    /// <summary>The least that a ratio may be.</summary>
    public double AdjustMin { get; init; } = 0.8;

    public double AdjustMax { get; init; } = 1.2;

    /// <summary>A fitted rule also corrects its days for the temperature.</summary>
    public bool IsFitted() => Adjustment is Adjustment.Fitted or Adjustment.FittedAdditive;

    /// <summary>Ratios and shares mean nothing where the load is near zero, so net load is adjusted in kW.</summary>
    public DayRule ForNetLoad() =>
        this with
        {
            LowShare = 0,
            Adjustment = Adjustment switch
            {
                Adjustment.Ratio => Adjustment.Additive,
                Adjustment.Fitted => Adjustment.FittedAdditive,
                _ => Adjustment,
            },
        };
}
