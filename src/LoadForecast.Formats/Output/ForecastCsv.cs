using System.Text;

namespace LoadForecast.Formats.Output;

/// <summary>Writes a <see cref="ForecastTable"/> as CSV.</summary>
internal static class ForecastCsv
{
    public const string ContentType = "text/csv; charset=utf-8";

    public static void Write(ForecastTable table, IEnumerable<ForecastRows> forecasts, TextWriter output)
    {
        new CsvWriter(output).Header(table.Names);
        WriteRows(table, forecasts, output);
    }

    public static string Text(ForecastTable table, params IEnumerable<ForecastRows> forecasts)
    {
        using var text = new StringWriter();
        Write(table, forecasts, text);
        return text.ToString();
    }

    /// <summary>For a stream that takes no synchronous write, such as the body of a response.</summary>
    public static async Task WriteAsync(
        ForecastTable table,
        IAsyncEnumerable<List<ForecastRows>> batches,
        Stream output,
        CancellationToken cancel
    )
    {
        await output.WriteAsync(Encoding.UTF8.GetBytes(Text(table)), cancel);
        await foreach (var forecast in batches.SelectMany(batch => batch))
        {
            using var text = new StringWriter();
            WriteRows(table, [forecast], text);
            await output.WriteAsync(Encoding.UTF8.GetBytes(text.ToString()), cancel);
        }
    }

    private static void WriteRows(ForecastTable table, IEnumerable<ForecastRows> forecasts, TextWriter output)
    {
        var csv = new CsvWriter(output);
        foreach (var (id, origin, model, periods) in forecasts)
        {
            foreach (var period in periods)
            {
                csv.Text(id).Time(origin).Time(period.Start).Text(model);
                foreach (var column in table.Numbers)
                {
                    csv.Number(column.ValueOf(period));
                }

                csv.EndRow();
            }
        }
    }
}
