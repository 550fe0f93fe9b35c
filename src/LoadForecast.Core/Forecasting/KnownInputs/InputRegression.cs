using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting.KnownInputs;

/// <summary>
/// A ridge regression of a meter's load on some inputs, the weather and the weekday. Each hour is compared only with
/// the same hour of like days in the same four weeks (fixed effects), so that an input gets no credit for the daily
/// shape or the season.
/// </summary>
internal sealed class InputRegression
{
    private const int Folds = 5;
    private const int DaysHeldOutTogether = 3;
    private const int PeriodHours = 28 * 24;
    private const double HalfLifeHours = 45 * 24;

    /// <summary>What an hour counts for however old it is, so that a yearly closure is still learnt.</summary>
    private const double OldHourWeight = 0.05;

    private const double Ridge = 0.5;

    /// <summary>Hours of one day err alike, so this share of each day's mean is taken off (a random effect).</summary>
    private const double DayShare = 0.6;

    /// <summary>The temperature acts along a line that bends here, in °C.</summary>
    private static readonly double[] Knots = [-40, 10, 18];

    private readonly LoadWindow _window;
    private readonly int[] _hours;
    private readonly int[][] _cells;
    private readonly int[][] _days;
    private readonly double[] _weights;
    private readonly double[] _load;
    private readonly double[][] _controls;

    /// <param name="hours">The indices in the window of the hours to learn from.</param>
    public InputRegression(LoadWindow window, int[] hours)
    {
        int[][] RowsBy<TKey>(Func<int, TKey> keyOf) =>
            [.. Enumerable.Range(0, hours.Length).GroupBy(row => keyOf(hours[row])).Select(same => same.ToArray())];

        _window = window;
        _hours = hours;
        _cells = RowsBy(hour => ((window.Length - 1 - hour) / PeriodHours, window.Hours[hour].Slot));
        _days = RowsBy(hour => window.Hours[hour].Day);
        _weights = Array.ConvertAll(hours, hour =>
            OldHourWeight + Math.Pow(0.5, (window.Length - hour) / HalfLifeHours)
        );
        _load = Centred(Array.ConvertAll(hours, hour => window.Kwh[hour]));
        _controls = [.. ControlsOf(window).Select(valueAt => Centred([.. hours.Select(valueAt)]))];
    }

    /// <summary>An input's terms, a column for each.</summary>
    /// <param name="values">For each hour of the window.</param>
    public double[][] ColumnsOf(InputTerms terms, InputValue[] values)
    {
        double[][] columns = [.. Enumerable.Range(0, InputTerms.Count).Select(_ => new double[_hours.Length])];
        Span<double> row = stackalloc double[InputTerms.Count];
        foreach (var (at, hour) in _hours.Index())
        {
            terms.Write(values[hour], _window.Hours[hour].Hour, row);
            for (var term = 0; term < row.Length; term++)
            {
                columns[term][at] = double.IsNaN(values[hour].Now) ? double.NaN : row[term];
            }
        }

        return Array.ConvertAll(columns, Centred);
    }

    /// <returns>The columns' coefficients, and each hour's error when its day was held out.</returns>
    public (double[] Coefficients, double[] Errors) Fit(double[][] inputColumns)
    {
        double[][] columns = [.. inputColumns, .. _controls];
        var rowsOfFold = Enumerable
            .Range(0, _hours.Length)
            .ToLookup(row => _window.Hours[_hours[row]].Day / DaysHeldOutTogether % Folds);
        var folds = rowsOfFold.Select(rows => (Rows: rows, Equations: EquationsOf([.. rows], columns))).ToList();
        double[] SolveWithout(NormalEquations? heldOut)
        {
            var sum = new NormalEquations(columns.Length);
            folds.FindAll(fold => fold.Equations != heldOut).ForEach(fold => sum.Add(fold.Equations));
            return sum.Solve(Ridge);
        }

        double[] errors = [.. _load];
        foreach (var (rows, equations) in folds)
        {
            foreach (var (column, coefficient) in columns.Zip(SolveWithout(equations)))
            {
                foreach (var row in rows)
                {
                    errors[row] -= coefficient * column[row];
                }
            }
        }

        return (SolveWithout(null)[..inputColumns.Length], errors);
    }

    /// <summary>How much smaller some errors are than others.</summary>
    /// <returns>The share of the squared error that is saved, and that saving over its standard error by day.</returns>
    public (double Gain, double Evidence) Compare(double[] before, double[] after)
    {
        var saved = Kernels.Dot(before, before) - Kernels.Dot(after, after);
        var chance = _days.Sum(rows => Math.Pow(rows.Sum(row => after[row] * (before[row] - after[row])), 2));
        return saved > 0 ? (saved / Kernels.Dot(before, before), saved / (2 * Math.Sqrt(chance))) : (0, 0);
    }

    /// <summary>What else moves the load, and must not be credited to an input. Each gives its value in an hour.</summary>
    private static IEnumerable<Func<int, double>> ControlsOf(LoadWindow window)
    {
        var lastDayCelsius = MovingAverage.Trailing(window.TemperatureC, memory: 24);
        foreach (var knot in Knots)
        {
            yield return hour => Math.Max(0, window.TemperatureC[hour] - knot);
            yield return hour => Math.Max(0, lastDayCelsius[hour] - knot);
        }

        yield return hour => window.Darkness[hour];
        foreach (var weekday in Enumerable.Range(0, 7))
        {
            yield return hour => window.Hours[hour].Weekday == weekday ? 1 : 0;
        }
    }

    private NormalEquations EquationsOf(int[] rows, double[][] columns)
    {
        var width = columns.Length + 1;
        var table = new double[rows.Length * width];
        foreach (var (place, column) in columns.Append(_load).Index())
        {
            for (var at = 0; at < rows.Length; at++)
            {
                table[(at * width) + place] = column[rows[at]];
            }
        }

        return NormalEquations.Of(table, Array.ConvertAll(rows, row => _weights[row]), columns.Length);
    }

    /// <summary>
    /// Takes the fixed effects and the day's share off a column, in place. A value that is not known becomes 0.
    /// </summary>
    private double[] Centred(double[] column)
    {
        foreach (var cell in _cells)
        {
            var mean = cell.Select(row => column[row]).Where(double.IsFinite).DefaultIfEmpty().Average();
            Array.ForEach(cell, row => column[row] = double.IsNaN(column[row]) ? 0 : column[row] - mean);
        }

        foreach (var day in _days)
        {
            var mean = day.Average(row => column[row]);
            Array.ForEach(day, row => column[row] -= DayShare * mean);
        }

        return column;
    }
}
