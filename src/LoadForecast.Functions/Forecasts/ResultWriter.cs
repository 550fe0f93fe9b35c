using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.Quality;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Work;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Record;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Functions.Forecasts;

/// <summary>Stores what a <see cref="ForecastStep"/> made of a cohort's meters.</summary>
internal sealed class ResultWriter(MeterDirectory directory)
{
    private const int MostTries = 4;

    /// <summary>The changes to store, in the order of the rows. Meters that were only looked at have none.</summary>
    public static List<MeterChange> ChangesOf(
        List<Stored<MeterRecord>> rows,
        Dictionary<string, StepResult> results,
        CohortInputs inputs,
        MeterFailures failures,
        DateTimeOffset now,
        CancellationToken cancel
    )
    {
        // A forecast's digest covers its partner's fit, so every fit is noted first.
        var withFits = rows.Select(row => WithFit(row.Value, results.GetValueOrDefault(row.Value.Id), inputs))
            .ToDictionary(meter => meter.Id);

        MeterChange? ChangeOf(Stored<MeterRecord> row)
        {
            var result = results[row.Value.Id];
            var meter = withFits[result.Id];
            if (!result.Renewed)
            {
                return meter.Fit == row.Value.Fit ? null : new MeterChange(row, meter);
            }

            var forecast = result.State.Forecast;
            var strayEnd = meter.ImportEnd() > meter.HistoryEnd() ? meter.ImportEnd() : null;
            var isSameDay = HasOriginOnSameDay(row.Value, forecast?.Origin);
            var state = new ForecastState(
                inputs.OfForecast(meter, withFits.GetValueOrDefault),
                forecast?.Origin,
                forecast?.Model,
                DataQuality.Of(result.Meter.History, meter.FirstStart(), strayEnd)
            )
            {
                IssuedAt = now,
                FirstIssuedAt = row.Value.Forecast?.FirstIssuedAt ?? (forecast is null ? null : now),
            };
            return new MeterChange(row, meter with { Forecast = state, Live = result.State.Live })
            {
                Fit = result.FitChanged ? result.State.Fit!.ToBytes() : null,
                Forecast = forecast is null
                    ? null
                    : new IssuedForecast(meter.Info(), forecast).Encode(Precision.Single),
                Replaced =
                    isSameDay && HaveSameOverrides(result.Replaced, forecast)
                        ? null
                        : LastOfItsDay(row.Value, result, now),
            };
        }

        return failures.TryEach(
            rows.FindAll(row => results.ContainsKey(row.Value.Id)),
            row => row.Value.Id,
            ChangeOf,
            cancel
        );
    }

    /// <summary>
    /// Writes the changes. Where an upload has reached a meter meanwhile, its change is written on top of that, since
    /// under a steady stream of uploads it would otherwise never be. Its digests then call for the next run.
    /// </summary>
    /// <param name="readAt">The stamp of the instant before the rows were read.</param>
    /// <returns>False if any meter had changed since it was read.</returns>
    public async Task<bool> WriteAsync(Cohort cohort, List<MeterChange> changes, long readAt, CancellationToken cancel)
    {
        var overtaken = await cohort.WriteAsync(changes, cancel);
        var wasUndisturbed = overtaken.Count == 0;
        for (var tries = 1; tries < MostTries && overtaken.Count > 0; tries++)
        {
            var current = await cohort.MetersAsync(overtaken.Select(change => change.After.Id), cancel);
            var wasErased = await directory.ErasedSinceAsync(readAt, cancel);
            var rebased = overtaken
                .Where(change => current.ContainsKey(change.After.Id) && !wasErased(change.After.Id))
                .Select(change => Rebase(change, current[change.After.Id]))
                .OfType<MeterChange>();
            overtaken = await cohort.WriteAsync(rebased, cancel);
        }

        return wasUndisturbed;
    }

    private static bool HasOriginOnSameDay(MeterRecord meter, long? origin)
    {
        var calendar = LocalCalendar.For(meter.Info());
        return meter.Forecast?.Origin is { } before
            && origin is { } after
            && calendar.At(before).Day == calendar.At(after).Day;
    }

    private static bool HaveSameOverrides(MeterForecast? one, MeterForecast? other)
    {
        // The same overrides scale two forecasts by other amounts, so only the hours and the added load are compared.
        static IEnumerable<(long, float)> HoursOf(MeterForecast? forecast, long from) =>
            (forecast?.Planned ?? [])
                .Index()
                .Where(hour => hour.Item.IsOverridden && forecast!.StartOf(hour.Index) >= from)
                .Select(hour => (forecast!.StartOf(hour.Index), (float)hour.Item.Added));
        var from = other?.Origin ?? 0;
        return HoursOf(one, from).SequenceEqual(HoursOf(other, from));
    }

    /// <summary>A meter's record holds the last forecast of each local day of origin, and any whose overrides changed.</summary>
    private static IssuedForecast? LastOfItsDay(MeterRecord meter, StepResult result, DateTimeOffset now) =>
        result.Replaced is { } replaced && meter.Forecast?.IssuedAt is { } issuedAt
            ? new IssuedForecast(meter.Info(), replaced) { IssuedAt = issuedAt, ReplacedAt = now }
            : null;

    private static MeterRecord WithFit(MeterRecord meter, StepResult? result, CohortInputs inputs)
    {
        if (result?.State.Fit is not { } fit)
        {
            return meter;
        }

        var state = result.Refitted ? new FitState(fit.Origin, inputs.OfFit(meter.Info(), fit.Origin)) : meter.Fit!;
        if (result.Paired)
        {
            state = state with { Candidates = inputs.Candidates, UsedPartnerId = fit.Partner?.PartnerId };
        }

        return meter with
        {
            Fit = state,
        };
    }

    /// <returns>Null if another worker has stored a fit or a forecast meanwhile, which may be the newer.</returns>
    private static MeterChange? Rebase(MeterChange change, Stored<MeterRecord> current)
    {
        var before = change.Before!.Value;
        var now = current.Value;
        var isAsItWas =
            now.Forecast?.Inputs == before.Forecast?.Inputs
            && now.Fit?.Origin == before.Fit?.Origin
            && now.Fit?.Inputs == before.Fit?.Inputs;
        if (!isAsItWas)
        {
            return null;
        }

        // An upload flags a correction against the stored fit, which tells nothing of a new one.
        var mayBeCorrected = change.Fit is null ? now.Fit!.Outdated : now.Revision != before.Revision;
        var fit = change.After.Fit! with { Outdated = change.After.Fit!.Outdated || mayBeCorrected };
        return change with
        {
            Before = current,
            After = now with { Fit = fit, Forecast = change.After.Forecast, Live = change.After.Live },
        };
    }
}
