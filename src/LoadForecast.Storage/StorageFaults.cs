using System.Net.Sockets;
using Azure;

namespace LoadForecast.Storage;

/// <summary>Tells an outage, which passes, from a fault in the work itself, which does not.</summary>
internal static class StorageFaults
{
    public static bool IsTransient(Exception failure) =>
        failure switch
        {
            AggregateException several => several.InnerExceptions.Any(IsTransient),

            // Status 0 is no answer at all. 403 is what Azure answers while a new role assignment spreads.
            RequestFailedException request => request.Status is 0 or 403 or 408 or 429 or >= 500,
            HttpRequestException
            or HttpIOException
            or SocketException
            or TimeoutException
            or OperationCanceledException => true,
            Azure.Identity.AuthenticationFailedException => true,
            _ => failure.InnerException is { } inner && IsTransient(inner),
        };
}
