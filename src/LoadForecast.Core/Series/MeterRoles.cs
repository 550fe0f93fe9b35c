namespace LoadForecast.Core.Series;

/// <summary>What users write for <see cref="MeterInfo.IsHead"/>.</summary>
internal static class MeterRoles
{
    public const string Customer = "customer";
    public const string Head = "head";

    public static string Of(MeterInfo meter) => meter.IsHead ? Head : Customer;
}
