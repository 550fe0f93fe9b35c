using LoadForecast.Formats;
using LoadForecast.Formats.Mappings;
using LoadForecast.Storage.Uploads;

namespace LoadForecast.Functions.Uploads;

/// <summary>
/// Turns an upload's reading options, as text, into those of the readers, with the mapping that they name.
/// </summary>
internal sealed class UploadOptions(MappingStore mappings)
{
    private const string Invalid = "option-invalid";

    /// <summary>What the readers call a kind of file.</summary>
    public static string NameOf(UploadKind kind) => kind.ToString().ToLowerInvariant();

    public async Task<ReadResult<ReadOptions>> ParseAsync(
        UploadKind kind,
        Dictionary<string, string> given,
        CancellationToken cancel
    )
    {
        if (!ReadOptions.TryParse(given, out var options, out var error))
        {
            return Refused(error);
        }

        // Blob metadata may come in any case.
        var name = given
            .FirstOrDefault(pair => pair.Key.Equals(ReadOptions.MappingOption, StringComparison.OrdinalIgnoreCase))
            .Value;
        if (string.IsNullOrWhiteSpace(name))
        {
            return new(options, null);
        }

        if (await mappings.FindAsync(name, cancel) is not { } stored)
        {
            return Refused($"There is no mapping called '{Refusal.Excerpt(name)}'.");
        }

        var mapping = MappingJson.Parse(stored.Json);
        var refusal = mapping.Refusal ?? MappingCheck.ForKind(mapping.Value, NameOf(kind));
        return refusal is null ? new(options with { Mapping = mapping.Value }, null) : Refused(refusal.Message);
    }

    private static ReadResult<ReadOptions> Refused(string message) => new(null, new Refusal(Invalid, message));
}
