using System.Numerics.Tensors;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Baselines;

/// <summary>
/// Baselines from meters that were not called: a meter's mean on its ordinary days, times the ratio of its controls'
/// load in the event to theirs on those same days. Its controls are the meters whose hourly load over the last four
/// weeks is nearest to its own. Net load gets the controls' mean difference in place of their ratio.
/// </summary>
internal sealed class ControlGroup
{
    public const string Name = "control-group";
    public const int DefaultSize = 20;
    public const int ProfileDays = 28;

    private readonly Period _period;
    private readonly DayRule _rule;
    private readonly int _size;
    private readonly (MeterLoad Load, double[] Profile)[] _controls;

    /// <param name="others">
    /// Of these, meters that are called during the event or shortly before it are left out.
    /// </param>
    /// <param name="rule">Says how many ordinary days are averaged.</param>
    public ControlGroup(IEnumerable<MeterLoad> others, Period period, DayRule rule, int size = DefaultSize)
    {
        _period = period;
        _rule = rule;
        _size = size;
        var quiet = QuietPeriod(period);
        _controls =
        [
            .. others
                .Where(load => !load.IsCalled(quiet.Start, quiet.End) && load.Obstacle(period) is null)
                .Select(load => (load, Profile(load))),
        ];
    }

    /// <summary>
    /// The time in which a control must not be called: a rebound from an event shortly before would pass for ordinary
    /// load.
    /// </summary>
    public static Period QuietPeriod(Period period) => period with { Start = period.Start - (6 * UnixTime.Hour) };

    public Answer<Baseline> BaselineOf(MeterLoad load, Intervals intervals)
    {
        var own = DayBaseline.Of(
            load,
            intervals,
            _rule with
            {
                Keep = _rule.Days,
                OtherKeep = _rule.OtherDays,
                Adjustment = Adjustment.None,
            }
        );
        if (own.IsRefused)
        {
            return own;
        }

        var today = Baseline.Date(load.Calendar.At(intervals.Start).Day).DayNumber;
        var profile = Profile(load);
        var used = new List<string>();
        var isWaiting = false;
        var actual = new double[intervals.Count];
        var usual = new double[intervals.Count];
        foreach (
            var (control, _) in _controls
                .OrderBy(other => TensorPrimitives.Distance<double>(profile, other.Profile))
                .TakeWhile(_ => used.Count < _size)
        )
        {
            List<OrdinaryDay> days =
            [
                .. from date in own.Value.Days
                let kwh = DayBaseline.KwhIfOrdinary(control, intervals, today - date.DayNumber)
                where kwh is not null
                select new OrdinaryDay(today - date.DayNumber, date, kwh),
            ];
            if (2 * days.Count < own.Value.Days.Length || control.Meter.Id == load.Meter.Id)
            {
                continue;
            }

            if (control.Kwh(intervals) is var during && Array.Exists(during, double.IsNaN))
            {
                isWaiting |= control.Readings.Span[^1].End < intervals.End;
                continue;
            }

            TensorPrimitives.Add<double>(actual, during, actual);
            TensorPrimitives.Add<double>(usual, DayBaseline.Mean(days), usual);
            used.Add(control.Meter.Id);
        }

        if (used.Count == 0)
        {
            return new Note(
                isWaiting ? "controls-unread" : "no-controls",
                "No meter that was not called has readings both in the event and on this meter's ordinary days."
            );
        }

        Note[] few =
            used.Count < _size
                ? [new Note("few-controls", $"Only {used.Count} of the {_size} control meters were found.")]
                : [];
        double Scaled(double kwh, int i) => usual[i] > 0 ? kwh * actual[i] / usual[i] : kwh;
        double Shifted(double kwh, int i) => kwh + ((actual[i] - usual[i]) / used.Count);

        return new Baseline(
            [.. own.Value.Kwh.Select<double, double>(load.IsNet ? Shifted : Scaled)],
            own.Value.Days,
            [.. own.Value.Notes, .. few]
        )
        {
            Meters = [.. used],
            IsProvisional = isWaiting,
        };
    }

    /// <summary>
    /// The square root of the mean ordinary load in each hour of the day. The root keeps one large hour from deciding a
    /// match.
    /// </summary>
    private double[] Profile(MeterLoad load)
    {
        var hours = new Intervals(
            ((_period.Start / UnixTime.Hour) - (ProfileDays * 24)) * UnixTime.Hour,
            UnixTime.Hour,
            ProfileDays * 24
        );
        var kwh = load.Kwh(hours);
        var sums = new double[24];
        var counts = new int[24];
        for (var i = 0; i < kwh.Length; i++)
        {
            if (!double.IsNaN(kwh[i]) && !load.IsCalled(hours.StartOf(i), hours.StartOf(i + 1)))
            {
                sums[i % 24] = sums[i % 24] + kwh[i];
                counts[i % 24] = counts[i % 24] + 1;
            }
        }

        return [.. sums.Select((sum, hour) => Math.Sign(sum) * Math.Sqrt(Math.Abs(sum) / Math.Max(1, counts[hour])))];
    }
}
