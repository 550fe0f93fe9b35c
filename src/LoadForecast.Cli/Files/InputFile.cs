using LoadForecast.Formats;
using LoadForecast.Formats.Values;

namespace LoadForecast.Cli.Files;

/// <summary>Opens a file that the user named and reports on it to standard error.</summary>
internal static class InputFile
{
    /// <summary>Runs a reader on the file. A refusal ends the verb.</summary>
    public static T Read<T>(string path, Func<Stream, ReadResult<T>> read)
        where T : class
    {
        using var stream = Open(path);
        using var progress = ReportProgress(path, stream);
        var result = read(stream);
        return result.IsRefused
            ? throw new CommandException($"{path}: {result.Refusal.Message} [{result.Refusal.Code}]")
            : result.Value;
    }

    public static void Warn(string path, IReadOnlyList<FileWarning> warnings)
    {
        foreach (var warning in warnings)
        {
            Console.Error.WriteLine($"warning: {path}: {warning.Message} [{warning.Code}]");
        }
    }

    public static FileStream Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new CommandException(
                Directory.Exists(path)
                    ? $"{path} is a folder; name the files in it."
                    : $"{path}: there is no such file."
            );
        }

        var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite,
            bufferSize: 0,
            FileOptions.SequentialScan
        );
        if (file.CanSeek)
        {
            return file;
        }

        using (file)
        {
            return TemporaryFile.CopyOf(file);
        }
    }

    private static Timer? ReportProgress(string path, FileStream stream)
    {
        const long largeFile = 20 << 20;
        var (length, every) = (stream.Length, TimeSpan.FromSeconds(2));
        return length < largeFile ? null : new Timer(_ => Report(), null, every, every);

        void Report()
        {
            try
            {
                Console.Error.WriteLine(
                    stream.Position < length ? $"Reading {path}: {100 * stream.Position / length}%" : $"Checking {path}"
                );
            }
            catch (ObjectDisposedException)
            {
                // The reading ended as the timer fired, so there is nothing left to report.
            }
        }
    }
}
