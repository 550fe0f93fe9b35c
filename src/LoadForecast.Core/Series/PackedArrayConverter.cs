using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace LoadForecast.Core.Series;

/// <summary>
/// Writes an array of numbers as the base 64 of its little-endian bytes, which is several times quicker to write and
/// to read than their digits. It also reads the plain JSON arrays of format 1.
/// </summary>
internal sealed class PackedArrayConverter<T> : JsonConverter<T[]>
    where T : unmanaged
{
    public override T[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType == JsonTokenType.StartArray)
        {
            return [.. JsonSerializer.Deserialize<List<T>>(ref reader, options)!];
        }

        if (!reader.TryGetBytesFromBase64(out var bytes) || bytes.Length % Unsafe.SizeOf<T>() != 0)
        {
            throw new JsonException();
        }

        return MemoryMarshal.Cast<byte, T>(bytes).ToArray();
    }

    public override void Write(Utf8JsonWriter writer, T[] value, JsonSerializerOptions options) =>
        writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
}
