using LoadForecast.Core.Models;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.DemandResponse.Prediction;

/// <summary>
/// Gives an event's prediction the load of the meter's forecast with events, so that the two are one estimate.
/// </summary>
internal static class ForecastPrediction
{
    private static readonly Note FromForecast = new(
        "from-forecast",
        "The load in each hour is that of the meter's forecast with events."
    );

    /// <summary>
    /// The prediction keeps its baseline, and its shape within each hour. It stays as it is where the forecast does not
    /// have all its hours whole, or has no response to the event.
    /// </summary>
    /// <param name="forecast">Reconciled, with what is planned still apart.</param>
    public static MeterPrediction Following(
        this MeterPrediction made,
        MeterForecast forecast,
        Period period,
        Quantity quantity
    )
    {
        var intervals = made.Intervals;
        var (first, startsLate) = Math.DivRem(period.Start - forecast.Origin, UnixTime.Hour);
        var (end, endsLate) = Math.DivRem(period.End - forecast.Origin, UnixTime.Hour);
        var isOnTheHour =
            startsLate == 0
            && endsLate == 0
            && intervals.Start == period.Start
            && UnixTime.Hour % intervals.Seconds == 0;
        var hasResponse =
            first >= 0
            && end <= forecast.Planned?.Length
            && Array.Exists(forecast.Planned![(int)first..(int)end], hour =>
                hour.Event.Mean != 0 || hour.EventExport != 0
            );
        if (!isOnTheHour || !hasResponse)
        {
            return made;
        }

        var hours = forecast.AsServed(withEvents: true).As(quantity).Hours[(int)first..(int)end];
        var perHour = UnixTime.Hour / intervals.Seconds;
        var ownHours = made.ReducedKwh.Chunk(perHour).Select(parts => parts.Sum()).ToList();
        double Moved(double kwh, int interval)
        {
            var own = ownHours[interval / perHour];
            var wanted = hours[interval / perHour].Mean;
            return quantity == Quantity.Import && own > 0 ? kwh * wanted / own : kwh + ((wanted - own) / perHour);
        }

        return made with
        {
            ReducedKwh = [.. made.ReducedKwh.Select(Moved)],
            P10Kwh =
                perHour == 1
                    ? [.. hours.Select(hour => Math.Min(hour.Lower, hour.Mean))]
                    : [.. made.P10Kwh.Select(Moved)],
            P90Kwh =
                perHour == 1
                    ? [.. hours.Select(hour => Math.Max(hour.Upper, hour.Mean))]
                    : [.. made.P90Kwh.Select(Moved)],
            Notes = [.. made.Notes, FromForecast],
        };
    }
}
