namespace LoadForecast.Cli.Files;

/// <summary>A table that <c>inspect</c> prints.</summary>
/// <param name="Name">What its rows are, which names their list in JSON.</param>
/// <param name="Fields">Its headers. JSON has them in camel case.</param>
/// <param name="Rows">Each cell is text, a number or null.</param>
internal sealed record Listing(string Name, string[] Fields, IEnumerable<object?[]> Rows)
{
    public static Listing Of<T>(
        string name,
        IEnumerable<T> items,
        params List<(string Name, Func<T, object?> ValueOf)> fields
    ) =>
        new(
            name,
            [.. fields.Select(field => field.Name)],
            items.Select(item => fields.Select(field => field.ValueOf(item)).ToArray())
        );

    /// <summary>The same table, with another name for its first field.</summary>
    public Listing WithId(string field) => this with { Fields = [field, .. Fields[1..]] };

    /// <summary>The same table with its numbers as text, so that all of their digits are printed.</summary>
    public Listing Unrounded() =>
        this with
        {
            Rows = Rows.Select(row => Array.ConvertAll<object?, object?>(row, cell => $"{cell}")),
        };
}
