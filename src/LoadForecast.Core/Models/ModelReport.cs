using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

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
    BlendReport[] Blend
)
{
    public static ModelReport Of(string meterId, FittedMeter fit)
    {
        var lags = fit.Lasso?.Model;
        return new ModelReport(
            meterId,
            fit.Model,
            fit.Options.Model,
            fit.Reason,
            fit.CanForecast ? UnixTime.Format(fit.Origin) : null,
            fit.ObservedHours,
            fit.Lasso is { } lasso
                ? new LassoReport(
                    lasso.Lambda,
                    lasso.Model.Intercept,
                    lasso.Rows,
                    lasso.CandidateLags,
                    [.. lasso.Model.Lags.Zip(lasso.Model.Coefficients, (lag, value) => new LagReport(lag, value))]
                )
                : null,
            lags is null ? null : new DecompositionReport(lags.Profile.Kwh[..24], lags.Profile.Kwh[24..]),
            fit.Lasso?.Stationarity,
            fit.Criteria,
            [
                .. fit.Pairings.Select(pair => new PairingReport(
                    pair.Test,
                    pair.PartnerId,
                    pair.Statistic,
                    pair.PValue,
                    pair.Significant,
                    pair.Coefficient,
                    pair.Candidates
                )),
            ],
            fit.Blend?.Errors ?? fit.Validation,
            fit.Blend is { Models.Length: > 1 } blend
                ?
                [
                    .. Holdout.BandNames.Select(
                        (name, band) =>
                            new BlendReport(
                                name,
                                blend
                                    .Models.Zip(blend.Weights(blend.Models, band))
                                    .ToDictionary(share => share.First, share => Math.Round(share.Second, 4))
                            )
                    ),
                ]
                : []
        );
    }
}
