using System.Globalization;
using System.Xml.Linq;

namespace LoadForecast.Cli.Reports;

/// <param name="Style">Its class in the page's style sheet.</param>
/// <param name="Points">A NaN breaks the line.</param>
internal sealed record Line(string Name, string Style, (double X, double Y)[] Points);

/// <summary>Lines over two axes, as SVG with a legend, so that the page needs no script.</summary>
internal sealed record LineChart(string Title, string XName, string YName, IReadOnlyList<Line> Lines)
{
    private const int Height = 290;
    private const int Left = 54;
    private const int Right = 18;
    private const int Top = 10;
    private const int Bottom = 46;
    private const int MostMarked = 12;

    public int Width { get; init; } = 540;

    /// <summary>Shaded behind the lines.</summary>
    public (double X, double Low, double High)[] Band { get; init; } = [];

    /// <summary>In place of round numbers.</summary>
    public (double X, string Label)[]? XTicks { get; init; }

    public bool FromZero { get; init; } = true;

    public XElement Draw()
    {
        var all = Lines
            .SelectMany(line => line.Points)
            .Concat(Band.Select(point => (point.X, Y: point.High)))
            .Where(point => double.IsFinite(point.Y))
            .DefaultIfEmpty()
            .ToList();
        var first = all.Min(point => point.X);
        var last = all.Max(point => point.X);
        (first, last) = first < last ? (first, last) : (first - 1, last + 1);
        var yTicks = RoundNumbers(FromZero ? 0 : all.Min(point => point.Y), all.Max(point => point.Y));
        var xTicks = (XTicks ?? Array.ConvertAll(RoundNumbers(first, last), x => (X: x, Label: Text(x)))).Where(tick =>
            tick.X >= first && tick.X <= last
        );
        double X(double x) => Math.Round(Left + ((x - first) / (last - first) * (Width - Left - Right)), 1);
        double Y(double y) =>
            Math.Round(Height - Bottom - ((y - yTicks[0]) / (yTicks[^1] - yTicks[0]) * (Height - Top - Bottom)), 1);
        string Path((double X, double Y)[] points) =>
            string.Concat(
                points.Select(
                    (point, at) =>
                        double.IsFinite(point.Y)
                            ? $"{(at > 0 && double.IsFinite(points[at - 1].Y) ? 'L' : 'M')}{Text(X(point.X))} "
                                + $"{Text(Y(point.Y))}"
                            : ""
                )
            );

        var svg = Shape("svg", "", ("viewBox", $"0 0 {Width} {Height}"), ("role", "img"), ("aria-label", Title));
        svg.Add(
            yTicks.Select(y =>
                new[]
                {
                    Shape("path", "grid", ("d", Path([(first, y), (last, y)]))),
                    Label(Text(y), Left - 7, Y(y) + 4, "end"),
                }
            ),
            xTicks.Select(tick => Label(tick.Label, X(tick.X), Height - Bottom + 18)),
            Label(XName, (Width + Left - Right) / 2.0, Height - 6),
            new XElement(
                "g",
                new XAttribute("transform", "rotate(-90)"),
                Label(YName, -(Height + Top - Bottom) / 2.0, 12)
            ),
            Shape(
                "path",
                "band",
                (
                    "d",
                    Path([
                        .. Band.Select(point => (point.X, point.High)),
                        .. Band.Reverse().Select(point => (point.X, point.Low)),
                    ])
                )
            ),
            Lines.Reverse().Select(line => Shape("path", $"line {line.Style}", ("d", Path(line.Points)))),
            from line in Lines
            from point in line.Points
            where line.Points.Length <= MostMarked && line.Style != "guide" && double.IsFinite(point.Y)
            select Shape("circle", line.Style, ("cx", X(point.X)), ("cy", Y(point.Y)), ("r", 3.5))
        );
        var legend = Lines.Select(line => new XElement(
            "li",
            new XElement("i", new XAttribute("class", line.Style), ""),
            line.Name
        ));
        return new XElement("figure", new XElement("figcaption", Title), svg, new XElement("ul", legend, ""));
    }

    /// <summary>About five multiples of 1, 2 or 5 times a power of ten, which enclose a range.</summary>
    private static double[] RoundNumbers(double least, double most)
    {
        most = most - least > 1e-9 ? most : least + 1;
        var power = Math.Pow(10, Math.Floor(Math.Log10((most - least) / 6)));
        var step = power * ((int[])[1, 2, 5, 10]).First(factor => (most - least) / (factor * power) <= 6);
        var from = Math.Floor(least / step);
        var to = Math.Ceiling(most / step);
        return [.. Enumerable.Range(0, (int)(to - from) + 1).Select(at => (from + at) * step)];
    }

    private static string Text(double value) => value.ToString("0.######", CultureInfo.InvariantCulture);

    private static XElement Shape(string name, string style, params (string Name, object Value)[] attributes) =>
        new(name, new XAttribute("class", style), attributes.Select(each => new XAttribute(each.Name, each.Value)));

    private static XElement Label(string text, double x, double y, string anchor = "middle") =>
        new("text", new XAttribute("x", x), new XAttribute("y", y), new XAttribute("text-anchor", anchor), text);
}
