namespace LoadForecast.Functions.Http;

/// <summary>A feature of a request whose host has the caller's own connection, and so its address as it was sent.</summary>
internal sealed class DirectConnection;
