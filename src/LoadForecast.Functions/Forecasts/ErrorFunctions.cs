using System.Runtime.InteropServices;
using LoadForecast.Core.Network;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Context;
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

    private static bool AreAboutAsMany(MemberCounts then, MemberCounts now)
    {
        const double LargestChange = 0.02;
        static int Summed(MemberCounts members) => members.Total - members.Silent;
        return Math.Abs(Summed(now) - Summed(then)) <= LargestChange * Summed(then);
    }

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
        var history = MeterHistory.From(info, CollectionsMarshal.AsSpan(readings), Weather.None, []).As(quantity);
        var calls = (await events.CalendarAsync([info], call.Caller.Network, call.Cancel)).For(info);

        double OrdinaryKwhAt(long hour) =>
            calls.Any(called => called.Overlaps(hour, hour + UnixTime.Hour)) ? double.NaN : history.At(hour);
        return ApiJson.Reply(ErrorWire.Of(info, issued, quantity, OrdinaryKwhAt));
    }

    /// <summary>A group's totals are kept for a week, so that is what its forecasts are held against.</summary>
    private async Task<IResult> OfGroupAsync(ApiCall call)
    {
        var quantity = ForecastQuery.QuantityParameter.In(call)!.Value;
        var group = (await groups.RequireAsync(call, call.Id())).Read().As(quantity);
        var origin = group.Forecast?.Origin ?? 0;
        var first = origin - ((long)group.RecentKwh.Length * UnixTime.Hour);
        var issued = await recorded.DailyOfGroupAsync(group.Id, first - (UtcHours.Week * UnixTime.Hour), call.Cancel);

        // The totals are of today's members, and would give a forecast for others a false error.
        issued.RemoveAll(forecast => !AreAboutAsMany(forecast.Members!, group.Members));

        double KwhAt(long hour) =>
            hour >= first && hour < origin ? group.RecentKwh[(hour - first) / UnixTime.Hour] : double.NaN;
        return ApiJson.Reply(ErrorWire.Of(group.Clock, issued, quantity, KwhAt));
    }
}
