namespace LoadForecast.Cli.Files;

/// <summary>
/// A file for a result. It is opened before the work, so that a bad path does not cost a whole run, and keeps what it
/// held until there is a result.
/// </summary>
internal sealed class OutputFile(string path) : IDisposable
{
    private readonly StreamWriter _writer = new(
        path,
        new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.Write,
            BufferSize = 1 << 16,
        }
    );

    public bool IsParquet => path.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase);

    /// <param name="others">The other files that the verb was given, none of which may be written over.</param>
    public static OutputFile? Open(string? path, IEnumerable<string?> others) =>
        path switch
        {
            null => null,
            "" => throw new CommandException("The name of the file to write is empty."),
            _ when others.Any(other => other is not (null or "") && Target(other) == Target(path)) =>
                throw new CommandException(
                    $"{path} is named twice, and writing it would lose what it holds. "
                        + "Give the result a file of its own."
                ),
            _ => new OutputFile(path),
        };

    public void Write(Action<TextWriter> write)
    {
        write(_writer);
        _writer.Flush();
        if (_writer.BaseStream is { CanSeek: true } file && file.Length > file.Position)
        {
            file.SetLength(file.Position);
        }
    }

    public void WriteBytes(Action<Stream> write) => Write(_ => write(_writer.BaseStream));

    public void Dispose() => _writer.Dispose();

    private static string Target(string path) =>
        new FileInfo(path) is var file && file.LinkTarget is null
            ? file.FullName
            : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
}
