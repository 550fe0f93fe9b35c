using System.Text.Json.Serialization;
using LoadForecast.Core.Forecasting.KnownInputs;
using LoadForecast.Core.Models;
using LoadForecast.Core.Models.Comparison;
using LoadForecast.Core.Models.PerMeter;
using LoadForecast.Core.Models.Regression;
using LoadForecast.Core.Series;

namespace LoadForecast.Core.Forecasting;

/// <summary>What a fit leaves behind: enough to forecast from newer readings, and to explain the choice.</summary>
/// <param name="Options">With the model that was asked for this meter.</param>
/// <param name="Model">The model that serves.</param>
/// <param name="Origin">The end of the history that it was fitted on, in Unix seconds.</param>
/// <param name="ObservedHours">The hours of ordinary load in that history.</param>
internal sealed record FittedMeter(FitOptions Options, string Model, string Reason, long Origin, int ObservedHours)
{
    /// <summary>Fitted whichever model serves, given enough history.</summary>
    public LassoFit? Lasso { get; init; }

    /// <summary>Of the point model that serves, or of the LASSO in a blend.</summary>
    public ErrorTable? Quantiles { get; init; }

    /// <summary>Present where it was asked for, or has earned a place in the blend.</summary>
    public SeasonalRegression? Regression { get; init; }

    /// <summary>It exports, and is modelled as having panels.</summary>
    public bool HasSolar { get; init; }

    /// <summary>Null for a meter without inputs.</summary>
    public InputEffect[]? Inputs { get; init; }

    public Blend? Blend { get; init; }

    public ValidationError[] Validation { get; init; } = [];

    public InformationCriteria? Criteria { get; init; }

    public PairingResult[] Pairings { get; init; } = [];

    public bool CanForecast => Model != ModelNames.None;

    /// <summary>The pairing whose term enters the forecast, if any.</summary>
    public PairingResult? Partner =>
        ModelCatalogue.Find(Model)?.Partner is { } rule ? Array.Find(Pairings, rule.Accepts) : null;

    /// <summary>The point model that serves. It is not stored: a forecast trains it again on the same hours.</summary>
    [JsonIgnore]
    public IPointModel? Trained { get; init; }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static FittedMeter FromBytes(byte[] bytes) => StoredBytes.Read<FittedMeter>(bytes);

    public byte[] ToBytes() => StoredBytes.Write(this);
}
