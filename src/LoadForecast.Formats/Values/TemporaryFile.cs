namespace LoadForecast.Formats.Values;

/// <summary>Scratch files that only this user can read and that outlive no process.</summary>
internal static class TemporaryFile
{
    public static FileStream Create()
    {
        var path = Path.GetTempFileName();
        var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.Delete,
            bufferSize: 0,
            OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None
        );
        if (!OperatingSystem.IsWindows())
        {
            // An open file without a name is freed even if the process is killed.
            File.Delete(path);
        }

        return file;
    }

    /// <summary>The readers look ahead, so a stream that cannot seek is copied. Its caller disposes the copy.</summary>
    public static FileStream CopyOf(Stream stream)
    {
        var copy = Create();
        try
        {
            // A little more than the limit is enough to be refused by it.
            var buffer = new byte[1 << 16];
            while (copy.Position <= Limits.Bytes && stream.Read(buffer) is > 0 and var count)
            {
                copy.Write(buffer, 0, count);
            }

            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
