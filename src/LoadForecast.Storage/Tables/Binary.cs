using System.Runtime.InteropServices;

namespace LoadForecast.Storage.Tables;

/// <summary>Runs a binary writer or reader over bytes in memory.</summary>
internal static class Binary
{
    /// <summary>A subtotal of a few meters fits, so most buffers never grow.</summary>
    private const int UsualBytes = 8192;

    public static byte[] Write(Action<BinaryWriter> write)
    {
        var bytes = new MemoryStream(UsualBytes);
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.ToArray();
    }

    public static BinaryReader Reader(ReadOnlyMemory<byte> data)
    {
        var bytes = MemoryMarshal.TryGetArray(data, out var segment) ? segment : data.ToArray();
        return new BinaryReader(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false));
    }
}
