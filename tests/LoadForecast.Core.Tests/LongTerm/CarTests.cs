using LoadForecast.Core.LongTerm;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Tests.LongTerm;

/// <summary>Drawn cars against the two Norwegian sites that were left out of their fit, over eight weeks of a winter.</summary>
public class CarTests(ITestOutputHelper output)
{
    private const double ChargerKw = 7.2;
    private const int Hours = 8 * 168;
    private const int Draws = 400;

    /// <summary>Monday 2019-12-02T00:00:00Z.</summary>
    private const long First = 1_575_244_800;

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    [InlineData(50)]
    public void The_peak_for_each_car_is_near_that_of_real_ones(int count)
    {
        var real = RealCars();
        var cars = new Cars(
            LocalCalendar.For(new MeterInfo("m", TimeZone: "Europe/Oslo")).Hours(First, Hours),
            ChargerKw
        );
        double DrawnPeak(int path)
        {
            var kw = new float[Hours];
            cars.AddTo(kw, path, count);
            return kw.Max();
        }

        double RealPeak(int draw)
        {
            var some = new SeededRandom(draw).Permutation(real.Count)[..count];
            return Enumerable.Range(0, Hours).Max(hour => some.Sum(car => real[car][hour]));
        }

        var drawnKw = Enumerable.Range(0, Draws).Average(DrawnPeak) / count;
        var realKw = Enumerable.Range(0, Draws).Average(RealPeak) / count;

        output.WriteLine($"{count} of {real.Count} cars: drawn {drawnKw:F2} kW each, real {realKw:F2}");
        Assert.InRange(drawnKw / realKw, 0.9, 1.1);
    }

    /// <summary>The hourly kW of each car that charged both in the first two weeks or earlier, and in the last two or later.</summary>
    private static List<double[]> RealCars()
    {
        var folder = Repository.Shared("data/norway-cars");
        IEnumerable<string[]> Rows(string name) =>
            File.ReadLines(Path.Combine(folder, name)).Skip(1).Select(line => line.Split(','));
        static double HourOf(string time) => (DateTimeOffset.Parse(time, null).ToUnixTimeSeconds() - First) / 3600.0;
        static double[] Charged(IEnumerable<(double Start, double Kwh)> sessions)
        {
            var kw = new double[Hours];
            foreach (var (start, kwh) in sessions)
            {
                var end = start + (kwh / ChargerKw);
                for (var hour = Math.Max(0, (int)start); hour < Math.Min(end, Hours); hour++)
                {
                    kw[hour] = Math.Min(
                        ChargerKw,
                        kw[hour] + (ChargerKw * (Math.Min(end, hour + 1) - Math.Max(start, hour)))
                    );
                }
            }

            return kw;
        }

        var leftOut = Rows("meters.csv").Where(row => row[1] is "OSL_T" or "TRO_R").Select(row => row[0]).ToHashSet();
        return
        [
            .. Rows("sessions.csv")
                .Where(row => leftOut.Contains(row[0]))
                .GroupBy(row => row[0], row => (Start: HourOf(row[1]), Kwh: double.Parse(row[3], null)))
                .Where(car =>
                    car.Min(session => session.Start) < 2 * 168 && car.Max(session => session.Start) > 6 * 168
                )
                .Select(Charged),
        ];
    }
}
