using System.Xml;

namespace LoadForecast.Formats.Standards;

/// <summary>A point's text, and the line that it ends on.</summary>
internal readonly record struct MarketPoint(int Line, string? Position, string? Quantity, string? Quality);

/// <summary>A run of evenly spaced points.</summary>
internal sealed record MarketPeriod(int Line, string? Start, string? End, string? Resolution, List<MarketPoint> Points);

/// <param name="Fields">The text of its own elements, and of its document's, by their names in lower case.</param>
internal sealed record MarketSeries(int Line, Dictionary<string, string> Fields, List<MarketPeriod> Periods)
{
    /// <summary>The first of these fields that it has.</summary>
    public string? Field(params string[] names) =>
        names.Select(Fields.GetValueOrDefault).FirstOrDefault(text => text is not null);
}

/// <summary>
/// Streams the time series of an IEC 62325 market document. One series is held at a time, because its meter and unit may
/// follow its points.
/// </summary>
internal sealed class MarketDocument(XmlNodes nodes, Action<MarketSeries> onSeries)
{
    private const int NodesSearched = 100;

    private readonly List<string> _path = [];
    private readonly Dictionary<string, string> _document = [];
    private MarketSeries? _series;
    private MarketPeriod? _period;
    private MarketPoint? _point;
    private int _pointsHeld;

    /// <summary>The document may stand inside an envelope.</summary>
    public static bool IsOne(TextReader text)
    {
        var isOne = false;
        XmlNodes.Walk(text, nodes =>
        {
            for (var seen = 0; seen < NodesSearched && !isOne && nodes.MoveNext(); seen++)
            {
                isOne = nodes.Node.LocalName.EndsWith("MarketDocument", StringComparison.Ordinal);
            }
        });
        return isOne;
    }

    /// <returns>The fields that stand outside every series.</returns>
    public static Dictionary<string, string> Walk(TextReader text, Action<MarketSeries> onSeries)
    {
        Dictionary<string, string> fields = [];
        XmlNodes.Walk(text, nodes => fields = new MarketDocument(nodes, onSeries).Walk());
        return fields;
    }

    private static bool IsSeries(string element) => element is "TimeSeries" or "Series";

    private static bool IsPeriod(string element) => element is "Period" or "Series_Period";

    private Dictionary<string, string> Walk()
    {
        var xml = nodes.Node;
        while (nodes.MoveNext())
        {
            switch (xml.NodeType)
            {
                case XmlNodeType.Element when !xml.IsEmptyElement:
                    Open(xml.LocalName);
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA:
                    Note(xml.Value.Trim());
                    break;
                case XmlNodeType.EndElement:
                    Close(xml.LocalName);
                    break;
            }
        }

        return _document;
    }

    private void Open(string element)
    {
        _path.Add(element);
        if (IsSeries(element))
        {
            _series = new MarketSeries(nodes.Line, [], []);
            _pointsHeld = 0;
        }
        else if (IsPeriod(element))
        {
            _period = new MarketPeriod(nodes.Line, Start: null, End: null, Resolution: null, Points: []);
        }
        else if (element == "Point")
        {
            _point = default(MarketPoint);
        }
    }

    private void Note(string text)
    {
        // No code, id or number is longer, and what is held must stay small.
        text = text[..Math.Min(text.Length, Identifier.MaxLength + 1)];
        var element = _path[^1];
        if (_point is { } point)
        {
            // Hubs qualify the names, as in out_Quantity.quantity.
            _point = element.AsSpan(element.LastIndexOf('.') + 1) switch
            {
                "position" => point with { Position = text },
                "quantity" => point with { Quantity = text },
                "quality" => point with { Quality = text },
                _ => point,
            };
        }
        else if (_period is not null)
        {
            _period = element switch
            {
                "start" => _period with { Start = text },
                "end" => _period with { End = text },
                "resolution" => _period with { Resolution = text },
                _ => _period,
            };
        }
        else
        {
            NoteField(text);
        }
    }

    /// <summary>Some write <c>a.mRID</c> as an element <c>mRID</c> inside <c>a</c>, or put its text in a further element.</summary>
    private void NoteField(string text)
    {
        var isWrapped = _path is [.., var outer, "value" or "name"] && outer.EndsWith("mRID", StringComparison.Ordinal);
        var name = (isWrapped ? _path[..^1] : _path) switch
        {
            [.., var owner, "mRID"] => $"{owner}.mRID",
            var path => path[^1],
        };
        var fields = _series?.Fields ?? _document;
        if (fields.Count < Limits.Channels)
        {
            fields[name.ToLowerInvariant()] = text;
        }
    }

    private void Close(string element)
    {
        _path.RemoveAt(_path.Count - 1);
        if (element == "Point" && _point is { } point)
        {
            Hold();
            _period?.Points.Add(point with { Line = nodes.Line });
            _point = null;
        }
        else if (IsPeriod(element) && _period is not null)
        {
            Hold();
            _series?.Periods.Add(_period);
            _period = null;
        }
        else if (IsSeries(element) && _series is not null)
        {
            foreach (var (name, text) in _document)
            {
                _series.Fields.TryAdd(name, text);
            }

            onSeries(_series);
            _series = null;
        }
    }

    private void Hold() => Limits.Check(++_pointsHeld, Limits.SeriesPoints, "points in one time series", nodes.Line);
}
