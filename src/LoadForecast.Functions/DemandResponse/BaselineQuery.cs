using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Api;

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

    /// <summary>Import or net load.</summary>
    public Quantity Quantity { get; init; }

    /// <summary>A preset that needs nothing from after the event's start, as it stands.</summary>
    public static BaselineQuery Ahead(string? name, Func<string, ApiException> refuse) =>
        Foreseeable.Contains(name ??= DayRule.DefaultName)
            ? new BaselineQuery(name, DayRule.Presets[name])
            : throw refuse(
                $"'baseline' must be {string.Join(" or ", Foreseeable)} here; the others are for settlement only."
            );

    public static BaselineQuery ForSettlement(ApiCall call)
    {
        var name = call.Text("baseline") ?? DayRule.DefaultName;
        var preset = PresetOf(name);
        var days = call.Number("days", 1, MostDays) ?? preset.Days;
        var otherDays = call.Number("otherDays", 1, MostDays) ?? preset.OtherDays;
        var rule = new DayRule
        {
            Days = days,
            Keep = call.Number("keep", 1, days) ?? Kept(days, preset.Keep, preset.Days),
            OtherDays = otherDays,
            OtherKeep = call.Number("otherKeep", 1, otherDays) ?? Kept(otherDays, preset.OtherKeep, preset.OtherDays),
            LookbackDays = call.Number("lookbackDays", 1, MostDays) ?? preset.LookbackDays,
            LowShare = call.Fraction("lowShare", 0, 1) ?? preset.LowShare,
            Adjustment = call.Choice<Adjustment>("adjustment") ?? preset.Adjustment,
            AdjustHours = call.Fraction("adjustHours", 0, 12) ?? preset.AdjustHours,
            AdjustGapHours = call.Fraction("adjustGapHours", 0, 12) ?? preset.AdjustGapHours,
            AdjustAfterHours = call.Fraction("adjustAfterHours", 0, 12) ?? preset.AdjustAfterHours,
            AdjustMin = call.Fraction("adjustMin", 0, 1) ?? preset.AdjustMin,
            AdjustMax = call.Fraction("adjustMax", 1, 100) ?? preset.AdjustMax,
        };
        return new BaselineQuery(name, rule).For(call.Choice<Quantity>("quantity"), ApiException.BadQuery);
    }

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
        string[] withoutPreset = [ForecasterBaseline.Name, ControlGroup.Name];
        if (withoutPreset.Contains(name))
        {
            return DayRule.Default;
        }

        return DayRule.Presets.GetValueOrDefault(name)
            ?? throw ApiException.BadParameter(
                "baseline",
                $"one of {string.Join(", ", DayRule.Presets.Keys.Concat(withoutPreset))}"
            );
    }
}
