using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using NodaTime;

namespace LoadForecast.Core.Evaluation;

/// <summary>How one month of one meter's long-term forecast turned out.</summary>
/// <param name="MonthsAhead">From 1.</param>
/// <param name="PinballKwh">The mean over its hours, and over the 99 percentiles.</param>
/// <param name="Coverage">The share of its hours from p10 to p90.</param>
/// <param name="PeakKw">The forecast of its highest net load.</param>
internal sealed record ScoredMonth(
    int MonthsAhead,
    double PinballKwh,
    double Coverage,
    Estimate PeakKw,
    double ActualPeakKw
);

/// <summary>Forecasts months ahead from an origin in each month, with the readings and the weather cut there.</summary>
internal sealed class LongTermBacktest(MeterHistory[] fleet, GroupTree tree, int months, Quantity quantity)
{
    /// <summary>With fewer of its hours read, a month's peak may have been missed.</summary>
    private const double LeastReadShare = 0.9;

    /// <summary>The months of the forecasts so far that were read.</summary>
    public List<ScoredMonth> Scores { get; } = [];

    /// <summary>The first, and the same time of each month after it, that have readings on both sides.</summary>
    public long[] Origins(long from, long? to)
    {
        // A first origin at midnight on the meters' clock stays at midnight when the clocks change.
        var calendar = fleet[0].Calendar;
        var zone = calendar.At(from).Hour == 0 ? calendar.Zone : DateTimeZone.Utc;
        var start = fleet.Min(history => history.Start);
        var end = Math.Min(to ?? long.MaxValue, fleet.Max(history => history.Origin));
        var monthly = Enumerable.InfiniteSequence(0, 1).Select(turn => Months.After(from, turn, zone));
        return [.. monthly.TakeWhile(origin => origin < end).Where(origin => origin > start)];
    }

    /// <summary>Gives each forecast once it has been scored, meter by meter.</summary>
    public IEnumerable<Simulation> Run(long[] origins, Action<string>? report = null)
    {
        foreach (var whole in fleet)
        {
            foreach (var origin in origins.Where(origin => origin < whole.Origin))
            {
                report?.Invoke($"{whole.Meter.Id} from {UnixTime.Format(origin)}");
                var known = new LongTermFleet(fleet.Select(history => history.Before(origin)), tree);
                var past = whole.Before(origin);
                var end = Months.After(past.Origin, months, whole.Calendar.Zone);
                if (known.SimulatorOf(past, GroupTree.GroupOf(whole.Meter), end)?.Run() is { } simulation)
                {
                    Score(simulation, whole);
                    yield return simulation;
                }
            }
        }
    }

    private void Score(Simulation simulation, MeterHistory whole)
    {
        var actual = whole.As(quantity);
        var net = whole.As(Quantity.Net);
        var hours = simulation.Periods(quantity, Resolution.Hour);
        int HoursIn(int count) =>
            Months.HoursUntil(Months.After(simulation.Origin, count, whole.Calendar.Zone), simulation.Origin);
        double Pinball(ForecastPeriod hour) =>
            Enumerable
                .Range(1, 99)
                .Average(percent =>
                    OrderStatistics.Pinball(actual.At(hour.Start) - hour.Quantile(percent / 100.0), percent / 100.0)
                );

        for (var ahead = 1; ahead <= months; ahead++)
        {
            var span = HoursIn(ahead - 1)..HoursIn(ahead);
            var read = hours[span].FindAll(hour => !double.IsNaN(actual.At(hour.Start)));
            if (read.Count >= LeastReadShare * hours[span].Count)
            {
                Scores.Add(
                    new ScoredMonth(
                        ahead,
                        read.Average(Pinball),
                        read.Average(hour => hour.Kwh.Covers(actual.At(hour.Start)) ? 1.0 : 0),
                        Estimate.OfSample([.. simulation.NetKw.Select(path => (double)path[span].Max()).Order()]),
                        read.Max(hour => net.At(hour.Start))
                    )
                );
            }
        }
    }
}
