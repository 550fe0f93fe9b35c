using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.KnownInputs;

/// <summary>
/// Chooses a meter's inputs one at a time, for as long as one lowers the error on days that were held out.
/// </summary>
internal static class InputSelection
{
    /// <summary>Over a year, so that a closure is learnt from the last one.</summary>
    public const int HistoryDays = 400;

    /// <summary>An input must be known for so many hours that were read.</summary>
    public const int FewestHours = 14 * 24;

    /// <summary>The saving must be this many times its standard error.</summary>
    private const double LeastEvidence = 1.5;

    private const double LeastGain = 0.002;
    private const int UsualHours = 28 * 24;

    /// <returns>A verdict on each input, in order of name.</returns>
    public static InputEffect[] Of(LoadWindow window)
    {
        var all = window.History.Inputs.Take(Inputs.MostNames).Select(input => new Candidate(input, window)).ToList();
        var left = all.FindAll(input => input.ReadHours.Length >= FewestHours);
        var verdicts = all.ToDictionary(
            input => input.Name,
            input => new InputEffect(
                input.Name,
                left.Contains(input) ? InputVerdict.NoGain : InputVerdict.TooLittleKnown
            )
        );

        // A calendar of closures is short by nature, and acts as days off from its first row.
        if (verdicts.ContainsKey(Inputs.Closed))
        {
            verdicts[Inputs.Closed] = new InputEffect(Inputs.Closed, InputVerdict.NoGain);
        }

        foreach (var effect in left.Count > 0 ? Choose(left, window) : [])
        {
            verdicts[effect.Name] = effect;
        }

        return [.. all.Select(input => verdicts[input.Name])];
    }

    private static IEnumerable<InputEffect> Choose(List<Candidate> candidates, LoadWindow window)
    {
        var regression = new InputRegression(
            window,
            [.. candidates.SelectMany(input => input.ReadHours).Distinct().Order()]
        );
        var columns = candidates.ToDictionary(input => input, input => regression.ColumnsOf(input.Terms, input.Values));
        List<(Candidate Input, double Gain)> chosen = [];
        var fit = regression.Fit([]);
        while (true)
        {
            double[][] kept = [.. chosen.SelectMany(each => columns[each.Input])];
            var trials =
                from input in candidates.Except(chosen.Select(each => each.Input))
                let tried = regression.Fit([.. kept, .. columns[input]])
                let saving = regression.Compare(fit.Errors, tried.Errors)
                where saving is { Gain: >= LeastGain, Evidence: >= LeastEvidence }
                orderby saving.Gain descending
                select (Input: input, Fit: tried, saving.Gain);
            if (trials.ToList() is not [var best, ..])
            {
                return chosen.Zip(fit.Coefficients.Chunk(InputTerms.Count), (each, coefficients) =>
                    each.Input.Used(coefficients, each.Gain)
                );
            }

            chosen.Add((best.Input, best.Gain));
            fit = best.Fit;
        }
    }

    private sealed class Candidate
    {
        private readonly LoadWindow _window;

        public Candidate(MeterInput input, LoadWindow window)
        {
            _window = window;
            Name = input.Name;
            Values = Array.ConvertAll(window.Times[..window.Length], start => InputValue.Of(input, start));
            if (Name == Inputs.Closed)
            {
                Values = Array.ConvertAll(Values, value => double.IsNaN(value.Now) ? default : value);
            }

            ReadHours =
            [
                .. Enumerable
                    .Range(0, window.Length)
                    .Where(hour => window.IsRead(hour) && !double.IsNaN(Values[hour].Now)),
            ];
        }

        public string Name { get; }

        public InputValue[] Values { get; }

        /// <summary>The hours in which both it and the load are known.</summary>
        public int[] ReadHours { get; }

        public InputTerms Terms => field ??= InputTerms.Of(Name, Array.ConvertAll(ReadHours, hour => Values[hour].Now));

        public InputEffect Used(double[] coefficients, double gain)
        {
            var effect = new InputEffect(Name, InputVerdict.Used)
            {
                Terms = Terms,
                Coefficients = coefficients,
                Gain = gain,
            };
            var recent = ReadHours
                .TakeLast(UsualHours)
                .ToLookup(hour => _window.Hours[hour].Slot, hour => effect.KwhAt(Values[hour], _window.Hours[hour]));

            // Premises are taken to be open unless they are said to be closed.
            double UsualAt(int slot) => Name == Inputs.Closed ? 0 : recent[slot].DefaultIfEmpty().Average();
            double[] usual = [.. Enumerable.Range(0, LocalHour.Slots).Select(UsualAt)];
            var variance = recent.SelectMany(slot => slot, (slot, kwh) => Math.Pow(kwh - usual[slot.Key], 2)).Average();
            return effect with { UsualKwh = usual, DeviationKwh = Math.Sqrt(variance) };
        }
    }
}
