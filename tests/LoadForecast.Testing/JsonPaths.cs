using System.Text.Json;

namespace LoadForecast.Testing;

/// <summary>Short ways into a JSON answer.</summary>
internal static class JsonPaths
{
    /// <summary>Follows property names joined by dots.</summary>
    public static JsonElement At(this JsonElement element, string path) =>
        path.Split('.').Aggregate(element, (inner, name) => inner.GetProperty(name));

    public static string Text(this JsonElement element, string path) => element.At(path).GetString();

    public static double Number(this JsonElement element, string path) => element.At(path).GetDouble();

    public static long Time(this JsonElement element, string path) =>
        element.At(path).GetDateTimeOffset().ToUnixTimeSeconds();

    public static List<JsonElement> Items(this JsonElement element, string path) =>
        [.. element.At(path).EnumerateArray()];
}
