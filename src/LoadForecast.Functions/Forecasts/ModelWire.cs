using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Models;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;

namespace LoadForecast.Functions.Forecasts;

/// <summary>A meter's model as the API gives it.</summary>
internal static class ModelWire
{
    public static Wire.ModelReport ToWire(this ModelReport report) =>
        new()
        {
            MeterId = report.MeterId,
            Model = report.Model,
            RequestedModel = report.RequestedModel,
            Reason = report.Reason,
            FittedThrough = UnixTime.TryParse(report.FittedThrough, out var through) ? ApiJson.Time(through) : null,
            HistoryHours = report.HistoryHours,
            Lasso = report.Lasso?.ToWire(),
            Decomposition = report.Decomposition?.ToWire(),
            Adf = report.Adf?.ToWire(),
            Criteria = report.Criteria is { } criteria ? new() { Aic = criteria.Aic, Bic = criteria.Bic } : null,
            Pairings = Array.ConvertAll(report.Pairings, ToWire),
            Validation = Array.ConvertAll(report.Validation, ToWire),
            Blend = Array.ConvertAll(report.Blend, ToWire),
            Solar = report.Solar,
            Inputs = Array.ConvertAll(report.Inputs, ToWire),
        };

    private static Wire.InputReport ToWire(InputEffect input)
    {
        var report = new Wire.InputReport
        {
            Name = input.Name,
            Used = input.Terms is not null,
            Reason = input.Reason(),
        };
        if (input.Terms is not { } terms)
        {
            return report;
        }

        double? SlopeOver(double change) =>
            change == 0 ? null : Figures.Float32(input.MeanKwhAt(terms.Reference + change) / change);
        return report with
        {
            Gain = Math.Round(input.Gain, 4),
            Reference = terms.Reference,
            KwhPerUnitAbove = SlopeOver(terms.Above),
            KwhPerUnitBelow = SlopeOver(-terms.Below),
        };
    }

    private static Wire.LassoReport ToWire(this LassoReport lasso) =>
        new()
        {
            Lambda = lasso.Lambda,
            Intercept = lasso.Intercept,
            TrainingHours = lasso.TrainingHours,
            CandidateLags = lasso.CandidateLags,
            Lags = [.. lasso.Lags.Select(lag => new Wire.LassoLag { Lag = lag.Lag, Coefficient = lag.Coefficient })],
        };

    private static Wire.DailyProfile ToWire(this DecompositionReport profile) =>
        new() { WorkingDayKwh = profile.WorkingDayKwh, OtherDayKwh = profile.OtherDayKwh };

    private static Wire.StationarityTest ToWire(this DickeyFuller test) =>
        new()
        {
            Statistic = test.Statistic,
            PValue = test.PValue,
            Lags = test.Lags,
            Stationary = test.Stationary,
        };

    private static Wire.Pairing ToWire(PairingReport pairing) =>
        new()
        {
            Test = pairing.Test,
            PartnerId = pairing.PartnerId,
            Statistic = pairing.Statistic,
            PValue = pairing.PValue,
            Significant = pairing.Significant,
            Coefficient = pairing.Coefficient,
            Candidates = pairing.Candidates,
        };

    private static Wire.ValidationErrors ToWire(ValidationError errors) =>
        new()
        {
            Model = errors.Model,
            HoursAhead = errors.HoursAhead,
            Points = errors.Points,
            Mae = Figures.Float32(errors.Mae),
            Rmse = Figures.Float32(errors.Rmse),
            Pinball = Figures.Float32(errors.Pinball),
        };

    private static Wire.BlendWeights ToWire(BlendReport blend) =>
        new() { HoursAhead = blend.HoursAhead, Weights = blend.Weights };
}
