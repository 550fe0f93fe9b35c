using LoadForecast.Benchmarks.Models;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Prediction;

namespace LoadForecast.Benchmarks.DemandResponse;

/// <summary>
/// Scores the reduction method <c>auto</c> on each building with constants that were chosen on the others. The
/// candidates are drawn from wide ranges, and the constants that are served are not among them.
/// </summary>
internal static class CrossValidation
{
    private const int Candidates = 100;

    public static bool Print(MeterLoad[] buildings)
    {
        var random = new Random(1);
        var trials = Enumerable.Range(0, Candidates).Select(_ => Errors(buildings, Draw(random))).ToList();
        var heldOut = trials[0].Keys.Select(id => BestWithout(id, trials)[id]).ToList();
        var ratios = trials.Select(trial => Ratio(trial.Values)).Order().ToList();
        Markdown.Table(
            $"Campus, leaving out each of {heldOut.Count} buildings in turn",
            ["Constants", "MAPE over `historical-average`"],
            [
                ["Chosen on the other buildings", Ratio(heldOut)],
                ["The median candidate", ratios[Candidates / 2]],
                ["The worst candidate", ratios[^1]],
            ]
        );
        return Ratio(heldOut) <= 0.85;
    }

    private static Dictionary<string, Error> BestWithout(string id, List<Dictionary<string, Error>> trials) =>
        trials.MinBy(trial => trial.Where(building => building.Key != id).Sum(building => building.Value.Mape))!;

    private static double Ratio(IReadOnlyCollection<Error> errors) =>
        errors.Sum(error => error.Mape) / errors.Sum(error => error.YardstickMape);

    private static Dictionary<string, Error> Errors(MeterLoad[] buildings, BlendSettings settings)
    {
        var errors = new Dictionary<string, Error>();
        var events = ReductionBacktest.Run(buildings, [ReductionMethods.Auto], settings: settings);
        foreach (var building in events.GroupBy(predicted => predicted.MeterId))
        {
            if (ReductionBacktest.Score(building, method: 0) is { } score)
            {
                errors[building.Key] = new Error(score.Mape, YardstickMape: score.Mape / score.MapeRatio);
            }
        }

        return errors;
    }

    private static BlendSettings Draw(Random random)
    {
        double LogUniform(double least, double most) => least * Math.Pow(most / least, random.NextDouble());

        return new BlendSettings
        {
            LearningRate = LogUniform(0.01, 10),
            OtherStrategyWeight = LogUniform(0.01, 1),
            OldEventWeight = LogUniform(0.001, 1),
            DistanceRate = LogUniform(0.5, 100),
            FadeHours = LogUniform(0.25, 12),
            LatestFadeHours = LogUniform(0.1, 6),
            ShortMemoryDays = LogUniform(2, 60),
            LongMemoryDays = LogUniform(60, 1000),
            LeastLasting = random.NextDouble(),
            Tolerance = LogUniform(0.01, 1),
        };
    }

    private sealed record Error(double Mape, double YardstickMape);
}
