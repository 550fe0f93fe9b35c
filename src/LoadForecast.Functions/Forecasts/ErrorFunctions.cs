using System.Runtime.InteropServices;
using LoadForecast.Core.Network.Sums;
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
        return Answer(
            call,
            ForecastTable.MeterColumn,
            ErrorWire.Of(
                info,
                issued.DistinctBy(each => history.Calendar.At(each.Forecast.Origin).Day),
                quantity,
                history.OrdinaryAt
            )
        );
    }

    /// <summary>A group's totals are kept for a week, so that is what its forecasts are held against.</summary>
    private async Task<IResult> OfGroupAsync(ApiCall call)
    {
        var quantity = ForecastQuery.QuantityParameter.In(call)!.Value;
        var group = (await groups.RequireAsync(call, call.Id())).Read();
        var origin = group.Forecast?.Origin ?? 0;
        var ordinary = group.LastWeek.Ordinary(quantity);
        var first = origin - ((long)ordinary.Length * UnixTime.Hour);
        var issued = await recorded.DailyOfGroupAsync(group.Id, first - (UtcHours.Week * UnixTime.Hour), call.Cancel);
        issued.RemoveAll(forecast => !group.Members.IsComparableTo(forecast.Members!.Summed()));

        double KwhAt(long hour) =>
            hour >= first && hour < origin ? ordinary[(hour - first) / UnixTime.Hour] : double.NaN;
        return Answer(call, ForecastTable.GroupColumn, ErrorWire.Of(group.Clock, issued, quantity, KwhAt));
    }
}
