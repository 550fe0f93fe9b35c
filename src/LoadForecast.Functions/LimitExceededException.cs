namespace LoadForecast.Functions;

/// <summary>What was asked for is more work than is allowed, whether a request or the queue finds that out.</summary>
/// <param name="message">Names the limit, and says what to ask for instead.</param>
internal sealed class LimitExceededException(string message) : Exception(message)
{
    public const string Code = "limit-exceeded";
}
