using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.LongTerm;

/// <summary>
/// The years of ordinary load that a group would have had with its present members. An hour in which some were not
/// read is scaled up by their share of the usual load, and one in which most were not is unknown.
/// </summary>
/// <param name="origin">The group's, in Unix seconds.</param>
internal sealed class PastTotal(string group, long origin)
{
    private const int Hours = Simulator.HistoryDays * 24;

    private readonly long _start = origin - ((long)Hours * UnixTime.Hour);
    private readonly Flow _import = new();
    private readonly Flow _export = new();
    private readonly List<(GroupWeather Weather, MeterInfo Clock)> _surroundings = [];

    /// <summary>A member that has long been silent is left out.</summary>
    /// <param name="weight">How many meters it stands for.</param>
    public void Add(MeterHistory member, double weight = 1)
    {
        var past = member.Before(origin + (UnixTime.Hour / 2));
        var window = new LoadWindow(past, Simulator.HistoryDays);
        if (window.Observed == 0 || SilenceRule.Default.IsSilent(UtcHours.Of(past.Origin), UtcHours.Of(origin)))
        {
            return;
        }

        var first = (int)Math.Round((window.Times[0] - _start) / (double)UnixTime.Hour);
        _import.Add(window.Kwh, first, weight);
        if (!past.ExportKwh.IsEmpty)
        {
            var sent = past.ExportKwh[^window.Length..].ToArray();
            _export.Add([.. sent.Select((kwh, hour) => window.IsRead(hour) ? kwh : double.NaN)], first, weight);
        }

        _surroundings.Add(
            (member.Weather, new MeterInfo(group, TimeZone: member.Meter.TimeZone, Holidays: member.Meter.Holidays))
        );
    }

    /// <returns>With the weather and the calendar that most members have; null without any member.</returns>
    public MeterHistory? History()
    {
        if (_surroundings.Count == 0)
        {
            return null;
        }

        var (weather, clock) = _surroundings.CountBy(each => each).MaxBy(alike => alike.Value).Key;
        var importKwh = _import.Total();
        var exportKwh = Array.ConvertAll(_export.Total(), kwh => double.IsNaN(kwh) ? 0 : kwh);
        var first = Math.Max(0, Array.FindIndex(importKwh, double.IsFinite));
        var hours = MeterHistory.FromHours(clock, _start, new double[Hours]) with { Weather = weather };
        return hours
            .WithFlows(importKwh, exportKwh.AsSpan().ContainsAnyExcept(0) ? exportKwh : [])
            .Since(_start + ((long)first * UnixTime.Hour));
    }

    /// <summary>The sums of import or of export.</summary>
    private sealed class Flow
    {
        private readonly double[] _read = new double[Hours];
        private readonly double[] _usualOfRead = new double[Hours];
        private double _usualOfAll;

        public void Add(double[] kwh, int firstHour, double weight)
        {
            // A meter that only ever reads 0 still shows which hours were read.
            var usual = weight * Math.Max(1e-9, kwh.Where(double.IsFinite).Average());
            _usualOfAll += usual;
            for (var hour = Math.Max(0, firstHour); hour < Math.Min(Hours, firstHour + kwh.Length); hour++)
            {
                if (!double.IsNaN(kwh[hour - firstHour]))
                {
                    _read[hour] += weight * kwh[hour - firstHour];
                    _usualOfRead[hour] += usual;
                }
            }
        }

        public double[] Total() =>
            [
                .. _read.Zip(_usualOfRead, (sum, usual) =>
                    2 * usual > _usualOfAll ? sum * _usualOfAll / usual : double.NaN
                ),
            ];
    }
}
