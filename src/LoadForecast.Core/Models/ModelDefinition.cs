using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Pooled;

namespace LoadForecast.Core.Models;

/// <summary>All that the rest of the code knows about a model.</summary>
/// <param name="Name">What a user asks for it by.</param>
/// <param name="Train">
/// Trains a point model for one meter, or gives null where the data is too little. A model without it gives its own
/// quantiles, and is served as a blend of one or more members.
/// </param>
internal sealed record ModelDefinition(string Name, Func<TrainingSet, IPointModel?>? Train = null)
{
    /// <summary>Present for a model that is trained on many meters at once.</summary>
    public PooledMethod? Pooled { get; init; }

    /// <summary>The pooled models that must be trained to serve this one in full.</summary>
    public IReadOnlyList<string> PooledParts
    {
        get => Pooled is null ? field : [Name];
        init;
    } = [];

    /// <summary>Present for a model that adds another meter's last hour to its first forecast hour.</summary>
    public PartnerRule? Partner { get; init; }

    /// <summary>Its weight in a blend before validation, relative to the other members'.</summary>
    public BlendPrior Prior { get; init; } = new(NextHour: 1, Later: 1);

    /// <summary>The days of readings that it reads, where the usual number is not enough.</summary>
    public int? HistoryDays { get; init; }

    /// <summary>True where the mean load of the meter's group is one of its inputs.</summary>
    public bool ReadsGroupLoad { get; init; }

    /// <summary>True for a yardstick, whose median is its own value whatever its errors say.</summary>
    public bool IsNaive { get; init; }

    /// <summary>True where its AIC and BIC are reported.</summary>
    public bool HasInformationCriteria { get; init; }
}

internal readonly record struct BlendPrior(double NextHour, double Later);

/// <summary>Which of a meter's pairings a model uses.</summary>
/// <param name="Test">One of the tests of <see cref="PairingResult"/>.</param>
/// <param name="Level">The p-value must be below it.</param>
/// <param name="IsJoint">The term is fitted with the meter's own last hour, not on the LASSO's residuals.</param>
internal sealed record PartnerRule(string Test, double Level = PairingResult.Level, bool IsJoint = false)
{
    public bool Accepts(PairingResult pairing) => pairing.Test == Test && pairing.PValue < Level;
}
