using LoadForecast.Benchmarks.Models;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Baselines;
using LoadForecast.Core.Series;
using LoadForecast.Testing.DemandResponse;

namespace LoadForecast.Benchmarks.DemandResponse;

/// <summary>The baselines' errors on events that never took place.</summary>
internal static class PlaceboTables
{
    private static readonly string[] Columns =
    [
        "Home's bias",
        "Home's relative RMSE",
        "Portfolio's bias",
        "Portfolio's relative RMSE",
    ];

    /// <returns>Whether the default's portfolio bias is within 2% at every time of day that is tried.</returns>
    public static bool Print(MeterLoad[] homes)
    {
        var evenings = Placebo.OrdinaryDays(homes, 17, 20).ToList();
        var usual = DayBaseline.By(DayRule.Default);

        // A control must not be in the portfolio, or the errors of its members would cancel.
        var halves = homes.Index().ToLookup(home => home.Index % 2, home => home.Item);
        Markdown.Table(
            $"Placebo: {homes.Length} homes from 17:00 to 20:00 on {evenings.Count} days",
            ["Baseline", .. Columns],
            [
                .. DayRule.Presets.Select(preset =>
                    Row($"`{preset.Key}`", Placebo.Run(homes, evenings, _ => DayBaseline.By(preset.Value)))
                ),
                Row($"`{ForecasterBaseline.Name}`", Placebo.Run(homes, evenings, _ => ForecasterBaseline.Of)),
                Row(
                    $"`{ControlGroup.Name}`, half of the homes",
                    Placebo.Run([.. halves[0]], evenings, period =>
                        new ControlGroup(halves[1], period, DayRule.Default).BaselineOf
                    )
                ),
                Row($"`{DayRule.DefaultName}`, the same half", Placebo.Run([.. halves[0]], evenings, _ => usual)),
            ]
        );

        var times = ((int[])[5, 8, 11, 14, 17, 20])
            .Select(hour =>
                (Hour: hour, Result: Placebo.Run(homes, Placebo.OrdinaryDays(homes, hour, hour + 3), _ => usual))
            )
            .ToList();
        Markdown.Table(
            $"Placebo: `{DayRule.DefaultName}` for three hours",
            ["From", .. Columns],
            times.Select(each => Row($"{each.Hour:00}:00", each.Result))
        );
        return times.TrueForAll(each => Math.Abs(each.Result.Portfolio.Bias) <= 0.02);
    }

    /// <summary>Net load sums to little, so its errors are given in kW for each home, and not as shares.</summary>
    /// <returns>Whether the default's bias is within 0.05 kW at noon and in the evening.</returns>
    public static bool PrintNet(MeterLoad[] metered)
    {
        var homes = Array.ConvertAll(metered, home => home.As(Quantity.Net));
        var halves = homes.Index().ToLookup(home => home.Index % 2, home => home.Item);
        List<Period>[] pretended =
        [
            [.. Placebo.OrdinaryDays(homes, 11, 14)],
            [.. Placebo.OrdinaryDays(homes, 17, 20)],
        ];
        PlaceboResult[] Run(MeterLoad[] some, Func<Period, BaselineMethod> method) =>
            Array.ConvertAll(pretended, periods => Placebo.Run(some, periods, method));

        var results = DayRule.Presets.ToDictionary(
            preset => preset.Key,
            preset => Run(homes, _ => DayBaseline.By(preset.Value))
        );
        results[ForecasterBaseline.Name] = Run(homes, _ => ForecasterBaseline.Of);
        results[ControlGroup.Name] = Run([.. halves[0]], period =>
            new ControlGroup(halves[1], period, DayRule.Default).BaselineOf
        );
        static object[] Cells(PlaceboResult result) => [$"{result.BiasKwh:+0.00;−0.00;0.00}", $"{result.RmseKwh:0.00}"];

        Markdown.Table(
            $"Placebo on net load: {homes.Length} solar homes on {pretended[0].Count} days, in kW for each home",
            ["Baseline", "11:00 to 14:00: bias", "RMSE", "17:00 to 20:00: bias", "RMSE"],
            results.Select(each => (object[])[$"`{each.Key}`", .. each.Value.SelectMany(Cells)])
        );
        return results[DayRule.DefaultName].All(result => Math.Abs(result.BiasKwh) <= 0.05);
    }

    /// <summary>Heated homes on winter days without an event, to which preheating is added.</summary>
    /// <returns>Whether the default's bias is within 3% in the morning and in the evening.</returns>
    public static bool PrintPreheated(MeterLoad[] homes)
    {
        var winter = new Period(homes[0].Events[0].Start, homes[0].Events[^1].End + (21 * UnixTime.Day));
        double BiasOf(DayRule rule, int fromHour)
        {
            var days = Placebo
                .OrdinaryDays(homes, fromHour, fromHour + 4)
                .Where(day => winter.SecondsWithin(day.Start, day.End) > 0);
            return Placebo
                .Run(homes, days, _ =>
                    (load, intervals) => DayBaseline.Of(Placebo.Preheated(load, intervals.Start), intervals, rule)
                )
                .Portfolio.Bias;
        }

        var biases = DayRule.Presets.ToDictionary(
            preset => preset.Key,
            preset => (double[])[BiasOf(preset.Value, 6), BiasOf(preset.Value, 16)]
        );
        Markdown.Table(
            "Placebo with half as much load again in the two hours before",
            ["Baseline", "Bias, 06:00 to 10:00", "Bias, 16:00 to 20:00"],
            biases.Select(each => (object[])[$"`{each.Key}`", .. each.Value.Select(bias => $"{bias:+0.0%;−0.0%}")])
        );
        return biases[DayRule.DefaultName].All(bias => Math.Abs(bias) <= 0.03);
    }

    private static object[] Row(string name, PlaceboResult result) =>
        [
            name,
            $"{result.Meter.Bias:+0.0%;−0.0%}",
            $"{result.Meter.RelativeRmse:0%}",
            $"{result.Portfolio.Bias:+0.0%;−0.0%}",
            $"{result.Portfolio.RelativeRmse:0.0%}",
        ];
}
