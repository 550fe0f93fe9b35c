using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>Sums a <see cref="Simulation"/> up by month and season. Every peak is that of a whole path.</summary>
internal static class Outlooks
{
    /// <summary>A season with less to come is nearly over, so the next is the coming one.</summary>
    private const int ComingSeasonDays = 90;

    /// <param name="simulation">It reaches to <see cref="LocalMonth.EndOf"/>.</param>
    /// <param name="quantity">Of the energy. Peaks are of net load.</param>
    public static Outlook Of(Simulation simulation, int months, Quantity quantity, GroupInfo? rated)
    {
        // One month more shows whether the last ends its season.
        var calendar = LocalMonth.From(simulation.History, months + 1, rated);
        List<OutlookSeason> seasons = [];
        var first = 0;
        for (var next = 1; next <= months; next++)
        {
            if (calendar[next].Season != calendar[first].Season)
            {
                seasons.Add(SeasonOf(simulation, calendar[first..next]));
                first = next;
            }
        }

        return new Outlook
        {
            Origin = DateTimeOffset.FromUnixTimeSeconds(simulation.Origin),
            Months = [.. calendar.Take(months).Select(month => MonthOf(simulation, month, quantity))],
            Seasons = seasons,
            Notes = CodedNote.Of(simulation.Notes),
        };
    }

    /// <summary>Its first months alone.</summary>
    public static Outlook Take(this Outlook outlook, int months) =>
        new()
        {
            Origin = outlook.Origin,
            Months = [.. outlook.Months.Take(months)],
            Seasons = [.. outlook.Seasons.Where(season => season.End <= outlook.Months[months - 1].End)],
            Notes = outlook.Notes,
        };

    /// <param name="name">Null for either season.</param>
    public static OutlookSeason? ComingSeason(this Outlook outlook, string? name) =>
        outlook.Seasons.FirstOrDefault(season =>
            season.Name == (name ?? season.Name) && (season.End - season.Start).TotalDays >= ComingSeasonDays
        );

    private static OutlookMonth MonthOf(Simulation simulation, LocalMonth month, Quantity quantity)
    {
        var isPresent = month.Start <= simulation.Origin;
        var read = simulation.History.Since(month.Start);
        var readKwh = isPresent ? FilledSum(read.As(quantity).Kwh.ToArray()) : 0;
        var readPeak = read.As(Quantity.Net)
            .Kwh.ToArray()
            .Where(double.IsFinite)
            .DefaultIfEmpty(double.NegativeInfinity)
            .Max();
        var ahead = simulation.Kwh(quantity, month.Hours.Start.Value, month.Hours.End.Value);
        var energy = ForecastPeriod.OfSample(month.Start, seconds: 0, ahead).Kwh.Shifted(readKwh);
        return new OutlookMonth
        {
            Start = DateTimeOffset.FromUnixTimeSeconds(month.Start),
            End = DateTimeOffset.FromUnixTimeSeconds(month.End),
            MeanKwh = Rounded(energy.Mean),
            P10Kwh = Rounded(energy.Lower),
            P50Kwh = Rounded(energy.Median),
            P90Kwh = Rounded(energy.Upper),
            ReadKwh = isPresent ? Rounded(readKwh) : null,
            PeakKw = QuantilesOf(simulation.NetKw.Select(path => Math.Max(readPeak, month.PeakOn(path)))),
            CapacityKw = month.Rating.CapacityKw,
            Probability = RiskIn(simulation, [month]),
        };
    }

    private static OutlookSeason SeasonOf(Simulation simulation, LocalMonth[] months)
    {
        var peaks = QuantilesOf(simulation.NetKw.Select(path => (double)months.Max(month => month.PeakOn(path))));
        var spare = simulation
            .NetKw.Select(path => months.Min(month => month.Rating.CapacityKw - month.PeakOn(path)))
            .OfType<double>()
            .ToList();
        return new OutlookSeason
        {
            Name = months[0].Season,
            Start = DateTimeOffset.FromUnixTimeSeconds(Math.Max(simulation.Origin, months[0].Start)),
            End = DateTimeOffset.FromUnixTimeSeconds(months[^1].End),
            PeakKw = peaks,
            OneInTenPeakKw = peaks.P90,
            HeadroomKw = spare.Count > 0 ? QuantilesOf(spare).P10 : null,
            Probability = RiskIn(simulation, months),
        };
    }

    private static double? RiskIn(Simulation simulation, LocalMonth[] months) =>
        Array.Exists(months, month => month.Rating.IsRated())
            ? simulation.NetKw.Average(path => Array.Exists(months, month => month.IsOverloadedOn(path)) ? 1.0 : 0)
            : null;

    /// <summary>An hour that was not read counts as the mean of the others.</summary>
    private static double FilledSum(double[] kwh) => kwh.Length * kwh.Where(double.IsFinite).DefaultIfEmpty().Average();

    private static PeakQuantiles QuantilesOf(IEnumerable<double> kw)
    {
        var sample = Estimate.OfSample([.. kw.Order()]);
        return new PeakQuantiles
        {
            P10 = Rounded(sample.Lower),
            P50 = Rounded(sample.Median),
            P90 = Rounded(sample.Upper),
        };
    }

    private static double Rounded(double value) => Math.Round(value, 3);
}
