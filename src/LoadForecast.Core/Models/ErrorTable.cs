using System.Runtime.InteropServices;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>Quantiles of a point model's out-of-sample errors in kWh, by band of lead time and local hour.</summary>
/// <param name="Offsets">
/// For each band, hour and <see cref="Estimate.Levels"/>, what is added to the point forecast.
/// </param>
internal sealed record ErrorTable(float[] Offsets)
{
    private const int FewestErrors = 30;

    /// <summary>For a model whose errors were too few to measure.</summary>
    public static ErrorTable Unmeasured { get; } = new([]);

    /// <summary>Measures a model, trained before <paramref name="start"/>, on the hours from there on.</summary>
    public static (ErrorTable Table, ValidationError[] Errors) Measure(
        string name,
        IPointModel model,
        LoadWindow window,
        int start
    )
    {
        var trials = Trials(model, window, start);
        var table = Of(name, trials, window);
        if (table.Offsets.Length == 0)
        {
            return (table, []);
        }

        (Estimate, double) PointOf(Trial trial, int band) =>
            (table.InBand(trial.Kwh, band, window.Hours[trial.Index]), window.Kwh[trial.Index]);

        var errors = Enumerable
            .Range(0, Holdout.Bands)
            .Where(band => trials[band].Count > 0)
            .Select(band => ValidationError.Of(name, band, trials[band].Select(trial => PointOf(trial, band))));
        return (table, [.. errors]);
    }

    /// <summary>The table of <see cref="Measure"/> alone.</summary>
    public static ErrorTable Of(string name, IPointModel model, LoadWindow window, int start) =>
        Of(name, Trials(model, window, start), window);

    public Estimate Around(double kwh, int lead, LocalHour hour) => InBand(kwh, Holdout.Band(lead), hour);

    /// <summary>The point model with these quantiles around it.</summary>
    public IQuantileModel Around(IPointModel model, LoadWindow window) => new Quantiles(this, model, window);

    private static ErrorTable Of(string name, List<Trial>[] trials, LoadWindow window)
    {
        if (trials[0].Count < FewestErrors / 2)
        {
            return Unmeasured;
        }

        var isNaive = ModelCatalogue.Find(name)?.IsNaive ?? false;
        var table = new ErrorTable(new float[Place(Holdout.Bands, hour: 0)]);
        for (var band = 0; band < Holdout.Bands; band++)
        {
            // A band with few errors borrows those of the nearest band before it.
            var source = trials[..(band + 1)].Last(points => points.Count >= FewestErrors / 2);
            table.Tabulate(band, source, window, isNaive);
        }

        return table;
    }

    private static int Place(int band, int hour) => ((band * 24) + hour) * Estimate.Levels.Length;

    /// <summary>By band: the next hour from every origin, a day from some, and a week from a few.</summary>
    private static List<Trial>[] Trials(IPointModel model, LoadWindow window, int start)
    {
        List<Trial>[] trials = [.. Enumerable.Range(0, Holdout.Bands).Select(_ => new List<Trial>())];
        Span<double> kwh = stackalloc double[LoadWindow.Horizon];
        for (var origin = Math.Max(1, start); origin < window.Length; origin++)
        {
            var hours = Math.Min(window.Length - origin, HoursToTry(origin - start));
            if (window.CountObserved(origin, origin + hours) == 0)
            {
                continue;
            }

            model.Predict(window, origin, kwh[..hours]);
            for (var lead = 0; lead < hours; lead++)
            {
                if (window.IsRead(origin + lead))
                {
                    trials[Holdout.Band(lead)].Add(new Trial(origin + lead, kwh[lead]));
                }
            }
        }

        return trials;
    }

    private static int HoursToTry(int turn)
    {
        if (turn % (11 * Holdout.Stride) == 0)
        {
            return LoadWindow.Horizon;
        }

        return turn % Holdout.Stride == 0 ? 24 : 1;
    }

    private Estimate InBand(double kwh, int band, LocalHour hour)
    {
        if (Offsets.Length == 0)
        {
            // The usual spread of a household's hour about a rough forecast of it.
            return Estimate.FromInterval(kwh, 0.35 * kwh, kwh, 2.2 * kwh).Ordered();
        }

        Span<double> quantiles = stackalloc double[Estimate.Levels.Length];
        for (var i = 0; i < quantiles.Length; i++)
        {
            quantiles[i] = kwh + Offsets[Place(band, hour.Hour) + i];
        }

        return Estimate.Of(kwh, quantiles).Ordered();
    }

    private void Tabulate(int band, List<Trial> trials, LoadWindow window, bool isNaive)
    {
        var byHour = new List<double>[24];
        for (var hour = 0; hour < 24; hour++)
        {
            byHour[hour] = new List<double>((trials.Count / 24) + 4);
        }

        var isTried = new bool[window.Length];
        foreach (var trial in trials)
        {
            byHour[window.Hours[trial.Index].Hour].Add(window.Kwh[trial.Index] - trial.Kwh);
            isTried[trial.Index] = true;
        }

        var distinctShare = (double)isTried.AsSpan().Count(true) / trials.Count;
        Span<double> ErrorsAt(int hour) => CollectionsMarshal.AsSpan(byHour[hour % 24]);
        for (var hour = 0; hour < 24; hour++)
        {
            SmallSort.Sort(ErrorsAt(hour));
        }

        for (var hour = 0; hour < 24; hour++)
        {
            // Neighbouring hours join in until there are enough errors of different hours.
            var sorted = ErrorsAt(hour);
            for (var reach = 1; reach < 12 && (sorted.Length * distinctShare) < FewestErrors; reach++)
            {
                sorted = SmallSort.Merge(sorted, SmallSort.Merge(ErrorsAt(hour + reach), ErrorsAt(hour + 24 - reach)));
            }

            for (var i = 0; i < Estimate.Levels.Length; i++)
            {
                var level = Estimate.Levels[i];
                var staysPut = sorted.IsEmpty || (isNaive && level == Estimate.MedianLevel);
                Offsets[Place(band, hour) + i] = staysPut ? 0 : (float)OrderStatistics.Quantile(sorted, level);
            }
        }
    }

    /// <summary>The point forecast of the window's hour at an index.</summary>
    private readonly record struct Trial(int Index, double Kwh);

    private sealed class Quantiles(ErrorTable table, IPointModel model, LoadWindow window) : IQuantileModel
    {
        public void Predict(int origin, int firstLead, Span<Estimate> hours)
        {
            Span<double> kwh = stackalloc double[firstLead + hours.Length];
            model.Predict(window, origin, kwh);
            for (var lead = firstLead; lead < kwh.Length; lead++)
            {
                hours[lead - firstLead] = table.Around(kwh[lead], lead, window.Hours[origin + lead]);
            }
        }
    }
}
