using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Pairing;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Reconciliation;
using LoadForecast.Core.Series;
using LoadForecast.Core.Tests.Oracles;
using static LoadForecast.Core.Tests.GeneratedLoad;

namespace LoadForecast.Core.Tests.Models;

public class PairingTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Both_tests_match_lars_path_and_statsmodels_whether_or_not_the_meter_is_a_candidate(bool isCandidate)
    {
        var peers = new Oracle("pairing");
        var own = peers["own"];
        var others = peers.Get<double[][]>("candidates").Select((values, j) => ($"{j}", values[..^1]));
        var candidates = new Candidates([.. isCandidate ? others.Append(("me", own[..^1])) : others]);

        var (first, second, _) = candidates.Knots(
            candidates.Correlations(Candidates.Centre(own[1..]).Centred),
            isCandidate ? 6 : -1
        );
        var results = candidates.Test("me", own[1..], own[1..], own[..^1]);

        Oracle.AssertClose(peers["knots"][..2], [first, second], 1e-9);
        Assert.NotEqual(peers.Number("secondCorrelation"), second, 0.01);
        Assert.Equal(
            [$"{peers.Number("first")}", $"{peers.Number("grangerPartner")}"],
            results.Select(result => result.PartnerId)
        );
        Oracle.AssertClose(
            [peers.Number("statistic"), peers.Number("pValue")],
            [results[0].Statistic, results[0].PValue],
            1e-6
        );
        Oracle.AssertClose(
            [peers["granger"][0], 6 * peers["granger"][1]],
            [results[1].Statistic, results[1].PValue],
            1e-6
        );
        Oracle.AssertClose(
            peers["joint"],
            [results[1].Joint.Intercept, results[1].Joint.Own, results[1].Joint.Partner],
            1e-8
        );
    }

    [Theory]
    [InlineData("lasso-covariance")]
    [InlineData("lasso-granger")]
    [InlineData("var1-granger")]
    [InlineData("auto")]
    public void A_planted_partner_is_found_and_moves_the_first_hour(string model)
    {
        var leader = Noise(60 * 24, 99);
        var follower = Noise(60 * 24, 98)
            .Select((own, hour) => 8 + (0.3 * own) + (hour > 0 ? 0.8 * leader[hour - 1] : 0));
        leader[^1] = 3;
        MeterHistory[] fleet =
        [
            History([.. follower], new MeterInfo("follower")),
            History([.. leader.Select(value => 8 + value)], new MeterInfo("leader")),
            .. Fleet(8, 60),
        ];
        var forecaster = new FleetForecaster(new FitOptions(model), Weather.None, 2);

        var paired = forecaster.Forecast(fleet, PooledModels.None, 2).Meters[0];

        Assert.All(forecaster.Fits[0].Pairings, pairing =>
            Assert.Equal(("leader", true), (pairing.PartnerId, pairing.Significant))
        );
        Assert.Equal(8 + (0.8 * 3), paired.Hours[0].P50, 0.8);
        Assert.Equal(8, Forecaster.Forecast(forecaster.Fits[0], fleet[0], hours: 1).Hours[0].P50, 0.8);
        Assert.Null(Forecaster.DeviationBefore(forecaster.Fits[1], fleet[1].Before(Day(59)), Day(60)));
    }

    [Fact]
    public void A_meter_tested_alone_gets_the_partners_that_it_gets_with_all_and_the_others_are_left_as_they_are()
    {
        (MeterHistory History, FittedMeter Fit)[] cohort =
        [
            .. Fleet(6, 30)
                .Select(history => (history, MeterFitter.Fit(history, PooledModels.None, new FitOptions("lasso")))),
        ];

        var (all, one) = (CohortPairing.Pair(cohort), CohortPairing.Pair(cohort, place => place == 4));

        Assert.Equal(2, one[4].Pairings.Length);
        Assert.Equal(all[4].Pairings, one[4].Pairings);
        Assert.Same(cohort[3].Fit, one[3]);
    }

    [Fact]
    public void Independent_meters_pair_no_more_often_than_the_level_allows()
    {
        // Both tests assume noise of one size at all hours, so it is added to the daily shape, not multiplied.
        static double[] Independent(int seed) =>
            [.. Home(30, seed, 0).Zip(Home(30, seed, 0.1), (shape, noisy) => shape + (noisy / shape))];

        var fits = Enumerable
            .Range(0, 6)
            .SelectMany(cohort =>
                Pair(Enumerable.Range(50 * cohort, 50).Select(i => History(Independent(i), new MeterInfo($"m{i}"))))
            )
            .ToArray();

        // 23 is the 98th percentile of a binomial with 300 trials at 0.05.
        Assert.InRange(fits.Count(fit => fit.Pairings[0].Significant), 1, 23);
        Assert.InRange(fits.Count(fit => fit.Pairings[1].Significant), 1, 23);
    }

    [Fact]
    public void Copies_constants_and_meters_of_other_times_pair_without_fault_in_any_order()
    {
        MeterHistory[] cohort =
        [
            .. Fleet(4, 40),
            History(Home(40, 0), new MeterInfo("copy")),
            History([.. Enumerable.Repeat(1.0, 960)], new MeterInfo("constant")),
            History(Home(2, 7), new MeterInfo("new")),
            History(Home(38, 8), new MeterInfo("late")),
            MeterHistory.FromHours(new MeterInfo("old"), Day(-900), Home(40, 9)),
        ];

        var (fits, reversed) = (Pair(cohort), Pair(cohort.Reverse()));

        Assert.Equal([2, 2, 2, 2, 2, 2, 0, 2, 0], fits.Select(fit => fit.Pairings.Length));
        Assert.All(fits.SelectMany(fit => fit.Pairings), pairing =>
            Assert.True(double.IsFinite(pairing.Statistic + pairing.PValue + pairing.Coefficient))
        );
        Assert.Equal(fits.Select(fit => fit.ToBytes()), reversed.Reverse().Select(fit => fit.ToBytes()));
    }

    private static FittedMeter[] Pair(IEnumerable<MeterHistory> cohort) =>
        CohortPairing.Pair([
            .. cohort.Select(history => (history, MeterFitter.Fit(history, null, new FitOptions("lasso")))),
        ]);
}
