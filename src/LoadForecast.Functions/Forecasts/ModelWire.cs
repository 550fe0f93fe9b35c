using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Models;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.Forecasts;

/// <summary>A meter's model as the API gives it.</summary>
[Mapper]
internal static partial class ModelWire
{
    public static partial Wire.ModelReport ToWire(this ModelReport report);

    [UserMapping]
    private static DateTimeOffset? TimeOf(string? text) =>
        UnixTime.TryParse(text, out var time) ? ApiJson.Time(time) : null;

    [UserMapping]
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

    [UserMapping]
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
}
