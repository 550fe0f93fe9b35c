using System.Xml;
using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats.Standards;

/// <summary>One pass over an XML text, within the limits. It reads no DTD and resolves no entity.</summary>
internal sealed class XmlNodes : IDisposable
{
    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
        IgnoreComments = true,
        IgnoreWhitespace = true,
    };

    private readonly LineLimitedReader _text;
    private readonly HashSet<string> _names = [];

    private XmlNodes(LineLimitedReader text)
    {
        _text = text;
        Node = XmlReader.Create(text, Settings);
    }

    public XmlReader Node { get; }

    public int Line => ((IXmlLineInfo)Node).LineNumber;

    /// <summary>Runs a walk over the text. XML that is not well formed refuses the file.</summary>
    public static void Walk(TextReader text, Action<XmlNodes> walk)
    {
        using var limited = new LineLimitedReader(text, "characters in one XML element");
        try
        {
            // A blank line before the declaration is not XML, but editors and portals leave one.
            while (text.Peek() is '\r' or '\n' or ' ' or '\t' or '\ufeff')
            {
                text.Read();
            }

            using var nodes = new XmlNodes(limited);
            walk(nodes);
        }
        catch (XmlException fault)
        {
            var message =
                $"Line {fault.LineNumber}: the XML is not well formed or is cut short. {Refusal.Excerpt(fault.Message)}";
            throw new RefusalException(RefusalCode.Damaged, message, fault.LineNumber);
        }
    }

    public bool MoveNext()
    {
        if (!Node.Read())
        {
            return false;
        }

        _text.RowEnded(Line - 1);
        if (Node.NodeType == XmlNodeType.Element)
        {
            Limits.Check(Node.Depth, Limits.XmlDepth, "levels of XML", Line);
            _names.Add(Node.LocalName);
            Limits.Check(_names.Count, Limits.Columns, "names of elements");
        }

        return true;
    }

    public void Dispose() => Node.Dispose();
}
