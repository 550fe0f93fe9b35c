using Microsoft.AspNetCore.Http;

namespace LoadForecast.Functions.Http;

/// <summary>
/// A misspelt parameter must not quietly give other figures. It is refused, but for a lenient route whose caller has
/// not asked for strict handling (RFC 7240): there it is named in a header of the answer.
/// </summary>
internal static class UnknownParameters
{
    public const string Header = "Ignored-Parameters";

    private const string Strict = "handling=strict";
    private const int MostNamed = 10;
    private const int LongestName = 64;

    public static void Check(ApiRequest request, Route route)
    {
        var wantsStrict = request.Request.Headers.GetCommaSeparatedValues("Prefer").Any(IsStrict);
        if (wantsStrict)
        {
            request.ReplyHeaders["Preference-Applied"] = Strict;
        }

        if (request.UnknownParameters() is not [_, ..] unknown)
        {
            return;
        }

        var names = string.Join(", ", unknown.Take(MostNamed).Select(Printable));
        if (route.IsLenient && !wantsStrict)
        {
            request.ReplyHeaders[Header] = names;
            return;
        }

        var known = string.Join(", ", route.Parameters.Select(parameter => parameter.Name).DefaultIfEmpty("none"));
        throw new ApiException(400, "parameter-unknown", $"This route does not take {names}. It takes {known}.");
    }

    private static bool IsStrict(string preference)
    {
        var bare = string.Concat(preference.Split(';')[0].Where(letter => letter is not (' ' or '\t' or '"')));
        return bare.Equals(Strict, StringComparison.OrdinalIgnoreCase);
    }

    private static string Printable(string name) =>
        Uri.EscapeDataString(string.Concat(name.EnumerateRunes().Take(LongestName)));
}
