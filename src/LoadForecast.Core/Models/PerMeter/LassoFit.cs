using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models.PerMeter;

/// <summary>The sparse autoregression of one meter.</summary>
/// <param name="Rows">The hours that it was trained on, gaps included.</param>
/// <param name="CandidateLags">The number of lags that it chose from.</param>
/// <param name="Stationarity">The test of the de-seasonalised series.</param>
internal sealed record LassoFit(LagModel Model, double Lambda, int Rows, int CandidateLags, DickeyFuller? Stationarity)
{
    /// <summary>
    /// Every meter's LASSO is fitted whichever model serves, so asking for it by name reuses that fit.
    /// </summary>
    public static LagModel? ModelFor(TrainingSet set) =>
        set.IsForValidation ? set.Lasso?.Before(set.Window, set.End, set.Rows) : set.Lasso?.Model;

    public static LassoFit Fit(LagTraining training, int folds = LagLasso.Folds)
    {
        var lasso = LagLasso.Fit(training.Deviations, training.Lags, folds: folds);
        return new LassoFit(
            LagModel.FromDense(training.Profile, lasso.Intercept, lasso.Coefficients),
            lasso.Lambda,
            training.Deviations.Length - training.Lags,
            training.Lags,
            DickeyFuller.Test(training.Deviations, 24)
        );
    }

    /// <summary>
    /// The model that the hours before <paramref name="end"/> give, for validation; null where they are too few.
    /// It keeps this λ, scaled as 1/√rows, which spares a second cross-validation.
    /// </summary>
    public LagModel? Before(LoadWindow window, int end, int rows)
    {
        if (LagTraining.From(window, end, rows) is not { } training)
        {
            return null;
        }

        var earlierRows = training.Deviations.Length - training.Lags;
        var lambda = Lambda * Math.Sqrt((double)Rows / earlierRows);
        var lasso = LagLasso.Fit(training.Deviations, training.Lags, chosen: lambda);
        return LagModel.FromDense(training.Profile, lasso.Intercept, lasso.Coefficients);
    }
}
