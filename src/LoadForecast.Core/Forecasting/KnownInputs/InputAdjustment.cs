using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.KnownInputs;

/// <summary>
/// Takes the inputs' effects off the load that the models see, and puts them back on what the models forecast. So every
/// model can use inputs, and none has to know of them.
/// </summary>
/// <param name="effects">Null for a meter without inputs.</param>
internal sealed class InputAdjustment(InputEffect[]? effects)
{
    /// <summary>The factor on the interval where an input's effect could not be learnt.</summary>
    private const double UnlearntStretch = 1.15;

    /// <summary>An effect varies from one time to the next by this share of itself.</summary>
    private const double EffectDeviation = 0.3;

    private const int WeekHours = 7 * 24;

    private readonly InputEffect[] _used = Array.FindAll(effects ?? [], effect => effect.Verdict == InputVerdict.Used);

    /// <summary>The load as it would have been with each input at its reference.</summary>
    /// <param name="days">The days of readings that are wanted.</param>
    public MeterHistory Remove(MeterHistory load, int days)
    {
        if (_used.Length == 0)
        {
            return load;
        }

        var recent = load.Since(load.Origin - ((long)days * UnixTime.Day));
        var local = recent.Calendar.Hours(recent.Start, recent.Kwh.Length);
        var kwh = recent.Kwh.ToArray();
        foreach (var effect in _used)
        {
            for (var hour = 0; hour < kwh.Length; hour++)
            {
                kwh[hour] -= effect.KwhAt(
                    ValueOf(effect, recent, recent.Start + ((long)hour * UnixTime.Hour)),
                    local[hour]
                );
            }
        }

        return recent.WithKwh(Array.ConvertAll(kwh, value => Math.Max(0, value)));
    }

    /// <summary>Puts the effects on a forecast of the hours that follow a window.</summary>
    public Estimate[] Restore(Estimate[] hours, LoadWindow window)
    {
        if (effects is null)
        {
            return hours;
        }

        var stretch = Unlearnt().Any() ? UnlearntStretch : 1;
        var parts = Parts(window, hours.Length);
        Estimate Restored(Estimate hour, int lead)
        {
            var unknown = _used.Where(effect => IsMissing(effect, window, lead));
            var effectKwh = parts.Values.Sum(kwh => kwh[lead]);

            // A large effect is measured well, so it at most doubles the variance.
            var ofEffect = Math.Min(EffectDeviation * Math.Abs(effectKwh), hour.Deviation);
            var deviation = Math.Sqrt(
                (ofEffect * ofEffect) + unknown.Sum(effect => effect.DeviationKwh * effect.DeviationKwh)
            );
            var moved = hour.Stretched(stretch, stretch).Shifted(effectKwh).WithNoise(deviation);
            return Estimate.FromInterval(moved.Mean, moved.Lower, moved.Median, moved.Upper).Ordered();
        }

        return [.. hours.Select(Restored)];
    }

    /// <summary>Each used input's effect on the hours that follow a window, in kWh.</summary>
    public Dictionary<string, double[]> Parts(LoadWindow window, int hours) =>
        _used.ToDictionary(
            effect => effect.Name,
            effect => Enumerable.Range(window.Length, hours).Select(hour => KwhAt(effect, window, hour)).ToArray()
        );

    /// <summary>
    /// Whether an input is away from its reference in the last week of a window, or in the week after it.
    /// </summary>
    public bool AreActive(LoadWindow window)
    {
        if (effects is null)
        {
            return false;
        }

        var closed = Array.Find(window.History.Inputs, input => input.Name == Inputs.Closed);
        var first = Math.Max(0, window.Length - WeekHours);
        return Enumerable
            .Range(first, window.Times.Length - first)
            .Any(hour =>
                closed?.InHour(window.Times[hour]) > 0
                || Array.Exists(_used, effect => KwhAt(effect, window, hour) != 0)
            );
    }

    public IEnumerable<Note> Notes(LoadWindow window, int hours)
    {
        foreach (var effect in _used)
        {
            if (Enumerable.Range(0, hours).Count(lead => IsMissing(effect, window, lead)) is > 0 and var missing)
            {
                yield return new Note(
                    "input-missing",
                    $"The input '{effect.Name}' is not known for {missing} of the {hours} hours. "
                        + "They get its usual effect, and a wider interval."
                );
            }
        }

        foreach (var effect in Unlearnt())
        {
            yield return new Note(
                "input-short-history",
                $"The input '{effect.Name}' is known for fewer than {InputSelection.FewestHours} hours that were read. "
                    + "It is not used yet, and the interval is wider."
            );
        }
    }

    private static InputValue ValueOf(InputEffect effect, MeterHistory history, long start) =>
        InputValue.Of(Array.Find(history.Inputs, input => input.Name == effect.Name), start);

    private static double KwhAt(InputEffect effect, LoadWindow window, int hour) =>
        effect.KwhAt(ValueOf(effect, window.History, window.Times[hour]), window.Hours[hour]);

    private static bool IsMissing(InputEffect effect, LoadWindow window, int lead) =>
        double.IsNaN(ValueOf(effect, window.History, window.Times[window.Length + lead]).Now);

    private IEnumerable<InputEffect> Unlearnt() =>
        (effects ?? []).Where(effect => effect.Verdict == InputVerdict.TooLittleKnown);
}
