using System.Text.Json;

namespace LoadForecast.Cli.Files;

/// <summary>Reads a JSON file that the user named.</summary>
internal static class JsonFile
{
    /// <param name="expected">What it should hold, in words that follow "expected".</param>
    public static T Read<T>(string path, string expected, JsonSerializerOptions options)
    {
        using var stream = InputFile.Open(path);
        try
        {
            return JsonSerializer.Deserialize<T>(stream, options)
                ?? throw new CommandException($"{path}: expected {expected}, but found null.");
        }
        catch (JsonException fault)
        {
            throw new CommandException(
                $"{path}, line {fault.LineNumber + 1}: expected {expected}, but {fault.Path} does not fit that."
            );
        }
    }
}
