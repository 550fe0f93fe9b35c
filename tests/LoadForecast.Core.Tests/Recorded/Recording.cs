using System.Globalization;

namespace LoadForecast.Core.Tests.Recorded;

/// <summary>
/// What the code gave for generated inputs when it was last changed on purpose. A recording proves nothing right: it
/// shows that a change of structure left the results alone. To record anew, run with <c>LOADFORECAST_RECORD=1</c>.
/// </summary>
internal sealed class Recording
{
    private readonly List<(string Label, double[] Values)> _lines = [];

    /// <param name="label">Must be matched exactly.</param>
    public void Add(string label, params IEnumerable<double> values) => _lines.Add((label, [.. values]));

    /// <param name="tolerance">The mean difference that a line may have, as a share of its mean size.</param>
    public void AssertUnchanged(string name, double tolerance)
    {
        var path = Repository.PathTo($"tests/LoadForecast.Core.Tests/Recorded/{name}.txt");
        if (Environment.GetEnvironmentVariable("LOADFORECAST_RECORD") == "1")
        {
            File.WriteAllLines(path, _lines.Select(line => $"{line.Label}|{Format(line.Values)}"));
            Assert.Skip("Recorded anew.");
        }

        var recorded = File.ReadLines(path).Select(line => line.Split('|')).ToList();
        Assert.Equal(recorded.Select(line => line[0]), _lines.Select(line => line.Label));
        foreach (var (fields, (label, values)) in recorded.Zip(_lines))
        {
            var expected = Parse(fields[1]);
            var difference = expected.Zip(values, (old, now) => old.Equals(now) ? 0 : Math.Abs(old - now)).Sum();
            var allowed = (tolerance * expected.Where(double.IsFinite).Sum(Math.Abs)) + 1e-9;
            Assert.True(
                expected.Length == values.Length && difference <= allowed,
                $"{label}\nwas {fields[1]}\nnow {Format(values)}"
            );
        }
    }

    private static string Format(double[] values) =>
        string.Join(' ', values.Select(value => value.ToString("G7", CultureInfo.InvariantCulture)));

    private static double[] Parse(string text) =>
        Array.ConvertAll(text.Split(' ', StringSplitOptions.RemoveEmptyEntries), value =>
            double.Parse(value, CultureInfo.InvariantCulture)
        );
}
