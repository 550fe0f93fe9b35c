using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace LoadForecast.Core.Series;

/// <summary>
/// The stored form of models: one byte of format version, then deflated JSON whose property names are part of the
/// format. Format 2 packs arrays of numbers, and in format 3 a regression may have terms for the sun and its main slopes.
/// </summary>
internal static class StoredBytes
{
    private const byte Version = 3;

    private static readonly JsonSerializerOptions Options = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        IgnoreReadOnlyProperties = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new PackedArrayConverter<float>(), new PackedArrayConverter<double>() },
    };

    public static byte[] Write<T>(T value)
    {
        using var bytes = new MemoryStream();
        bytes.WriteByte(Version);
        using (var deflated = new ZLibStream(bytes, CompressionLevel.Fastest, leaveOpen: true))
        {
            JsonSerializer.Serialize(deflated, value, Options);
        }

        return bytes.ToArray();
    }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static T Read<T>(byte[] bytes)
    {
        if (bytes is not [>= 1 and <= Version, ..])
        {
            throw new InvalidDataException(
                bytes is [> Version, ..]
                    ? $"A stored {typeof(T).Name} has format {bytes[0]}, and this release reads up to "
                        + $"{Version}. Upgrade LoadForecast."
                    : $"A stored {typeof(T).Name} is damaged."
            );
        }

        try
        {
            using var json = new ZLibStream(new MemoryStream(bytes, 1, bytes.Length - 1), CompressionMode.Decompress);
            return JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException();
        }
        catch (JsonException failure)
        {
            throw new InvalidDataException($"A stored {typeof(T).Name} is damaged.", failure);
        }
    }
}
