using System.Text.Json.Nodes;

namespace LoadForecast.Cli.Tests.Files;

public sealed class InspectTests : IDisposable
{
    private const string Solar =
        "meter_id,timestamp,kwh\n007,2024-01-05T00:00:00+01:00,1.5\n007,2024-01-05T00:30:00+01:00,-0.5\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Json_has_the_contracts_shape_whatever_the_file_is_called()
    {
        var result = await InspectAsync("solar.xlsx", Solar, "--json");

        var expected = JsonNode.Parse(
            """
            {"format": "csv-long", "warnings": [], "meters": [
              {"id": "007", "readings": 2, "importKwh": 1.5, "exportKwh": 0.5, "firstStart": "2024-01-04T23:00:00Z", "lastStart": "2024-01-04T23:30:00Z"}]}
            """
        );
        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.True(JsonNode.DeepEquals(expected, JsonNode.Parse(result.Output)), result.Output);
    }

    [Fact]
    public async Task Printed_readings_read_back_the_same()
    {
        var first = await InspectAsync("solar.csv", Solar, "--readings");
        var second = await InspectAsync("again.csv", first.Output, "--readings");

        Assert.Equal(
            "meter_id,timestamp,kwh,export_kwh\n007,2024-01-04T23:00:00Z,1.5,\n007,2024-01-04T23:30:00Z,0,0.5\n",
            first.Output
        );
        Assert.Equal(first, second);
    }

    [Fact]
    public async Task Every_reading_option_reaches_the_reader()
    {
        var result = await InspectAsync(
            "f.csv",
            "when,a,b\n01/02/2024 10:15,9,2\n01/02/2024 10:30,9,4\n",
            [
                "--readings",
                .. "--time-zone Europe/Paris --unit kW --stamps end --date-order mdy --column b --meter-id home".Split(
                    ' '
                ),
            ]
        );

        Assert.Equal(
            new ToolResult(
                0,
                "meter_id,timestamp,kwh\nhome,2024-01-02T09:00:00Z,0.5\nhome,2024-01-02T09:15:00Z,1\n",
                ""
            ),
            result
        );
    }

    [Fact]
    public async Task A_meters_file_gives_the_zone()
    {
        var meters = _folder.Write("meters.csv", "meter_id,time_zone\na,Asia/Tokyo\n");

        var result = await InspectAsync(
            "f.csv",
            "meter_id,timestamp,kwh\na,2024-01-05 09:00,1\na,2024-01-05 10:00,1\n",
            "--readings",
            "--meters",
            meters
        );

        Assert.Contains("a,2024-01-05T00:00:00Z,1\n", result.Output);
    }

    [Fact]
    public async Task The_summary_goes_to_output_and_its_warnings_to_error()
    {
        var result = await InspectAsync("flat 3.csv", "time,value\n2024-01-05 00:00,1\n2024-01-05 01:00,2\n");

        Assert.Equal(0, result.ExitCode);
        Assert.Matches(@"flat 3 +2 +3 +0 +2024-01-05T00:00:00Z", result.Output);
        Assert.All(["[unit-assumed]", "[time-zone-assumed]", "[meter-id-from-file-name]"], code =>
            Assert.Contains(code, result.Error)
        );
    }

    [Theory]
    [InlineData("weather", "Time;Temp (°F)\n2024-01-05T00:00Z;50\n", "2024-01-05T00:00:00Z,10,,,")]
    [InlineData("meters", "Meter;Group\n007;north\n", "007,north,,,,")]
    [InlineData(
        "meters",
        "meter_id,active_to,latitude,longitude\na,2024-01-05T01:00+01:00,51.5,-0.25\n",
        "a,,,,,,2024-01-05T00:00:00Z,51.5,-0.25"
    )]
    [InlineData("enrolments", "program,meter_id,end\npeak,a,2024-07-01T00:00Z\n", "peak,a,,2024-07-01T00:00:00Z")]
    [InlineData(
        "inputs",
        "Time;Group;dayAhead;Closed\n2024-07-01T00:00Z;north;0,25;1\n",
        "2024-07-01T00:00:00Z,,north,0.25,1"
    )]
    [InlineData("network", "Group;Capacity kW\nnorth;2,5\n", "north,,2.5,,,")]
    [InlineData(
        "events",
        "Start;End;Strategy;Group\n2024-01-05T17:00Z;2024-01-05T19:00Z;=x;all\n",
        "2024-01-05T17:00:00Z,2024-01-05T19:00:00Z,'=x,,all"
    )]
    public async Task Other_kinds_of_file_are_printed_in_their_plain_form(string kind, string text, string row) =>
        Assert.EndsWith($"\n{row}\n", (await InspectAsync("f.csv", text, "--kind", kind, "--readings")).Output);

    [Fact]
    public async Task Inputs_are_summarised_by_series()
    {
        const string Text = "timestamp,meter_id,price\n2024-07-01T00:00Z,a,0.25\n2024-07-02T00:00Z,a,0.5\n";

        var result = await InspectAsync("f.csv", Text, "--kind", "inputs", "--json");

        var series = JsonNode.Parse(result.Output)!["inputs"]!.AsArray().Single()!;
        Assert.Equal(("price", "a", 2), ((string?)series["name"], (string?)series["meterId"], (int?)series["rows"]));
    }

    [Fact]
    public async Task A_refusal_exits_with_1_and_says_where()
    {
        var result = await InspectAsync("bad.csv", Solar + "007,2024-01-05T01:00:00+01:00,abc\n", "--json");

        Assert.Equal((1, ""), (result.ExitCode, result.Output));
        Assert.Contains("bad.csv: Line 4, column 'kwh': found 'abc'", result.Error);
    }

    [Fact]
    public async Task A_missing_file_exits_with_1()
    {
        var result = await Tool.RunAsync("inspect", _folder.PathTo("none.csv"));

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("no such file", result.Error);
    }

    [Theory]
    [InlineData("--json", "--readings")]
    [InlineData("--unit", "therm")]
    [InlineData("--time-zone", "Mars/Olympus")]
    public async Task Wrong_usage_exits_with_2(string first, string second) =>
        Assert.Equal(2, (await InspectAsync("f.csv", Solar, first, second)).ExitCode);

    private Task<ToolResult> InspectAsync(string name, string text, params string[] options) =>
        Tool.RunAsync(["inspect", _folder.Write(name, text), .. options]);
}
