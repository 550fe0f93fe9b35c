using System.Net;

namespace LoadForecast.Client;

/// <summary>
/// The longest bodies that the service takes, in bytes. The client checks them first, because the Functions host
/// answers a body over its own limit with an empty 500.
/// </summary>
internal static class BodyLimits
{
    public const long Upload = 100 << 20;
    public const long Preview = 10 << 20;
    public const long Json = 4 << 20;

    public static string Describe(long mostBytes) => $"The body may have at most {mostBytes >> 20} MiB.";

    /// <summary>Throws what the service's own refusal would.</summary>
    public static void Check(long bytes, long mostBytes)
    {
        if (bytes > mostBytes)
        {
            throw new LoadForecastException(
                HttpStatusCode.RequestEntityTooLarge,
                "body-too-large",
                Describe(mostBytes)
            );
        }
    }
}
