namespace LoadForecast.Core.LongTerm;

/// <summary>The normal temperature of each hour of the year: for each hour of the day, a mean and two yearly waves.</summary>
internal static class ClimateNormal
{
    private const int Harmonics = 2;

    /// <summary>Over whole years the waves are orthogonal, so least squares is a projection on each in turn.</summary>
    /// <param name="celsius">By the hour, for whole days that make up whole years.</param>
    /// <returns>In °C, for the same hours.</returns>
    public static double[] Of(double[] celsius, int years)
    {
        var days = celsius.Length / 24;
        var normal = new double[celsius.Length];
        void AddProjection(double[] wave)
        {
            var squares = wave.Sum(value => value * value);
            for (var hour = 0; hour < 24; hour++)
            {
                var size = wave.Select((value, day) => value * celsius[(24 * day) + hour]).Sum() / squares;
                for (var day = 0; day < days; day++)
                {
                    normal[(24 * day) + hour] += size * wave[day];
                }
            }
        }

        AddProjection([.. Enumerable.Repeat(1.0, days)]);
        for (var harmonic = 1; harmonic <= Harmonics; harmonic++)
        {
            var anglePerDay = 2 * Math.PI * harmonic * years / days;
            AddProjection([.. Enumerable.Range(0, days).Select(day => Math.Sin(anglePerDay * day))]);
            AddProjection([.. Enumerable.Range(0, days).Select(day => Math.Cos(anglePerDay * day))]);
        }

        return normal;
    }
}
