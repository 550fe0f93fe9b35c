using LoadForecast.Core.Forecasting.Explaining;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Access;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Meters;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Why a forecast is what it is. Nothing is stored: the models are asked again at each request.</summary>
internal sealed class ExplanationFunctions(
    Gate gate,
    VisibleMeters meters,
    ForecastFinder finder,
    HistoryReader histories,
    PooledModelCache pooledModels
)
{
    /// <summary>A larger group is explained from so many of its members.</summary>
    private const int MostMembers = 200;

    private static readonly Note OnRecord = new(
        "causes-not-kept",
        "The causes of a forecast on record are not kept, so all but its events and overrides counts as usual load."
    );

    [Function(nameof(GetMeterExplanation))]
    public Task<IResult> GetMeterExplanation(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "meters/{id}/explanation")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.GetMeterExplanation, OfMeterAsync);

    [Function(nameof(GetGroupExplanation))]
    public Task<IResult> GetGroupExplanation(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "groups/{id}/explanation")] HttpRequest request
    ) => gate.RunAsync(request, ForecastRoutes.GetGroupExplanation, OfGroupAsync);

    private async Task<IResult> OfMeterAsync(ApiCall call)
    {
        var query = ForecastQuery.Of(call, ForecastQuery.DayOfHours);
        var ((meter, forecast), found) = await finder.OfMeterAsync(call);
        return await AnswerAsync(call, query, meter, forecast, found is null ? [await meters.NamedAsync(call)] : null);
    }

    private async Task<IResult> OfGroupAsync(ApiCall call)
    {
        var query = ForecastQuery.Of(call, ForecastQuery.DayOfHours);
        var (group, found) = await finder.OfGroupAsync(call);
        var forecast = group.Forecast ?? throw ForecastFinder.NoGroupForecast();
        var members = found is null
            ? (await meters.CountedInAsync(call.Caller, group.Id, forecast.Origin, call.Cancel)).FindAll(meter =>
                meter.Record.Info().IsActiveAt(forecast.Origin)
            )
            : null;
        return await AnswerAsync(call, query, group.Clock, forecast, members);
    }

    /// <param name="members">The meters whose load it is; null for a forecast on record.</param>
    private async Task<IResult> AnswerAsync(
        ApiCall call,
        ForecastQuery query,
        MeterInfo subject,
        MeterForecast forecast,
        List<PlacedMeter>? members
    )
    {
        var served = forecast.AsServed(query.WithEvents);
        var points = query.RequirePointsOf(served, LocalCalendar.For(subject));
        var explanation = new Explanation(
            forecast,
            await CausesAsync(members ?? [], call.Cancel),
            query.Quantity,
            query.WithEvents
        );
        Note[] own = members?.Count switch
        {
            null => [OnRecord],
            > MostMembers =>
            [
                new Note("members-sampled", $"The causes are those of {MostMembers} members, scaled to the group."),
            ],
            _ => [],
        };
        Note[] notes = [.. served.Notes, .. own];
        return ApiJson.Reply(
            new Wire.Explanation
            {
                Id = subject.Id,
                Origin = ApiJson.Time(forecast.Origin),
                Notes = notes.ToWire(),
                Points = points.ConvertAll(period => new Wire.ExplainedPoint
                {
                    Start = ApiJson.Time(period.Start),
                    End = ApiJson.Time(period.End),
                    MeanKwh = Figures.Float32(period.Kwh.Mean),
                    PartsKwh = explanation
                        .PartsOf(period with { Kwh = period.Kwh with { Mean = Figures.Float32(period.Kwh.Mean) } })
                        .ToDictionary(part => part.Key, part => Math.Round(part.Value, 9) + 0.0),
                }),
            }
        );
    }

    private async Task<Causes> CausesAsync(List<PlacedMeter> members, CancellationToken cancel)
    {
        var sample = members
            .OrderBy(meter => RowKeys.Hash(meter.Record.Id, 8), StringComparer.Ordinal)
            .Take(MostMembers)
            .ToList();
        var pooled = (await pooledModels.CurrentAsync(cancel)).Models;
        var explained = (await histories.LoadAsync(sample, withFits: true, cancel))
            .Where(meter => meter.State.Fit is not null)
            .AsParallel()
            .AsOrdered()
            .WithCancellation(cancel)
            .Select(meter => Causes.Of(meter.State.Fit!, meter.History, pooled));
        var sum = new Causes();
        foreach (var causes in explained)
        {
            sum.Add(causes, (double)members.Count / sample.Count);
        }

        return sum;
    }
}
