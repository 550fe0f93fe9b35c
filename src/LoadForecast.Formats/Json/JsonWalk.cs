using System.Text.Json;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Json;

internal enum JsonStepKind
{
    Enter,
    Value,
    Leave,
}

/// <summary>Entering or leaving an item of a list, or meeting a plain value.</summary>
internal readonly record struct JsonStep(JsonStepKind Kind, JsonShape Shape, string Text = "");

/// <summary>Goes through a JSON text once, and gives each value with its path.</summary>
/// <param name="recordsPath">A stated path, in which <c>.*</c> marks the objects whose keys are data.</param>
internal sealed class JsonWalk(Func<TextReader> open, string? recordsPath)
{
    /// <summary>The name under which an item has its key, where its object's keys are data.</summary>
    public const string KeyName = "$key";

    public JsonShape Root { get; } = new();

    public IEnumerable<JsonStep> Steps()
    {
        var containers = new Stack<Container>();
        string? key = null;
        foreach (var (type, text) in JsonTokens.Of(open))
        {
            if (type == JsonTokenType.PropertyName)
            {
                key = text;
                continue;
            }

            var isClosing = type is JsonTokenType.EndObject or JsonTokenType.EndArray;
            var isOpening = type is JsonTokenType.StartObject or JsonTokenType.StartArray;
            var shape = isClosing
                ? containers.Pop().Shape
                : ShapeIn(containers.Count > 0 ? containers.Peek() : null, key, isOpening);
            if (shape.IsRecord && !isClosing)
            {
                yield return new JsonStep(JsonStepKind.Enter, shape);
                if (key is not null)
                {
                    yield return new JsonStep(JsonStepKind.Value, shape.Field(KeyName), key);
                }
            }

            key = null;
            if (isOpening)
            {
                containers.Push(new Container(shape));
                continue;
            }

            if (!isClosing)
            {
                yield return new JsonStep(JsonStepKind.Value, shape, text);
            }

            if (shape.IsRecord)
            {
                yield return new JsonStep(JsonStepKind.Leave, shape);
            }
        }
    }

    private static bool IsTime(string key)
    {
        if (key.Length < 10 || !char.IsAsciiDigit(key[0]))
        {
            return false;
        }

        var isUnixTime = key.Length is 10 or 13 && key[0] == '1' && TimeText.TryParseNumeric(key, out _);
        return isUnixTime || CellText.KindOf(key) is CellKind.Date or CellKind.DateAndTime;
    }

    private JsonShape ShapeIn(Container? container, string? key, bool isOpening)
    {
        if (container is null)
        {
            return Root;
        }

        var outer = container.Shape;
        if (key is not null)
        {
            var isStated = recordsPath?.StartsWith(outer.Path + ".*", StringComparison.Ordinal) == true;
            return isStated || IsTime(key) ? outer.Items(".*") : outer.Field(key);
        }

        // A list that is itself an item, as in [time, value], is a row whose cells are numbered.
        container.Length++;
        return outer.IsRecord && !isOpening ? outer.Field($"#{container.Length}") : outer.Items("[]");
    }

    private sealed class Container(JsonShape shape)
    {
        public JsonShape Shape => shape;

        public int Length { get; set; }
    }
}
