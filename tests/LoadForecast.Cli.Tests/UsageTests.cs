namespace LoadForecast.Cli.Tests;

public class UsageTests
{
    [Theory]
    [InlineData("forecast a.csv --quantile 0.9", "There is no option '--quantile'. Did you mean '--quantiles'?")]
    [InlineData("backtest --timezone=UTC a.csv", "There is no option '--timezone'. Did you mean '--time-zone'?")]
    [InlineData("inspect -json a.csv", "There is no option '-json'. Did you mean '--json'?")]
    [InlineData("forecast a.csv -hours 48", "There is no option '-hours'. Did you mean '--hours'?")]
    [InlineData("upload a.csv --key k", "There is no option '--key'. Did you mean '--api-key'?")]
    [InlineData("keys list --uri x", "There is no option '--uri'. Did you mean '--url'?")]
    [InlineData("serve --colour", "There is no option '--colour'.")]
    [InlineData("forcast a.csv", "There is no command 'forcast'. Did you mean 'forecast'?")]
    public async Task A_mistyped_option_or_verb_is_wrong_usage(string line, string message)
    {
        var result = await Tool.RunAsync(line.Split(' '));

        Assert.Equal((2, $"error: {message}"), (result.ExitCode, result.Error.Split(Environment.NewLine)[0]));
    }

    [Fact]
    public async Task After_two_dashes_every_word_is_a_file()
    {
        var result = await Tool.RunAsync("inspect", "--meter-id", "-x", "--", "--odd.csv");

        Assert.Equal((1, "error: --odd.csv: there is no such file."), (result.ExitCode, result.Error.Trim()));
    }
}
