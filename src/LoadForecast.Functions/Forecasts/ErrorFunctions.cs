using System.Runtime.InteropServices;
using LoadForecast.Core.Network.Sums;
using LoadForecast.Core.Scoring;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Upgrades;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Forecasts;

/// <summary>The real errors of the forecasts on record.</summary>
internal sealed class ErrorFunctions(
    Gate gate,
    VisibleMeters meters,
    VisibleGroups groups,
    RecordedForecasts recorded,
    EventStore events
)
{
    [Function(nameof(GetMeterErrors))]
    public Task<IResult> GetMeterErrors(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/errors")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.GetMeterErrors, OfMeterAsync);

    [Function(nameof(GetGroupErrors))]
    public Task<IResult> GetGroupErrors(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups/{id}/errors")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.GetGroupErrors, OfGroupAsync);

    private static IResult Answer(ApiCall call, string idColumn, Wire.ForecastErrors errors) =>
        call.WantsCsv ? Revalidated.Csv(call, ErrorWire.Csv(idColumn, errors)) : ApiJson.Reply(errors);

    /// <summary>Forecasts are of ordinary load, so the hours of events are left out.</summary>
    private async Task<IResult> OfMeterAsync(ApiCall call)
    {
        var quantity = ForecastQuery.QuantityParameter.In(call)!.Value;
        var meter = await meters.NamedAsync(call);
        var info = meter.Record.Info();
        var issued = await RecordedForecasts.AllOfAsync(meter, call.Cancel);
        var end = meter.Record.HistoryEnd() ?? 0;
        var start = Math.Max(issued.Min(each => (long?)each.Forecast.Origin) ?? end, end - (400L * UnixTime.Day));
        var readings = (await meter.Cohort.ReadingsAsync([meter.Record], _ => (start, end), call.Cancel))(meter.Record);
        var calls = (await events.CalendarAsync([info], call.Caller.Network, call.Cancel)).For(info);
        var history = MeterHistory.From(info, CollectionsMarshal.AsSpan(readings), Weather.None, calls).As(quantity);
        var daily = issued.Select(each => each.Forecast).DistinctBy(each => history.Calendar.At(each.Origin).Day);
        var errors = new PastErrors(daily, quantity, history.OrdinaryAt);
        return Answer(call, ForecastTable.MeterColumn, ErrorWire.Of(info, byHour: errors, byLead: errors));
    }

    /// <summary>A group's totals are kept for a week, so that is what its forecasts are held against.</summary>
    private async Task<IResult> OfGroupAsync(ApiCall call)
    {
        var quantity = ForecastQuery.QuantityParameter.In(call)!.Value;
        var group = (await groups.RequireAsync(call, call.Id())).Read();
        var origin = group.Forecast?.Origin ?? 0;
        var ordinary = group.LastWeek.Ordinary(quantity);
        var first = origin - ((long)ordinary.Length * UnixTime.Hour);
        var earliest = first - (UtcHours.Week * UnixTime.Hour);
        var daily = (await recorded.DailyOfGroupAsync(group.Id, earliest, call.Caller.Network, call.Cancel))
            .Where(then => group.Members.IsComparableTo(then.Members.Summed()))
            .Select(then => then.Forecast!);

        double KwhAt(long hour) =>
            hour >= first && hour < origin ? ordinary[(hour - first) / UnixTime.Hour] : double.NaN;

        // The hours are those of the group's chart. Only the archive has what was forecast further ahead.
        var byLead = new PastErrors(daily, quantity, KwhAt);
        var byHour = group.Past.IsWhole()
            ? new PastErrors(group.Past.StoodFor(group.Members), quantity, KwhAt)
            : byLead;
        return Answer(call, ForecastTable.GroupColumn, ErrorWire.Of(group.Clock, byHour, byLead));
    }
}
