using System.CommandLine;
using LoadForecast.Cli.Files;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Output;

namespace LoadForecast.Cli.Forecasting;

/// <summary>Where the verbs that forecast put their tables and their notes.</summary>
internal static class ForecastOutput
{
    /// <summary>Notes of one kind beyond this many are counted, not printed.</summary>
    private const int MostNotes = 5;

    private const int RowsPerRowGroup = 100_000;

    public static Option<string> Option() =>
        new("--output")
        {
            HelpName = "OUT",
            Description = "Write to a file: Parquet if its name ends in .parquet, and otherwise CSV.",
        };

    /// <param name="file">Null for standard output.</param>
    /// <param name="rowsOfEach">About how many rows a forecast has.</param>
    public static void Write(ForecastTable table, IEnumerable<ForecastRows> rows, OutputFile? file, int rowsOfEach)
    {
        if (file is { IsParquet: true })
        {
            var batches = rows.Chunk(RowsPerRowGroup / rowsOfEach).Select(some => some.ToList()).ToAsyncEnumerable();
            file.WriteBytes(stream =>
                ForecastParquet.WriteAsync(table, batches, stream, default).GetAwaiter().GetResult()
            );
        }
        else
        {
            WriteText(file, output => ForecastCsv.Write(table, rows, output));
        }
    }

    /// <param name="file">Null for standard output.</param>
    public static void WriteText(OutputFile? file, Action<TextWriter> write)
    {
        if (file is not null)
        {
            file.Write(write);
            return;
        }

        using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
        write(output);
    }

    public static void PrintNotes(IEnumerable<(string Id, Note Note)> notes)
    {
        foreach (var kind in notes.GroupBy(each => each.Note.Code))
        {
            foreach (var (id, note) in kind.Take(MostNotes))
            {
                Console.Error.WriteLine($"note: {id}: {note.Message}");
            }

            if (kind.Count() > MostNotes)
            {
                Console.Error.WriteLine(
                    $"note: {kind.Count() - MostNotes} more have a note of this kind ({kind.Key})."
                );
            }
        }
    }
}
