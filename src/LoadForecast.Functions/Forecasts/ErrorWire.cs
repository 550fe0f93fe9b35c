using LoadForecast.Core.Scoring;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;

namespace LoadForecast.Functions.Forecasts;

/// <summary>How the forecasts on record turned out, as the API gives it.</summary>
internal static class ErrorWire
{
    public static Wire.ForecastErrors Of(MeterInfo subject, PastErrors byHour, PastErrors byLead)
    {
        var days = byHour.ByDate(LocalCalendar.For(subject));
        return new()
        {
            Id = subject.Id,
            TimeZone = subject.Zone().Id,
            ByLead =
            [
                .. byLead
                    .ByDaysAhead()
                    .Select(same => new Wire.LeadErrors { DaysAhead = same.Key, Errors = FiguresOf(same) }),
            ],
            ByDay = [.. days.Select(day => new Wire.DayErrors { Date = day.Key, Errors = FiguresOf(day) })],
            Points = [.. byHour.Latest.Select(ToWire)],
        };
    }

    /// <summary>A row for each hour that was read.</summary>
    public static string Csv(string idColumn, Wire.ForecastErrors errors) =>
        CsvText.Of(
            $"{idColumn},timestamp,lead_hours,kwh,mean_kwh,p10_kwh,p50_kwh,p90_kwh,mean_without_overrides_kwh",
            errors.Points,
            (csv, hour) =>
            {
                csv.Text(errors.Id).Time(hour.Start).Number(hour.LeadHours).Number(hour.Kwh);
                csv.Number(hour.MeanKwh).Number(hour.P10Kwh).Number(hour.P50Kwh).Number(hour.P90Kwh);
                csv.Number(hour.MeanWithoutOverridesKwh ?? hour.MeanKwh);
            }
        );

    private static Wire.ScoredHour ToWire(ScoredHour hour) =>
        new()
        {
            Start = ApiJson.Time(hour.Start),
            LeadHours = hour.Lead,
            Kwh = Figures.Float32(hour.ActualKwh),
            MeanKwh = Figures.Float32(hour.Forecast.Mean),
            P10Kwh = Figures.Float32(hour.Forecast.Lower),
            P50Kwh = Figures.Float32(hour.Forecast.Median),
            P90Kwh = Figures.Float32(hour.Forecast.Upper),
            MeanWithoutOverridesKwh = hour.WithoutOverrides is { } own ? Figures.Float32(own.Mean) : null,
        };

    private static Wire.ErrorFigures FiguresOf(IEnumerable<ScoredHour> hours)
    {
        var withoutOverrides = hours.Select(hour => hour with { Forecast = hour.WithoutOverrides ?? hour.Forecast });
        var isOverridden = hours.Any(hour => hour.WithoutOverrides is not null);
        var own = isOverridden ? AsServed(withoutOverrides) : null;
        return AsServed(hours) with { MaeWithoutOverridesKwh = own?.MaeKwh, BiasWithoutOverridesKwh = own?.BiasKwh };
    }

    private static Wire.ErrorFigures AsServed(IEnumerable<ScoredHour> hours)
    {
        var sums = PastErrors.SumsOf(hours);
        return new()
        {
            Hours = (int)sums.Hours,
            MaeKwh = Math.Round(sums.MaeKwh(), 6),
            BiasKwh = Math.Round(PastErrors.BiasKwhOf(hours), 6),
            Coverage = Math.Round(sums.Coverage(), 4),
        };
    }
}
