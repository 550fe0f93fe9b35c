namespace LoadForecast.Formats.Containers;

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
}
