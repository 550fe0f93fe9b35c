namespace LoadForecast.Core.Models.PerMeter;

/// <summary>The best candidate of one test, significant or not.</summary>
/// <param name="PValue">For the Granger test, corrected for the number of candidates.</param>
/// <param name="Coefficient">Of the partner's de-seasonalised lag 1, fitted on the LASSO's residuals.</param>
/// <param name="PartnerMean">The mean of that lag over the rows, in kWh.</param>
internal sealed record PairingResult(
    string Test,
    string PartnerId,
    double Statistic,
    double PValue,
    int Candidates,
    double Coefficient,
    double PartnerMean,
    JointTerm? Joint = null
)
{
    public const string Covariance = "covariance";
    public const string Granger = "granger";
    public const double Level = 0.05;

    public bool Significant => PValue < Level;

    /// <summary>What the partner adds to the first forecast hour, in kWh.</summary>
    public double Term(double partnerDeviation) => Coefficient * (partnerDeviation - PartnerMean);
}

/// <summary>What least squares on both meters' lag 1 adds to the meter's own AR(1).</summary>
internal sealed record JointTerm(double Intercept, double Own, double Partner)
{
    public double Term(double partnerDeviation, double ownDeviation) =>
        Intercept + (Partner * partnerDeviation) + (double.IsNaN(ownDeviation) ? 0 : Own * ownDeviation);
}
