using System.Xml;

namespace LoadForecast.Formats.Standards;

/// <summary>One entry of a Green Button feed, without its readings.</summary>
internal sealed class EspiEntry
{
    /// <summary>The entry's place in the feed, from 0.</summary>
    public required int Number { get; init; }

    /// <summary>UsagePoint, MeterReading, ReadingType, IntervalBlock or another resource's name.</summary>
    public string Kind { get; set; } = "";

    public string Self { get; set; } = "";

    public string Up { get; set; } = "";

    public List<string> Related { get; } = [];

    /// <summary>The first text of each element of interest, such as <c>uom</c>.</summary>
    public Dictionary<string, string> Fields { get; } = [];

    /// <summary>Null if it has no such element.</summary>
    public string? this[string field] => Fields.GetValueOrDefault(field);
}

/// <summary>An IntervalReading's text, and the line it is on.</summary>
/// <param name="Place">Its place in its block, from 0.</param>
internal readonly record struct EspiReading(
    int Entry,
    int Line,
    string? BlockStart,
    int Place,
    string? Start = null,
    string? Duration = null,
    string? Value = null,
    bool IsEstimated = false
);

/// <summary>Streams a Green Button feed. </summary>
internal static class EspiFeed
{
    private const int LongestText = 2000;

    private static readonly string[] FieldNames =
    [
        "kind",
        "uom",
        "commodity",
        "flowDirection",
        "powerOfTenMultiplier",
        "accumulationBehaviour",
        "intervalLength",
        "tou",
        "tzOffset",
        "unitOfMeasure",
        "secondsPerInterval",
        "serviceType",
        "servicePointId",
    ];

    /// <summary>Calls back at the end of each entry and of each reading.</summary>
    public static void Walk(TextReader text, Action<EspiEntry>? onEntry, Action<EspiReading> onReading) =>
        XmlNodes.Walk(text, nodes => Walk(nodes, onEntry, onReading));

    private static void Walk(XmlNodes nodes, Action<EspiEntry>? onEntry, Action<EspiReading> onReading)
    {
        var xml = nodes.Node;
        var entry = new EspiEntry { Number = 0 };
        EspiReading? reading = null;

        var element = "";
        (bool IsOpen, string? Start, int Count) block = default;
        while (nodes.MoveNext())
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                element = xml.LocalName;

                var isAnother = !block.IsOpen && !xml.IsEmptyElement && OpensAnother(entry, element);
                if (isAnother)
                {
                    onEntry?.Invoke(entry);
                }

                entry = element == "entry" || isAnother ? new EspiEntry { Number = entry.Number + 1 } : entry;
                block = element == "IntervalBlock" ? (!xml.IsEmptyElement, null, 0) : block;
                reading =
                    element == "IntervalReading" && !xml.IsEmptyElement
                        ? new EspiReading(entry.Number, nodes.Line, block.Start, block.Count)
                        : reading;
                block.Count += element == "IntervalReading" ? 1 : 0;
                var namesKind = IsLinked(element) || element is "UsageSummary" or "ElectricPowerUsageSummary";
                entry.Kind = entry.Kind == "" && namesKind ? element : entry.Kind;
                if (element == "link" && onEntry is not null)
                {
                    AddLink(entry, xml.GetAttribute("rel"), xml.GetAttribute("href")?.Trim() ?? "");
                }
            }
            else if (xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && reading is { } open)
            {
                reading = element switch
                {
                    "start" => open with { Start = xml.Value },
                    "duration" => open with { Duration = xml.Value },
                    "value" => open with { Value = xml.Value },

                    // Edited by hand, estimated from a reference day, interpolated, or projected.
                    "quality" when xml.Value.Trim() is "7" or "8" or "9" or "12" => open with { IsEstimated = true },
                    _ => open,
                };
            }
            else if (xml.NodeType == XmlNodeType.Text && element == "start")
            {
                block.Start = xml.Value;
            }
            else if (xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && Array.IndexOf(FieldNames, element) >= 0)
            {
                entry.Fields.TryAdd(element, Refusal.Excerpt(xml.Value.Trim()));
            }
            else if (
                xml.NodeType == XmlNodeType.EndElement
                && xml.LocalName == "IntervalReading"
                && reading is { } whole
            )
            {
                onReading(whole);
                reading = null;
            }
            else if (xml.NodeType == XmlNodeType.EndElement && xml.LocalName == "IntervalBlock")
            {
                block = default;
            }
            else if (xml.NodeType == XmlNodeType.EndElement && (xml.LocalName == "entry" || xml.Depth == 0))
            {
                onEntry?.Invoke(entry);
                entry = new EspiEntry { Number = entry.Number + 1 };
            }
        }
    }

    // Some publishers nest the resources in one entry, or put the blocks of several service points in it.
    private static bool OpensAnother(EspiEntry entry, string element) =>
        IsLinked(element) && IsLinked(entry.Kind) && (element != entry.Kind || entry["servicePointId"] is not null);

    private static bool IsLinked(string kind) =>
        kind is "UsagePoint" or "MeterReading" or "ReadingType" or "IntervalBlock";

    private static void AddLink(EspiEntry entry, string? relation, string address)
    {
        Limits.Check(address.Length, LongestText, "characters in a link");

        // One feed may write an address both with and without its server.
        address =
            address.IndexOf("/resource/", StringComparison.Ordinal) is >= 0 and var root
                ? address[(root + "/resource/".Length)..]
            : address.Split('/', 4) is ["http:" or "https:", "", _, var path] ? path
            : address;
        address = address.Trim('/');
        entry.Self = relation == "self" ? address : entry.Self;
        entry.Up = relation == "up" ? address : entry.Up;
        if (relation == "related" && entry.Related.Count < Limits.Channels)
        {
            entry.Related.Add(address);
        }
    }
}
