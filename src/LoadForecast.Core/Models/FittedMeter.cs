using System.Text.Json.Serialization;
using LoadForecast.Core.Pairing;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Models;

/// <summary>How meters are fitted.</summary>
/// <param name="Model">For every meter that has none pinned.</param>
/// <param name="WindowHours">The hours that the autoregressive models train on.</param>
internal sealed record FitOptions(string Model = ModelNames.Auto, int WindowHours = FitOptions.DefaultWindowHours)
{
    public const int DefaultWindowHours = 1200;
    public const int ShortestWindowHours = 168;
    public const int LongestWindowHours = 8760;

    /// <summary>The model that a meter is to be fitted with.</summary>
    public string ModelFor(MeterInfo meter) => meter.Model ?? Model;
}

/// <summary>What a fit leaves behind: enough to forecast from newer readings, and to explain the choice.</summary>
/// <param name="Options">With the model that was asked for this meter.</param>
/// <param name="Model">The model that serves.</param>
/// <param name="Origin">The end of the history that it was fitted on, in Unix seconds.</param>
/// <param name="ObservedHours">The hours of ordinary load in that history.</param>
internal sealed record FittedMeter(FitOptions Options, string Model, string Reason, long Origin, int ObservedHours)
{
    /// <summary>The largest p-value at which <c>auto</c> uses a partner: weaker pairings did not help on real homes.</summary>
    private const double StrongPairing = 1e-6;

    /// <summary>Fitted whichever model serves, given enough history.</summary>
    public LassoFit? Lasso { get; init; }

    /// <summary>Of the point model that serves, or of the LASSO in a blend.</summary>
    public ErrorTable? Quantiles { get; init; }

    public Blend? Blend { get; init; }

    public ValidationError[] Validation { get; init; } = [];

    public InformationCriteria? Criteria { get; init; }

    public PairingResult[] Pairings { get; init; } = [];

    public bool CanForecast => Model != ModelNames.None;

    /// <summary>The pairing whose term enters the forecast, if any.</summary>
    public PairingResult? Partner => Array.Find(Pairings, pairing => pairing.Significant
            && Model switch
            {
                ModelNames.LassoCovariance => pairing.Test == PairingResult.Covariance,
                ModelNames.LassoGranger or ModelNames.Var1Granger => pairing.Test == PairingResult.Granger,
                ModelNames.Auto => pairing.Test == PairingResult.Covariance && pairing.PValue < StrongPairing,
                _ => false,
            });

    /// <summary>A point model other than the LASSO. It is not stored: a forecast trains it again on the same hours.</summary>
    [JsonIgnore]
    public IPointModel? Trained { get; init; }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static FittedMeter FromBytes(byte[] bytes) => StoredBytes.Read<FittedMeter>(bytes);

    public byte[] ToBytes() => StoredBytes.Write(this);
}
