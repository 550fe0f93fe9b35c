using LoadForecast.Core.Models.PerMeter;

namespace LoadForecast.Core.Models.Pooled;

/// <summary>Turns the features of consecutive hours into their forecasts.</summary>
internal delegate void FeaturePredictor(FeatureRows features, int firstLead, Span<Estimate> hours);

/// <summary>A pooled model on one meter's features. Where the meter has none, <c>profile</c> stands in.</summary>
internal sealed class FeatureModel(FeatureRows features, FeaturePredictor predict) : IQuantileModel
{
    public void Predict(int origin, int firstLead, Span<Estimate> hours)
    {
        if (features.Fill(origin, firstLead, hours.Length))
        {
            predict(features, firstLead, hours);
        }
        else
        {
            new AdaptiveProfile(features.Window).Predict(origin, firstLead, hours);
        }
    }
}
