using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization;
using LoadForecast.Core.Series;

namespace LoadForecast.Functions.FetchedWeather;

/// <summary>Its message holds neither the key nor a place, so it may be logged.</summary>
internal sealed class WeatherUnavailableException(string message) : Exception(message)
{
    /// <summary>Only the history is refused, so the coming days can still be fetched for every place.</summary>
    public bool IsArchiveForbidden { get; init; }
}

/// <summary>Fetches hourly temperature, humidity and irradiance from Open-Meteo.</summary>
internal sealed class OpenMeteo(ServiceSettings settings) : IDisposable
{
    private const string Quantities = "temperature_2m,relative_humidity_2m,shortwave_radiation";

    private readonly HttpClient _http = new()
    {
        Timeout = TimeSpan.FromSeconds(settings.WeatherTimeoutSeconds),
        MaxResponseContentBufferSize = 64 << 20,
    };

    /// <returns>Each reading has its place's <see cref="Place.WeatherSource"/> as its group.</returns>
    /// <exception cref="WeatherUnavailableException">There was no reply, or none that can be used.</exception>
    public async Task<List<WeatherReading>> FetchAsync(WeatherRequest request, CancellationToken cancel)
    {
        var replies = Parse(await DownloadAsync(request, cancel));
        if (
            replies?.Length != request.Places.Length
            || !Array.TrueForAll(replies, reply => reply?.Hourly?.IsWhole() == true)
        )
        {
            throw new WeatherUnavailableException("The weather service's reply does not hold what was asked for.");
        }

        // Replies name the weather model's own grid point, so only their order tells which place each is for.
        var readings = request.Places.Zip(replies).SelectMany(pair => pair.Second!.Hourly!.ReadingsAt(pair.First));
        return [.. readings.Where(reading => reading.Time >= request.From && reading.Time < request.To)];
    }

    /// <summary>Fetches as much as can be had. Once the archive is refused, only the other requests are made.</summary>
    /// <param name="warn">Gets the reason for each part that was not fetched.</param>
    public async Task<List<WeatherReading>> FetchAllAsync(
        IEnumerable<WeatherRequest> requests,
        Action<string> warn,
        CancellationToken cancel
    )
    {
        var fetched = new List<WeatherReading>();
        var hasArchive = true;
        foreach (var request in requests.Where(request => hasArchive || !request.IsHistory))
        {
            try
            {
                fetched.AddRange(await FetchAsync(request, cancel));
            }
            catch (WeatherUnavailableException failure)
            {
                warn(failure.Message);
                if (!failure.IsArchiveForbidden)
                {
                    break;
                }

                hasArchive = false;
            }
        }

        return fetched;
    }

    public void Dispose() => _http.Dispose();

    /// <summary>The reply is an object for one place, and a list for several.</summary>
    private static Reply?[]? Parse(byte[] json)
    {
        try
        {
            var root = JsonElement.Parse(json);
            return root.ValueKind == JsonValueKind.Array ? root.Deserialize<Reply?[]>() : [root.Deserialize<Reply>()];
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string DateOf(long time) =>
        DateTimeOffset.FromUnixTimeSeconds(time).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    private static string ListOf(IEnumerable<double> degrees) =>
        string.Join(',', degrees.Select(each => each.ToString(CultureInfo.InvariantCulture)));

    private Uri AddressOf(WeatherRequest request)
    {
        var hasKey = !string.IsNullOrEmpty(settings.WeatherKey);
        var publicServer =
            $"https://{(hasKey ? "customer-" : "")}{(request.IsHistory ? "archive-" : "")}api.open-meteo.com";
        var server = string.IsNullOrEmpty(settings.WeatherAddress)
            ? publicServer
            : settings.WeatherAddress.TrimEnd('/');

        // The end date is included. Its first value is the irradiance of the last hour that we want.
        return new Uri(
            $"{server}/v1/{(request.IsHistory ? "archive" : "forecast")}"
                + $"?latitude={ListOf(request.Places.Select(place => place.Latitude))}"
                + $"&longitude={ListOf(request.Places.Select(place => place.Longitude))}"
                + $"&hourly={Quantities}&timeformat=unixtime"
                + $"&start_date={DateOf(request.From)}&end_date={DateOf(request.To)}"
                + (hasKey ? $"&apikey={Uri.EscapeDataString(settings.WeatherKey)}" : "")
        );
    }

    /// <summary>The reason in an error's reply is dropped, since it may quote the request.</summary>
    private async Task<byte[]> DownloadAsync(WeatherRequest request, CancellationToken cancel)
    {
        try
        {
            using var response = await _http.GetAsync(AddressOf(request), cancel);
            return response.StatusCode switch
            {
                HttpStatusCode.OK => await response.Content.ReadAsByteArrayAsync(cancel),
                HttpStatusCode.TooManyRequests => throw new WeatherUnavailableException(
                    "The weather service answered 429: its limit of calls is reached."
                ),
                HttpStatusCode.Forbidden when request.IsHistory => throw new WeatherUnavailableException(
                    "The weather service answered 403 for the history: Open-Meteo's archive needs its Professional "
                        + "plan or a higher one. The last ten days and the coming days are still fetched."
                )
                {
                    IsArchiveForbidden = true,
                },
                var status => throw new WeatherUnavailableException($"The weather service answered {(int)status}."),
            };
        }
        catch (HttpRequestException)
        {
            throw new WeatherUnavailableException("The weather service could not be reached, or its reply was cut.");
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new WeatherUnavailableException("The weather service did not answer in time.");
        }
    }

    private sealed record Reply([property: JsonPropertyName("hourly")] Hours? Hourly);

    /// <summary>A value that the service does not have is null.</summary>
    /// <param name="Irradiance">The mean over the hour that ends at the time, in W/m².</param>
    private sealed record Hours(
        [property: JsonPropertyName("time")] long[]? Times,
        [property: JsonPropertyName("temperature_2m")] double?[]? Celsius,
        [property: JsonPropertyName("relative_humidity_2m")] double?[]? Humidity,
        [property: JsonPropertyName("shortwave_radiation")] double?[]? Irradiance
    )
    {
        public bool IsWhole() =>
            Times is { Length: > 0 and var count }
            && (Celsius?.Length, Humidity?.Length, Irradiance?.Length) == (count, count, count);

        public IEnumerable<WeatherReading> ReadingsAt(Place place)
        {
            var source = place.WeatherSource();
            for (var hour = 0; hour + 1 < Times!.Length; hour++)
            {
                var celsius = Celsius![hour];
                var irradiance = Irradiance![hour + 1];
                if (celsius is not null || irradiance is not null)
                {
                    yield return new WeatherReading(
                        Times[hour],
                        celsius ?? double.NaN,
                        Humidity![hour] ?? double.NaN,
                        irradiance: irradiance ?? double.NaN
                    )
                    {
                        Group = source,
                    };
                }
            }
        }
    }
}
