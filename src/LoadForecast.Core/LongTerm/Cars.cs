using System.Numerics.Tensors;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>
/// Electric cars that charge at home, at full power from the moment that they are plugged in. Each car is drawn with
/// habits of its own, and each of its sessions in turn, so that many cars seldom all charge at once. The constants were
/// fitted to the sessions of 124 Norwegian cars (Sørensen and others, 2024) by <c>fit-cars.py</c> in the tests.
/// </summary>
internal sealed class Cars : IAddition
{
    // A car's sessions a day and its mean kWh a session are log-normal. Those that charge often take less each time.
    private const double MedianSessionsADay = 0.40;
    private const double SessionsSpread = 0.79;
    private const double MedianSessionKwh = 14.0;
    private const double KwhSpread = 0.63;
    private const double Correlation = -0.57;

    /// <summary>Of the logarithm of one car's sessions.</summary>
    private const double SessionSpread = 0.55;

    private const double LargestBatteryKwh = 90;

    /// <summary>So many cars are drawn, each for a year. A path takes a run of them, from some week on.</summary>
    private const int Drawn = 512;

    /// <summary>More cars vary about their mean as so many do, times the root of their number.</summary>
    private const int LongestRun = Drawn / 2;

    private const int WeekHours = 7 * 24;
    private const int YearHours = 52 * WeekHours;

    // Of a thousand sessions, those that start in each local hour.
    private static readonly int[] WeekdayStarts =
    [
        19,
        11,
        8,
        4,
        3,
        2,
        4,
        8,
        14,
        15,
        16,
        20,
        28,
        34,
        61,
        92,
        118,
        94,
        78,
        84,
        94,
        86,
        68,
        40,
    ];
    private static readonly int[] WeekendStarts =
    [
        32,
        19,
        13,
        14,
        13,
        5,
        5,
        7,
        11,
        12,
        24,
        36,
        49,
        55,
        62,
        78,
        81,
        77,
        84,
        87,
        78,
        62,
        61,
        36,
    ];

    /// <summary>For each number of cars, the kW of the first so many, by the local hour from a Monday's midnight.</summary>
    private readonly float[][] _totals = new float[Drawn + 1][];

    /// <summary>One car's, by the hour of the week.</summary>
    private readonly double[] _meanKw = new double[WeekHours];

    /// <summary>Where each hour ahead lies in the cars' year.</summary>
    private readonly int[] _places;

    public Cars(LocalHour[] hours, double chargerKw)
    {
        var monday = hours[0].Day - ((hours[0].Day + 3) % 7);
        _places = Array.ConvertAll(hours, hour => (24 * (hour.Day - monday)) + hour.Hour);
        _totals[0] = new float[YearHours];
        for (var car = 0; car < Drawn; car++)
        {
            _totals[car + 1] = DrawYear(new SeededRandom(3, car), chargerKw);
            TensorPrimitives.Add(_totals[car + 1], _totals[car], _totals[car + 1]);
        }

        for (var hour = 0; hour < YearHours; hour++)
        {
            _meanKw[hour % WeekHours] += _totals[Drawn][hour] / (52.0 * Drawn);
        }
    }

    public void AddTo(float[] netKw, int path, double count)
    {
        var random = new SeededRandom(4, path);
        var first = random.Next(Drawn);
        var shift = WeekHours * random.Next(52);
        var run = (int)Math.Min(count, LongestRun);
        var scatter = run == 0 ? 0 : Math.Sqrt(count / run);

        // A run that passes the last car goes on from the first.
        var before = _totals[first];
        var through = _totals[Math.Min(Drawn, first + run)];
        var wrapped = _totals[Math.Max(0, first + run - Drawn)];
        for (var hour = 0; hour < netKw.Length; hour++)
        {
            var place = (_places[hour] + shift) % YearHours;
            var mean = _meanKw[place % WeekHours];
            var ofRun = through[place] - before[place] + wrapped[place];
            netKw[hour] += (float)Math.Max(0, (count * mean) + (scatter * (ofRun - (run * mean))));
        }
    }

    private static float[] DrawYear(SeededRandom random, double chargerKw)
    {
        var often = random.NextNormal();
        var much = (Correlation * often) + (Math.Sqrt(1 - (Correlation * Correlation)) * random.NextNormal());
        var sessionsADay = MedianSessionsADay * Math.Exp(SessionsSpread * often);
        var meanKwh = MedianSessionKwh * Math.Exp(KwhSpread * much);

        var kw = new float[YearHours];
        var busyUntil = 0.0;
        for (var day = 0; day < YearHours / 24; day++)
        {
            var sessions = (int)(sessionsADay + random.NextDouble());
            var starts = Enumerable
                .Range(0, sessions)
                .Select(_ => (24 * day) + StartHour(random, isWeekend: day % 7 >= 5));
            foreach (var plugged in starts.Order())
            {
                var kwh = meanKwh * Math.Exp(SessionSpread * (random.NextNormal() - (SessionSpread / 2)));
                var start = Math.Max(plugged, busyUntil);
                busyUntil = start + (Math.Min(kwh, LargestBatteryKwh) / chargerKw);
                for (var hour = (int)start; hour < Math.Min(busyUntil, YearHours); hour++)
                {
                    kw[hour] += (float)(chargerKw * (Math.Min(busyUntil, hour + 1) - Math.Max(start, hour)));
                }
            }
        }

        return kw;
    }

    private static double StartHour(SeededRandom random, bool isWeekend)
    {
        var starts = isWeekend ? WeekendStarts : WeekdayStarts;
        var left = random.Next(starts.Sum());
        var hour = 0;
        while (left >= starts[hour])
        {
            left -= starts[hour++];
        }

        return hour + random.NextDouble();
    }
}
