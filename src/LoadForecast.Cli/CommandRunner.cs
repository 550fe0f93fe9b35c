using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace LoadForecast.Cli;

/// <summary>
/// Runs a verb and turns its outcome into the exit code: 0 success, 1 refusal or failure, 2 wrong usage.
/// </summary>
internal static class CommandRunner
{
    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        var parsing = new ParserConfiguration
        {
            // Or an id or a file name that begins with @ would be read as a file of arguments.
            ResponseFileTokenReplacer = null,

            // Or "-hours" would be read as -h, and print the help in place of a forecast.
            EnablePosixBundling = false,
        };
        var parsed = root.Parse(args, parsing);
        if (UsageErrors(parsed) is [_, ..] errors)
        {
            foreach (var error in errors)
            {
                await Console.Error.WriteLineAsync($"error: {error}");
            }

            var verb = parsed.CommandResult is { Parent: CommandResult } result ? $" {result.Command.Name}" : "";
            await Console.Error.WriteLineAsync($"Run 'loadforecast{verb} --help' for usage.");
            return 2;
        }

        try
        {
            // Verbs that have something to clean up listen for signals themselves; the others just end.
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (Exception failure) when (failure is CommandException or IOException or UnauthorizedAccessException)
        {
            await Console.Error.WriteLineAsync($"error: {failure.Message}");
            return 1;
        }
        catch (OutOfMemoryException)
        {
            var limit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20;
            await Console.Error.WriteLineAsync(
                $"error: This needs more than the limit of {limit:N0} MiB of memory. Give it more, or smaller files."
            );
            return 1;
        }
    }

    /// <summary>A typo explains whatever else the parser then found wrong.</summary>
    private static string[] UsageErrors(ParseResult parsed)
    {
        if (parsed.Action is not HelpAction && Typos.Find(parsed) is { } typo)
        {
            return [typo];
        }

        return parsed.Action is ParseErrorAction ? [.. parsed.Errors.Select(error => error.Message)] : [];
    }
}
