using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace LoadForecast.Storage.Tables;

/// <summary>Records as stored bytes: JSON, or a zero byte and then Brotli-compressed JSON when large.</summary>
/// <remarks>Property names are part of the stored format: add to them, never rename.</remarks>
internal static class Document
{
    /// <summary>A young meter's own row is smaller, and is read and written too often to be worth packing.</summary>
    private const int CompressAbove = 2048;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    /// <summary>Never compressed.</summary>
    public static byte[] Json<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    public static byte[] Encode<T>(T value)
    {
        var json = Json(value);
        if (json.Length <= CompressAbove)
        {
            return json;
        }

        var packed = new byte[1 + BrotliEncoder.GetMaxCompressedLength(json.Length)];
        return BrotliEncoder.TryCompress(json, packed.AsSpan(1), out var length, quality: 2, window: 18)
            ? packed[..(1 + length)]
            : json;
    }

    public static T Decode<T>(byte[] data)
    {
        if (data is not [0, ..])
        {
            return JsonSerializer.Deserialize<T>(data, Options) ?? throw Empty();
        }

        using var json = new BrotliStream(new MemoryStream(data, 1, data.Length - 1), CompressionMode.Decompress);
        return JsonSerializer.Deserialize<T>(json, Options) ?? throw Empty();

        static InvalidDataException Empty() => new($"A stored {typeof(T).Name} is empty.");
    }
}
