using System.Globalization;
using LoadForecast.Core.Series;

namespace LoadForecast.Functions.Http;

/// <summary>A parameter of a query. It both describes and reads its value, and a bad value ends the request with a 400.</summary>
internal abstract record Parameter(string Name, string Description)
{
    public bool IsRequired { get; init; }

    /// <returns>Null if it is absent or empty.</returns>
    protected string? TextIn(ApiRequest request)
    {
        var text = request.TextOf(Name);
        return text is null && IsRequired ? throw Refusal($"given. {Description.TrimEnd('.')}") : text;
    }

    protected ApiException Refusal(string expected) => ApiException.BadParameter(Name, expected);
}

internal sealed record TextParameter(string Name, string Description) : Parameter(Name, Description)
{
    /// <summary>The values that it can have. Whoever uses it checks them.</summary>
    public string[] Choices { get; init; } = [];

    public string? Default { get; init; }

    public string? Example { get; init; }

    public int? MostCharacters { get; init; }

    public string? In(ApiRequest request) => TextIn(request) ?? Default;
}

internal sealed record WholeParameter(string Name, string Description, int Least, int Most)
    : Parameter(Name, Description)
{
    public int? Default { get; init; }

    public int? In(ApiRequest request)
    {
        if (TextIn(request) is not { } text)
        {
            return Default;
        }

        var isNumber = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value);
        return isNumber && value >= Least && value <= Most
            ? value
            : throw Refusal($"a whole number from {Least} to {Most}");
    }
}

internal sealed record NumberParameter(string Name, string Description, double Least, double Most)
    : Parameter(Name, Description)
{
    public double? Default { get; init; }

    public double? In(ApiRequest request)
    {
        if (TextIn(request) is not { } text)
        {
            return Default;
        }

        var isNumber = double.TryParse(
            text,
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var value
        );
        return isNumber && value >= Least && value <= Most ? value : throw Refusal($"a number from {Least} to {Most}");
    }
}

/// <summary>True or false, and false unless it is given.</summary>
internal sealed record FlagParameter(string Name, string Description) : Parameter(Name, Description)
{
    public bool In(ApiRequest request) =>
        TextIn(request) is { } text && (bool.TryParse(text, out var isSet) ? isSet : throw Refusal("true or false"));
}

/// <summary>One of an enum's values, by its name on the wire and in any case.</summary>
internal abstract record ChoiceParameter(string Name, string Description) : Parameter(Name, Description)
{
    public abstract IEnumerable<string> ChoiceNames { get; }

    public abstract string? DefaultName { get; }
}

internal sealed record ChoiceParameter<T>(string Name, string Description) : ChoiceParameter(Name, Description)
    where T : struct, Enum
{
    public T? Default { get; init; }

    /// <summary>The values that are described. Whoever uses it says why another cannot be had.</summary>
    public T[] Choices { get; init; } = Enum.GetValues<T>();

    public override IEnumerable<string> ChoiceNames => Choices.Select(WireNames.Of);

    public override string? DefaultName => Default is { } value ? WireNames.Of(value) : null;

    public T? In(ApiRequest request) =>
        TextIn(request) is { } text
            ? WireNames.Parse<T>(text) ?? throw Refusal($"one of {string.Join(", ", ChoiceNames)}")
            : Default;
}

internal sealed record TimeParameter(string Name, string Description) : Parameter(Name, Description)
{
    /// <summary>The earliest time that the API takes, in Unix seconds.</summary>
    public const long First = 0;

    /// <summary>The start of the year 2200, which is excluded.</summary>
    public const long Last = 7_258_118_400;

    public const string Now = "now";

    /// <summary>Whether <see cref="Now"/> stands for the time of the request.</summary>
    public bool TakesNow { get; init; }

    /// <returns>In Unix seconds.</returns>
    public long? In(ApiRequest request) => ExactlyIn(request)?.ToUnixTimeSeconds();

    /// <summary>With any fraction of a second.</summary>
    public DateTimeOffset? ExactlyIn(ApiRequest request)
    {
        // A + that was not escaped arrives as a space.
        if (TextIn(request)?.Replace(' ', '+') is not { } text)
        {
            return null;
        }

        if (TakesNow && text == Now)
        {
            return request.ReceivedAt;
        }

        if (!UnixTime.TryParse(text, out var seconds) || seconds is < First or >= Last)
        {
            throw Refusal("a time from 1970 to 2199 in ISO 8601 with Z or an offset, such as 2026-07-01T17:00:00Z");
        }

        return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var exact)
            ? exact
            : ApiJson.Time(seconds);
    }
}
