namespace LoadForecast.Core.LongTerm;

/// <summary>
/// Connections like one meter. They share its mean load under each weather, while their departures from it are
/// independent, and so grow only with the root of their number.
/// </summary>
internal sealed class MeterPattern : IAddition
{
    private readonly float[][] _drawn;
    private readonly float[][] _typical;

    /// <summary>By the hour of the day. Load is skewed, so its mean lies above the typical.</summary>
    private readonly double[] _meanAboveTypical = new double[24];

    public MeterPattern(Simulator meter, Action<double[]>? changeWeather)
    {
        _drawn = meter.Run(changeWeather: changeWeather).NetKw;
        _typical = meter.Run(changeWeather: changeWeather, withErrors: false).NetKw;
        var share = 24.0 / _drawn.Length / _drawn[0].Length;
        foreach (var (drawn, typical) in _drawn.Zip(_typical))
        {
            for (var hour = 0; hour < drawn.Length; hour++)
            {
                _meanAboveTypical[hour % 24] += share * (drawn[hour] - typical[hour]);
            }
        }
    }

    public void AddTo(float[] netKw, int path, double count)
    {
        // Another draw of the same weather, since a group's errors and a meter's are replayed from the same weeks.
        var draw = (path + 1) % Simulation.DrawsPerWeather;
        var drawn = _drawn[(Simulation.WeatherOf(path) * Simulation.DrawsPerWeather) + draw];
        var scatter = Math.Sqrt(count);
        for (var hour = 0; hour < Math.Min(netKw.Length, drawn.Length); hour++)
        {
            var mean = _typical[path][hour] + _meanAboveTypical[hour % 24];
            netKw[hour] += (float)((count * mean) + (scatter * (drawn[hour] - mean)));
        }
    }
}
