using LoadForecast.Core.Series;
using LoadForecast.Functions.FetchedWeather;
using LoadForecast.Functions.Http;
using LoadForecast.Functions.Meters;
using LoadForecast.Storage.Context;
using LoadForecast.Storage.Totals;
using LoadForecast.Storage.Training;
using LoadForecast.Storage.Work;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.Operations;

/// <summary>The state of the service as the API gives it.</summary>
[Mapper]
internal static partial class StatusWire
{
    /// <summary>With nothing of the work that spans groups.</summary>
    public static Wire.ServiceStatus Of(Tally tally, int pending) =>
        new()
        {
            Meters = (int)tally.Meters,
            Forecasts = (int)tally.Forecasts,
            Pending = pending,
            Failed = 0,
            Flagged = (int)tally.Flagged,
            Live = tally.Live.ToWire(),
            Failures = [],
        };

    public static Wire.FailedWork OfFailure(WorkItem work) =>
        new()
        {
            Stage = WireNames.Of(work.Key.Kind),
            Subject = work.Key.Subject,
            Reason = work.Error,
        };

    public static Wire.TrainingStatus OfTraining(TrainingState state, WorkItem? work)
    {
        var worse = state.Trained.Where(model => !model.ValidatesNoWorse() && double.IsFinite(model.Score ?? 0));
        return new()
        {
            State = StateOf(state, work),
            Model = state.Waiting.FirstOrDefault()?.Name,
            Progress = state.Waiting.Length > 0 ? Math.Round(state.Progress, 3) : null,
            Serving = [.. state.Serving.Select(OfModel)],
            NotPromoted = [.. worse.Select(OfModel)],
        };
    }

    /// <summary>The age of the fetched weather is that of the place where it is oldest.</summary>
    public static Wire.WeatherStatus OfWeather(WeatherPlaces state, long now)
    {
        var wanted = WantedPlaces.Among(state, now);
        var oldest = wanted.Min(place => place.FetchedAt);
        return new()
        {
            Places = wanted.Count,
            Incomplete = wanted.Count(place => !(place.StoredFrom <= place.WantedFrom)),
            FetchedAt = ApiJson.Time(oldest),
            AgeHours = oldest is { } time ? Math.Round((double)(now - time) / UnixTime.Hour, 1) : null,
            Failure = state.Failure,
        };
    }

    private static partial Wire.PooledModel OfModel(ModelVersion model);

    private static string StateOf(TrainingState state, WorkItem? work) =>
        work switch
        {
            null => "idle",
            { Failed: true } => "failed",
            _ when state.Waiting.Length > 0 => "training",
            _ => "queued",
        };
}
