using System.CommandLine;
using System.CommandLine.Parsing;

namespace LoadForecast.Cli;

/// <summary>
/// Finds a mistyped option or verb, which the parser would take for a file, and suggests the right one.
/// </summary>
internal static class Typos
{
    /// <returns>Null if there is none.</returns>
    public static string? Find(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (StrayWords(parsed).FirstOrDefault(LooksLikeOption) is { } stray)
        {
            var name = stray.Split('=')[0];
            return $"There is no option '{name}'.{Suggestion(name, OptionsOf(parsed.CommandResult))}";
        }

        return command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [var verb, ..]
            ? $"There is no command '{verb}'.{Suggestion(verb, command.Subcommands.Select(each => each.Name))}"
            : null;
    }

    /// <summary>The words that are neither an option nor its value, as far as a <c>--</c>.</summary>
    private static IEnumerable<string> StrayWords(ParseResult parsed)
    {
        var arguments = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens);
        var stray = arguments.Select(token => token.Value).Concat(parsed.UnmatchedTokens).ToHashSet();
        var words = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash).Select(token => token.Value);
        return words.Where(stray.Contains);
    }

    private static bool LooksLikeOption(string word) =>
        word is ['-', var next, ..] && !char.IsAsciiDigit(next) && !File.Exists(word);

    private static IEnumerable<string> OptionsOf(CommandResult result)
    {
        var inherited = result.Command.Parents.OfType<Command>().SelectMany(parent => parent.Options);
        return result.Command.Options.Concat(inherited.Where(option => option.Recursive)).Select(option => option.Name);
    }

    /// <summary>The nearest name, if a third of its letters or fewer differ, or if it holds the word.</summary>
    private static string Suggestion(string typed, IEnumerable<string> names)
    {
        var word = typed.TrimStart('-').ToLowerInvariant();
        int DistanceTo(string name) => EditDistance(word, name.TrimStart('-'));
        bool IsNear(string name) =>
            DistanceTo(name) <= name.Length / 3 || (word.Length > 2 && name.Contains(word, StringComparison.Ordinal));
        return names.Where(IsNear).MinBy(DistanceTo) is { } nearest ? $" Did you mean '{nearest}'?" : "";
    }

    /// <summary>Levenshtein's: the fewest letters to add, remove or change.</summary>
    private static int EditDistance(string from, string to)
    {
        var above = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var row = new int[above.Length];
            row[0] = above[0] + 1;
            for (var at = 1; at < row.Length; at++)
            {
                var changed = above[at - 1] + (letter == to[at - 1] ? 0 : 1);
                row[at] = Math.Min(changed, 1 + Math.Min(above[at], row[at - 1]));
            }

            above = row;
        }

        return above[^1];
    }
}
