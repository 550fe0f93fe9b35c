using System.ComponentModel.DataAnnotations;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Models;
using LoadForecast.Core.Network.Sums;
using Microsoft.Extensions.Configuration;

namespace LoadForecast.Functions;

/// <summary>The app settings under <c>LoadForecast__</c>, with their defaults.</summary>
internal sealed record ServiceSettings
{
    public const string Section = "LoadForecast";

    /// <summary>Plain http is allowed only on loopback.</summary>
    private const string SecureAddress = @"https://[^/\s]+(/\S*)?|http://(127\.0\.0\.1|localhost)(:\d+)?(/\S*)?";

    /// <summary>The first admin key. Without it every request is refused.</summary>
    public string? ApiKey { get; init; }

    /// <summary>The OpenID Connect issuer whose tokens are accepted, exactly as its tokens name it.</summary>
    [RegularExpression(SecureAddress, ErrorMessage = "It must be an https address.")]
    public string TokenIssuer { get; init; } = "";

    /// <summary>The audience that a token must be for.</summary>
    public string TokenAudience { get; init; } = "";

    /// <summary>The claim whose values are our scopes.</summary>
    [Required]
    public string TokenRolesClaim { get; init; } = "roles";

    /// <summary>The claim that limits a token to groups.</summary>
    [Required]
    public string TokenGroupsClaim { get; init; } = "loadforecast_groups";

    /// <summary>The claim that limits a token to meters.</summary>
    [Required]
    public string TokenMetersClaim { get; init; } = "loadforecast_meters";

    /// <summary>The claim that limits a token to programmes.</summary>
    [Required]
    public string TokenProgramsClaim { get; init; } = "loadforecast_programs";

    /// <summary>Whether a token gets nothing unless a claim or a grant says what it may see.</summary>
    public bool TokenNeedsLimit { get; init; }

    /// <summary>The model for meters that have none pinned.</summary>
    public string Model { get; init; } = ModelNames.Auto;

    /// <summary>The hours that the autoregressive models train on.</summary>
    [Range(FitOptions.ShortestWindowHours, FitOptions.LongestWindowHours)]
    public int WindowHours { get; init; } = FitOptions.DefaultWindowHours;

    /// <summary>A forecast is marked stale once its origin is older than this.</summary>
    [Range(1, 100_000)]
    public int StaleAfterHours { get; init; } = 48;

    /// <summary>A meter leaves its groups' totals once its readings end this long before their newest.</summary>
    [Range(1, SilenceRule.MostDays)]
    public int SilentAfterDays { get; init; } = SilenceRule.DefaultDays;

    /// <summary>How long one run of queued work may take. It must be shorter than the host's own timeout.</summary>
    [Range(1, 86_400)]
    public int WorkDeadlineSeconds { get; init; } = 1500;

    /// <summary>An event with more meters than this is predicted and settled through the queue.</summary>
    [Range(1, 10_000)]
    public int LargeEventMeters { get; init; } = 10_000;

    /// <summary>Where more groups than this have changed, their totals are shared out through the queue.</summary>
    [Range(1, 1000)]
    public int GroupsPerMessage { get; init; } = 250;

    /// <summary>For each key, on each instance.</summary>
    [Range(1, int.MaxValue)]
    public int RequestsPerSecond { get; init; } = 20_000;

    /// <summary>How long work stays with a host that has gone silent.</summary>
    [Range(2, 600)]
    public int LeaseSeconds { get; init; } = 30;

    /// <summary>The temporary disk that files being read may use on one instance. The rest goes to blobs.</summary>
    [Range(0, 1_000_000)]
    public int TemporaryDiskMegabytes { get; init; } = 250;

    /// <summary>How long the audit log keeps an entry; 0 is for ever.</summary>
    [Range(0, 36_500)]
    public int AuditRetentionDays { get; init; }

    /// <summary>How long the record of an upload is kept; 0 is for ever.</summary>
    [Range(0, 36_500)]
    public int UploadRetentionDays { get; init; }

    /// <summary>How long after its end a month of readings is kept; 0 is for ever.</summary>
    [Range(0, 36_500)]
    public int ReadingRetentionDays { get; init; }

    /// <summary>How long after an event's start its predictions are kept; 0 is for ever.</summary>
    [Range(0, 36_500)]
    public int PredictionRetentionDays { get; init; }

    /// <summary>How long after it was issued a group's forecast stays on record; 0 is for ever.</summary>
    [Range(0, 36_500)]
    public int GroupForecastRetentionDays { get; init; } = 400;

    /// <summary>The same for a meter's.</summary>
    [Range(0, 36_500)]
    public int MeterForecastRetentionDays { get; init; } = 35;

    /// <summary>How long after its issue the readings behind a statement are kept; 0 is for ever.</summary>
    [Range(0, 36_500)]
    public int EvidenceRetentionDays { get; init; }

    /// <summary>How long a notification is listed; 0 is for ever.</summary>
    [Range(0, 36_500)]
    public int NotificationRetentionDays { get; init; } = 30;

    /// <summary>The probability of overload whose crossing is told.</summary>
    [Range(0.01, 1)]
    public double RiskProbability { get; init; } = 0.5;

    /// <summary>The address of the Event Grid topic to which notifications are sent.</summary>
    [RegularExpression("https?://.+")]
    public string NotificationTopic { get; init; } = "";

    /// <summary>Without it, the app's managed identity sends them.</summary>
    public string NotificationTopicKey { get; init; } = "";

    /// <summary>The base address of the OpenADR 3.1 VTN that programmes and their events are published to.</summary>
    [RegularExpression(SecureAddress, ErrorMessage = "It must be an https address.")]
    public string VtnAddress { get; init; } = "";

    /// <summary>Where its tokens are issued, if that is not its own <c>auth/token</c>.</summary>
    [RegularExpression(SecureAddress, ErrorMessage = "It must be an https address.")]
    public string VtnTokenAddress { get; init; } = "";

    public string VtnClientId { get; init; } = "";

    public string VtnClientSecret { get; init; } = "";

    /// <summary>The OAuth scope to ask for, where the issuer needs one.</summary>
    public string VtnScope { get; init; } = "";

    /// <summary>Whether weather is fetched from Open-Meteo, which is then told roughly where the meters are.</summary>
    public bool FetchWeather { get; init; }

    /// <summary>A server that stands in for Open-Meteo's own, for forecasts and history alike.</summary>
    [RegularExpression(@"https?://[^\s?#]+", ErrorMessage = "It must be an http or https address.")]
    public string WeatherAddress { get; init; } = "";

    /// <summary>The key of a commercial subscription.</summary>
    public string WeatherKey { get; init; } = "";

    [Range(1, 600)]
    public int WeatherTimeoutSeconds { get; init; } = 60;

    /// <summary>How long a queue's function may take to start from nothing.</summary>
    [Range(0, 3600)]
    public int ColdStartSeconds { get; init; } = 150;

    /// <summary>Whether pooled models are trained.</summary>
    public bool Training { get; init; } = true;

    /// <summary>
    /// The pause between the pipeline's coming to rest and the start of training, in case more files follow.
    /// </summary>
    [Range(0, 3600)]
    public int TrainingDelaySeconds { get; init; } = 20;

    /// <summary>How long training runs between checkpoints.</summary>
    [Range(0, 1200)]
    public int TrainingStepSeconds { get; init; } = 120;

    /// <summary>Whether each segment gets pooled models of its own, beside the fleet's.</summary>
    public bool TrainBySegment { get; init; }

    /// <exception cref="InvalidOperationException">
    /// A setting is unknown or out of range; the message names it.
    /// </exception>
    public static ServiceSettings From(IConfiguration configuration)
    {
        var settings = configuration
            .GetSection(Section)
            .Get<ServiceSettings>(binder => binder.ErrorOnUnknownConfiguration = true)
            ?? new ServiceSettings();
        var problems = new List<ValidationResult>();
        if (
            !Validator.TryValidateObject(
                settings,
                new ValidationContext(settings),
                problems,
                validateAllProperties: true
            )
        )
        {
            throw new InvalidOperationException(
                $"The setting {Section}__{problems[0].MemberNames.First()} is wrong. {problems[0].ErrorMessage}"
            );
        }

        return ModelCatalogue.IsKnown(settings.Model)
            ? settings
            : throw new InvalidOperationException(
                $"The setting {Section}__{nameof(Model)} must be one of {string.Join(", ", ModelCatalogue.Names)}."
            );
    }

    /// <summary>
    /// A Key Vault reference that Azure could not resolve arrives as its own text, which anyone could guess.
    /// </summary>
    public bool HasApiKey() =>
        !string.IsNullOrWhiteSpace(ApiKey) && !ApiKey.StartsWith("@Microsoft.", StringComparison.OrdinalIgnoreCase);

    public int[] RetentionDays() =>
        [
            AuditRetentionDays,
            UploadRetentionDays,
            ReadingRetentionDays,
            PredictionRetentionDays,
            GroupForecastRetentionDays,
            MeterForecastRetentionDays,
            NotificationRetentionDays,
            EvidenceRetentionDays,
        ];

    public bool HasSignIn() => !string.IsNullOrEmpty(TokenIssuer) && !string.IsNullOrEmpty(TokenAudience);

    public bool HasTopic() => !string.IsNullOrEmpty(NotificationTopic);

    public bool HasVtn() => !string.IsNullOrEmpty(VtnAddress);

    public FitOptions Fitting() => new(Model, WindowHours);

    public SilenceRule Silence() => new(SilentAfterDays);

    public bool IsStale(long origin, TimeProvider clock) =>
        clock.GetUtcNow() - DateTimeOffset.FromUnixTimeSeconds(origin) > TimeSpan.FromHours(StaleAfterHours);

    /// <summary>A record would print the key.</summary>
    public override string ToString() => nameof(ServiceSettings);
}
