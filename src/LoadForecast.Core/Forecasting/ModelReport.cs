using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Comparison;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

internal sealed record LagReport(int Lag, double Coefficient);

internal sealed record LassoReport(
    double Lambda,
    double Intercept,
    int TrainingHours,
    int CandidateLags,
    LagReport[] Lags
);

/// <summary>The mean kWh by local hour that is taken out before the LASSO is fitted.</summary>
internal sealed record DecompositionReport(double[] WorkingDayKwh, double[] OtherDayKwh);

/// <param name="PartnerId">The only place where a report names another meter.</param>
internal sealed record PairingReport(
    string Test,
    string? PartnerId,
    double Statistic,
    double PValue,
    bool Significant,
    double Coefficient,
    int Candidates
);

internal sealed record BlendReport(string HoursAhead, Dictionary<string, double> Weights);

/// <summary>A fit, explained. Ready for JSON: every number is finite.</summary>
/// <param name="FittedThrough">The end of the readings that the fit saw.</param>
internal sealed record ModelReport(
    string MeterId,
    string Model,
    string RequestedModel,
    string Reason,
    string? FittedThrough,
    int HistoryHours,
    LassoReport? Lasso,
    DecompositionReport? Decomposition,
    DickeyFuller? Adf,
    InformationCriteria? Criteria,
    PairingReport[] Pairings,
    ValidationError[] Validation,
    BlendReport[] Blend,
    bool Solar
)
{
    public InputEffect[] Inputs { get; init; } = [];

    public static ModelReport Of(string meterId, FittedMeter fit)
    {
        var profile = fit.Lasso?.Model.Profile;
        return new ModelReport(
            meterId,
            fit.Model,
            RequestedModel: fit.Options.Model,
            fit.Reason,
            FittedThrough: fit.CanForecast ? UnixTime.Format(fit.Origin) : null,
            HistoryHours: fit.ObservedHours,
            Lasso: fit.Lasso is null ? null : Describe(fit.Lasso),
            Decomposition: profile is null ? null : new DecompositionReport(profile.Kwh[..24], profile.Kwh[24..]),
            Adf: fit.Lasso?.Stationarity,
            fit.Criteria,
            Pairings: Array.ConvertAll(fit.Pairings, Describe),
            Validation: fit.Blend?.Errors ?? fit.Validation,
            Blend: fit.Blend is { Models.Length: > 1 } blend ? [.. Describe(blend)] : [],
            Solar: fit.HasSolar
        )
        {
            Inputs = fit.Inputs ?? [],
        };
    }

    private static LassoReport Describe(LassoFit lasso)
    {
        var lags = lasso.Model.Lags.Zip(lasso.Model.Coefficients, (lag, value) => new LagReport(lag, value));
        return new LassoReport(lasso.Lambda, lasso.Model.Intercept, lasso.Rows, lasso.CandidateLags, [.. lags]);
    }

    private static PairingReport Describe(PairingResult pair) =>
        new(
            pair.Test,
            pair.PartnerId,
            pair.Statistic,
            pair.PValue,
            pair.Significant,
            pair.Coefficient,
            pair.Candidates
        );

    private static IEnumerable<BlendReport> Describe(Blend blend)
    {
        foreach (var (band, hoursAhead) in Holdout.BandNames.Index())
        {
            var weights = blend.Weights(blend.Models, band).Select(weight => Math.Round(weight, 4));
            yield return new BlendReport(hoursAhead, blend.Models.Zip(weights).ToDictionary());
        }
    }
}
