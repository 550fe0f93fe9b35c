using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;

namespace LoadForecast.Functions.DemandResponse;

/// <summary>The baseline that a request asks for.</summary>
/// <param name="Rule">A preset's numbers, with those that the request gives in their place.</param>
internal sealed record BaselineQuery(string Name, DayRule Rule)
{
    private const int MostDays = 120;

    private static readonly string[] Foreseeable =
    [
        .. DayRule.Presets.Where(preset => preset.Value.AdjustAfterHours == 0).Select(preset => preset.Key),
    ];

    private static readonly string[] WithoutPreset = [ForecasterBaseline.Name, ControlGroup.Name];

    public static readonly ChoiceParameter<Quantity> QuantityParameter = new(
        "quantity",
        "With net load, export counts as a reduction, and baselines are adjusted in kW and not by a ratio."
    )
    {
        Choices = [Quantity.Import, Quantity.Net],
        Default = Quantity.Import,
    };

    public static readonly TextParameter AheadParameter = new(
        "baseline",
        "The baseline that the reduction is measured from."
    )
    {
        Choices = Foreseeable,
        Default = DayRule.DefaultName,
    };

    private static readonly TextParameter Settled = new(
        "baseline",
        "What the meters would have used without the event. An event of a programme has the programme's by default."
    )
    {
        Choices = [.. DayRule.Presets.Keys, .. WithoutPreset],
        Default = DayRule.DefaultName,
    };

    private static readonly WholeParameter Days = new(
        "days",
        "The latest ordinary working days that are considered.",
        1,
        MostDays
    );
    private static readonly WholeParameter Keep = new(
        "keep",
        "How many of them are averaged: those with the most load in the event's hours.",
        1,
        MostDays
    );
    private static readonly WholeParameter OtherDays = new(
        "otherDays",
        "As days, for weekends and holidays.",
        1,
        MostDays
    );
    private static readonly WholeParameter OtherKeep = new(
        "otherKeep",
        "As keep, for weekends and holidays.",
        1,
        MostDays
    );
    private static readonly WholeParameter LookbackDays = new(
        "lookbackDays",
        "How far back days are looked for.",
        1,
        MostDays
    );
    private static readonly NumberParameter LowShare = new(
        "lowShare",
        "A day with less than this share of the days' mean is replaced.",
        0,
        1
    );
    private static readonly ChoiceParameter<Adjustment> Adjust = new("adjustment", "The same-day adjustment.");
    private static readonly NumberParameter AdjustHours = new(
        "adjustHours",
        "The hours before the event that it compares.",
        0,
        12
    );
    private static readonly NumberParameter AdjustGapHours = new(
        "adjustGapHours",
        "The hours between those and the event.",
        0,
        12
    );
    private static readonly NumberParameter AdjustAfterHours = new(
        "adjustAfterHours",
        "The hours after the event that it compares.",
        0,
        12
    );
    private static readonly NumberParameter AdjustMin = new("adjustMin", "The least ratio.", 0, 1);
    private static readonly NumberParameter AdjustMax = new("adjustMax", "The greatest ratio.", 1, 100);

    public static Parameter[] SettlementParameters { get; } =
    [
        Settled,
        QuantityParameter,
        Days,
        Keep,
        OtherDays,
        OtherKeep,
        LookbackDays,
        LowShare,
        Adjust,
        AdjustHours,
        AdjustGapHours,
        AdjustAfterHours,
        AdjustMin,
        AdjustMax,
    ];

    public static IReadOnlyList<string> Names => Settled.Choices;

    /// <summary>Import or net load.</summary>
    public Quantity Quantity { get; init; }

    /// <summary>A preset that needs nothing from after the event's start, as it stands.</summary>
    /// <param name="program">Its baseline is the default, if that is such a preset.</param>
    public static BaselineQuery Ahead(string? name, Func<string, ApiException> refuse, ProgramRules? program = null) =>
        Foreseeable.Contains(name ??= Array.Find(Foreseeable, each => each == program?.Baseline) ?? DayRule.DefaultName)
            ? new BaselineQuery(name, DayRule.Presets[name])
            : throw refuse(
                $"'baseline' must be {string.Join(" or ", Foreseeable)} here; the others are for settlement only."
            );

    public static BaselineQuery Of(ProgramRules? program)
    {
        var name = program?.Baseline ?? DayRule.DefaultName;
        return new BaselineQuery(name, PresetOf(name)).For(program?.Quantity, ApiException.BadQuery);
    }

    public static Quantity? QuantityOf(ApiRequest call, ProgramRules? program) =>
        (QuantityParameter with { Default = program?.Quantity }).In(call);

    public static BaselineQuery ForSettlement(ApiRequest call, ProgramRules? program)
    {
        var name = call.TextOf(Settled.Name) ?? program?.Baseline ?? DayRule.DefaultName;
        var preset = PresetOf(name);
        var days = Days.In(call) ?? preset.Days;
        var otherDays = OtherDays.In(call) ?? preset.OtherDays;
        var rule = new DayRule
        {
            Days = days,
            Keep = (Keep with { Most = days }).In(call) ?? Kept(days, preset.Keep, preset.Days),
            OtherDays = otherDays,
            OtherKeep = (OtherKeep with { Most = otherDays }).In(call)
                ?? Kept(otherDays, preset.OtherKeep, preset.OtherDays),
            LookbackDays = LookbackDays.In(call) ?? preset.LookbackDays,
            LowShare = LowShare.In(call) ?? preset.LowShare,
            Adjustment = Adjust.In(call) ?? preset.Adjustment,
            AdjustHours = AdjustHours.In(call) ?? preset.AdjustHours,
            AdjustGapHours = AdjustGapHours.In(call) ?? preset.AdjustGapHours,
            AdjustAfterHours = AdjustAfterHours.In(call) ?? preset.AdjustAfterHours,
            AdjustMin = AdjustMin.In(call) ?? preset.AdjustMin,
            AdjustMax = AdjustMax.In(call) ?? preset.AdjustMax,
        };
        return new BaselineQuery(name, rule).For(QuantityOf(call, program), ApiException.BadQuery);
    }

    public bool UsesWeather() => Rule.IsFitted() || Name == ForecasterBaseline.Name;

    public BaselineQuery For(Quantity? quantity, Func<string, ApiException> refuse) =>
        quantity switch
        {
            Quantity.Net => this with { Quantity = Quantity.Net, Rule = Rule.ForNetLoad() },
            Quantity.Export => throw refuse(
                "'quantity' must be import or net here. With net, export counts as a reduction."
            ),
            _ => this,
        };

    /// <summary>A preset that keeps all of its days goes on doing so when it is given more.</summary>
    private static int Kept(int days, int presetKeep, int presetDays) =>
        presetKeep == presetDays ? days : Math.Min(days, presetKeep);

    private static DayRule PresetOf(string name)
    {
        if (WithoutPreset.Contains(name))
        {
            return DayRule.Default;
        }

        return DayRule.Presets.GetValueOrDefault(name)
            ?? throw ApiException.BadParameter("baseline", $"one of {string.Join(", ", Settled.Choices)}");
    }
}
