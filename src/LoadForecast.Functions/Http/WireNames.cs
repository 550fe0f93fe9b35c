using System.Text.Json;

namespace LoadForecast.Functions.Http;

/// <summary>The names that enums' values have in the API: those that its JSON gives them.</summary>
internal static class WireNames
{
    public static string Of<T>(T value)
        where T : struct, Enum => Known<T>.Names[value];

    /// <returns>Null unless the text is one of the names, in any case.</returns>
    public static T? Parse<T>(string? text)
        where T : struct, Enum =>
        Known<T>
            .Names.Where(pair => pair.Value.Equals(text, StringComparison.OrdinalIgnoreCase))
            .Select(pair => (T?)pair.Key)
            .FirstOrDefault();

    private static class Known<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> Names = Enum.GetValues<T>()
            .ToDictionary(
                value => value,
                value => JsonSerializer.SerializeToElement(value, ApiJson.Options).GetString()!
            );
    }
}
