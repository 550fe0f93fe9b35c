using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Network.Reconciliation;

/// <summary>
/// One group's forecast, and the factors that make what is in it agree. The mean blends the sum of the members' means
/// with a direct forecast of the total. The groups above it do the same in turn, and scale it by their own factors.
/// </summary>
internal sealed record ReconciledGroup(GroupForecast Group, GroupFactors Factors)
{
    private const double LeastFactor = 0.8;
    private const double MostFactor = 1.25;

    /// <summary>Assumed between the errors of members' export.</summary>
    private const double ExportCorrelation = 0.3;

    /// <summary>What takes the place of the members' sums, where head meters measure the group.</summary>
    private GroupSums? Measured { get; init; }

    /// <param name="sums">Of the group's own meters, and of the groups below it once those are reconciled.</param>
    /// <param name="earlier">The group's last forecast as it was served, if it has had one.</param>
    public static ReconciledGroup Of(
        string group,
        GroupSums sums,
        Weather weather,
        PooledModels? pooled = null,
        GroupForecast? earlier = null,
        int hours = Forecaster.MostHours
    )
    {
        if (MeasuredLoad.Of(sums, earlier, hours) is not { } load)
        {
            var summed = OfSums(group, ClockSums.OnOneClock(sums), weather, pooled, earlier, hours);
            var suspect = sums.Largest?.IsSumOfOthers(sums) == true ? sums.Largest.Id : null;
            return summed with { Group = summed.Group with { SuspectedHead = suspect } };
        }

        var (whole, factors) = OfSums(group, ClockSums.OnOneClock(load.Sums), weather, pooled, earlier, hours);
        var heads = sums.Heads!.Roster.Reporting;
        var measured = whole with
        {
            Members = sums.Roster.CountAt(factors.FirstHour) with { Heads = heads },
            Forecast = whole.Forecast! with { Notes = [.. load.Notes, .. whole.Forecast.Notes] },
            RemainderKwh = load.RemainderKwh(factors.FirstHour, hours),
            Past = load.Blend?.Noted(whole.Past) ?? whole.Past,
        };
        var ofHeads = (load.HeadFactors ?? factors) with { IsSealed = true, IsMeasured = true };
        return new ReconciledGroup(measured, ofHeads) { Measured = load.Sums };
    }

    /// <summary>With the group's own overrides, on top of its members'.</summary>
    public ReconciledGroup Overridden(Override[] overrides) =>
        this with
        {
            Group = Group with { Forecast = Group.Forecast?.Overridden(overrides, lead => Group.AdjustableKwh[lead]) },
        };

    /// <summary>A transferred group has the same forecast whichever parent feeds it, so no parent may scale it.</summary>
    public ReconciledGroup PlacedIn(GroupTree tree) =>
        tree.Find(Group.Id)?.Transfers is null
            ? this
            : this with
            {
                Group = Group with { AdjustableKwh = [] },
                Factors = Factors with { IsSealed = true },
            };

    /// <summary>Brings the sums that it was made from into line with it, for the group above.</summary>
    public void Settle(GroupSums sums)
    {
        sums.DropOwnMeters();
        if (Measured is not null)
        {
            sums.ReplaceBy(Measured);
        }

        sums.Reconcile(Factors);
        if (Group.Forecast?.Planned is { } planned)
        {
            sums.Planned.Replace(Factors.FirstHour, planned);
        }

        if (Factors.IsSealed)
        {
            sums.Seal();
        }
    }

    private static ReconciledGroup OfSums(
        string group,
        GroupSums sums,
        Weather weather,
        PooledModels? pooled,
        GroupForecast? earlier,
        int hours
    )
    {
        var clock = sums.Roster.ClockOf(group);
        if (sums.Roster.OriginHour() is not { } originHour)
        {
            var unread = new GroupForecast(clock, sums.Roster.CountAt(null), Forecast: null);
            return new ReconciledGroup(unread, new GroupFactors(0, []));
        }

        var origin = (originHour * UnixTime.Hour) + sums.Roster.Phase;
        var past = sums.OrdinaryLoadBefore(originHour);
        var total = MeterHistory.FromHours(
            clock.At(weather.PlaceOf(group) ?? sums.Roster.Place) with
            {
                Group = weather.SourceOf(group) ?? sums.Roster.WeatherSource,
            },
            origin - ((long)past.Length * UnixTime.Hour),
            past,
            weather
        );
        var members = sums.Roster.CountAt(originHour);
        var reporting = sums.Roster.Reporting;
        var regression = reporting >= GroupBlend.FewestMembers ? pooled?.TotalFor(group) : null;
        var direct = new DirectForecast(total, regression, hours);
        var issued = PastForecasts.Before(origin, earlier);
        var record = new TrackRecord(issued, originHour, past, sums, total.Calendar);
        var ahead = Enumerable.Range(0, hours).Select(lead => sums.At(originHour + lead)).ToArray();
        var blend = new GroupBlend(direct, record, ahead, reporting, areAllForecast: members.Missing == 0);

        var factors = new double[hours];
        var means = new double[hours];
        var adjustable = new double[hours];
        for (var lead = 0; lead < hours; lead++)
        {
            var hour = ahead[lead];

            // The direct forecast knows no inputs, so it has no say over the members that follow them.
            var informedKwh = sums.FollowingInputs[originHour + lead] / GroupSums.UnitsPerKwh;
            var informed = hour.Active > 0 ? Math.Min(1, informedKwh / hour.Active) : 0;
            factors[lead] = FactorToReach(double.Lerp(Target(blend, lead, hour), hour.Reconciled, informed), hour);
            means[lead] = Math.Max(0, hour.Reconciled + ((factors[lead] - 1) * hour.Adjustable));
            adjustable[lead] = factors[lead] * hour.Adjustable;
        }

        var export = ExportOf(sums, originHour, hours);
        var lastWeek = RecentLoad.Of(sums, originHour, past);
        var forecast = new MeterForecast(
            origin,
            ModelNames.Auto,
            [.. means.Select(blend.Around)],
            [.. NotesOn(members)]
        )
        {
            Export = export,
            Planned = sums
                .Planned.From(originHour, hours)
                ?.Zip(factors, (hour, factor) => hour.Reconciled(factor))
                .ToArray(),
            Correlation = HourCorrelation.Of(lastWeek.Kwh),
            Shapes = sums.Shapes.Total(withExport: export is not null),
        };
        return new ReconciledGroup(
            new GroupForecast(clock, members, forecast)
            {
                AdjustableKwh = adjustable,
                LastWeek = lastWeek,
                Past = issued.With(origin, members.Summed(), blend.Issue(TrackRecord.WeekBefore(originHour, sums))),
            },
            new GroupFactors(originHour, factors)
        );
    }

    /// <summary>
    /// The direct forecast is of every member, active or not, so that its history has no step where a meter was
    /// replaced. The active members take their proportion of the blend.
    /// </summary>
    private static double Target(GroupBlend blend, int lead, HourTotal hour) =>
        hour.Ordinary > 0 ? blend.MeanAt(lead) * hour.Active / hour.Ordinary : 0;

    /// <summary>The sum of the members' export. They share their clouds, but their own noise partly cancels.</summary>
    /// <returns>Null where none is expected.</returns>
    private static Estimate[]? ExportOf(GroupSums sums, long originHour, int hours)
    {
        var diversity = Math.Sqrt(ExportCorrelation + ((1 - ExportCorrelation) / Math.Max(1, sums.Roster.Reporting)));
        Estimate Narrowed(Estimate sum) => (sum.Shifted(-sum.Mean) * diversity).Shifted(sum.Mean).Ordered();

        var export = Enumerable.Range(0, hours).Select(lead => Narrowed(sums.ExportAt(originHour + lead))).ToArray();
        return Array.Exists(export, hour => hour.Mean > 0) ? export : null;
    }

    private static double FactorToReach(double targetKwh, HourTotal hour) =>
        hour.Adjustable > 0
            ? Math.Clamp(1 + ((targetKwh - hour.Reconciled) / hour.Adjustable), LeastFactor, MostFactor)
            : 1;

    private static IEnumerable<Note> NotesOn(MemberCounts members)
    {
        if (members.Late + members.Missing > 0)
        {
            yield return new Note(
                "members-filled",
                $"Of {members.Total} members, {members.Late} are late and {members.Missing} missing; "
                    + "their forecasts or usual load stand in."
            );
        }

        if (members.Silent > 0)
        {
            yield return new Note(
                "members-silent",
                $"Of {members.Total} members, {members.Silent} have long been silent, "
                    + "and are left out of the total until they report again."
            );
        }
    }
}
