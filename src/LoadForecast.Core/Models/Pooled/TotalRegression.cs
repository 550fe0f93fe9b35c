using LoadForecast.Core.Models.Regression;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>
/// A <see cref="SeasonalRegression"/> of the summed load of a group's sampled meters. It is fitted with the pooled
/// models, on the year of readings that they load anyway, so no group's forecast has to load any.
/// </summary>
/// <param name="Group">Null for all the sampled meters.</param>
/// <param name="End">Of the readings that it was fitted on, in Unix seconds.</param>
/// <param name="RecentKwh">The sum's mean over its last two weeks.</param>
internal sealed record TotalRegression(string? Group, long End, double RecentKwh, SeasonalRegression Model)
{
    /// <summary>Fewer add up to little more than noise, and would show one household's habits.</summary>
    private const int FewestMeters = 10;

    /// <summary>With less, a group's own recent weeks know as much.</summary>
    private const int FewestHours = 84 * 24;

    private const int RecentHours = 14 * 24;

    /// <summary>One for all the sampled meters, and one for each group that has enough of them.</summary>
    public static TotalRegression[] Of(PooledSample sample)
    {
        var groups = sample
            .Windows.GroupBy(window => window.History.Meter.Group)
            .Where(group => group.Key is not null && group.Count() < sample.Windows.Count);
        var ofGroups = groups.Select(group => Fit(group.Key, [.. group]));
        return [.. ofGroups.Prepend(Fit(null, [.. sample.Windows])).OfType<TotalRegression>()];
    }

    /// <summary>The model at the size of a group's total. Its target is relative, so only the scale differs.</summary>
    /// <returns>Null for a total that is all zeros.</returns>
    public IQuantileModel? For(LoadWindow total)
    {
        var hoursSince = (int)Math.Clamp((total.History.Origin - End) / UnixTime.Hour, 0, total.Length);
        var end = Math.Min(total.Length, Math.Max(RecentHours, total.Length - hoursSince));
        var size = total.Mean(end - RecentHours, end) / RecentKwh;
        return size > 0 ? (Model with { ScaleKwh = size * Model.ScaleKwh }).For(total) : null;
    }

    private static TotalRegression? Fit(string? group, LoadWindow[] members)
    {
        if (members.Length < FewestMeters)
        {
            return null;
        }

        var total = new LoadWindow(Sum(members).WithoutTrailingGap(), PooledSample.Days);
        var recentKwh = total.Mean(total.Length - RecentHours, total.Length);
        if (
            total.Observed < FewestHours
            || !(recentKwh > 0)
            || SeasonalRegression.Fit(total, total.Length) is not { } model
        )
        {
            return null;
        }

        return new TotalRegression(group, total.History.Origin, recentKwh, model);
    }

    /// <summary>
    /// An hour at which some were not read is scaled up by their share of the usual load. One at which most were not
    /// is unknown.
    /// </summary>
    private static MeterHistory Sum(LoadWindow[] members)
    {
        const int Hours = PooledSample.Days * 24;
        var end = members.Select(member => member.History.Origin).Order().ElementAt(members.Length / 2);
        var start = end - ((long)Hours * UnixTime.Hour);
        var read = new double[Hours];
        var usualOfRead = new double[Hours];
        var usualOfAll = 0.0;
        foreach (var member in members)
        {
            var usual = member.Mean(0, member.Length);
            usualOfAll += usual;
            for (var i = 0; i < member.Length; i++)
            {
                var hour = (member.Times[i] - start) / UnixTime.Hour;
                if (hour is >= 0 and < Hours && member.IsRead(i))
                {
                    read[hour] += member.Kwh[i];
                    usualOfRead[hour] += usual;
                }
            }
        }

        var kwh = read.Zip(usualOfRead, (sum, usual) => 2 * usual > usualOfAll ? sum * usualOfAll / usual : double.NaN);
        var commonest = members
            .Select(member => member.History)
            .GroupBy(history => (history.Weather, history.Calendar))
            .MaxBy(alike => alike.Count())!;
        return commonest.First().WithLoad(start, [.. kwh]);
    }
}
