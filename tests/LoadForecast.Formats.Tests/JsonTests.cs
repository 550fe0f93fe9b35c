using System.Text;
using LoadForecast.Core.Series;

namespace LoadForecast.Formats.Tests;

/// <summary>The layouts follow the replies of the services named; the values are made up.</summary>
public class JsonTests
{
    private const long Start = 1_704_067_200;

    [Theory]
    // Our own reply to GET readings
    [InlineData(
        """{"meterId":"m1","from":"2023-01-01T00:00:00Z","to":"2025-01-01T00:00:00Z","points":[@]}""",
        """{"start":"$start","end":"$end","kwh":$kwh,"exportKwh":null}""",
        "m1"
    )]
    // Octopus
    [InlineData(
        """{"count":24,"next":null,"results":[@]}""",
        """{"consumption":$kwh,"interval_start":"$start","interval_end":"$end"}""",
        "home"
    )]
    // Enedis, which gives mean watts at the interval's end
    [InlineData(
        """{"meter_reading":{"usage_point_id":"m1","start":"2024-01-01","quality":"BRUT","interval_reading":[@],"reading_type":{"measurement_kind":"power","unit":"W"}}}""",
        """{"value":"$wh","date":"$end","interval_length":"PT60M","measure_type":"B"}""",
        "m1"
    )]
    // Eloverblik
    [InlineData(
        """{"result":[{"doc":{"mRID":"abc","createdDateTime":"2024-06-09T10:05:27Z","TimeSeries":[{"mRID":"571313","businessType":"A04","curveType":"A01","measurement_Unit.name":"KWH","Period":[{"resolution":"PT1H","timeInterval":{"start":"2024-01-01T00:00:00Z","end":"2024-01-02T00:00:00Z"},"Point":[@]}]}]},"id":"571313"}]}""",
        """{"position":"$position","out_Quantity.quantity":"$kwh","out_Quantity.quality":"A04"}""",
        "571313"
    )]
    // UtilityAPI
    [InlineData(
        """{"intervals":[{"uid":"1-2","meter_uid":"58","created":"2024-03-19T20:50:41Z","blocks":["base"],"readings":[@]}]}""",
        """{"start":"$start","end":"$end","kwh":$kwh,"datapoints":[{"type":"net","unit":"kwh","value":$kwh},{"type":"max","unit":"kw","value":9}]}""",
        "58"
    )]
    [InlineData("""{"columns":["timestamp","kwh"],"index":[0,1],"data":[@]}""", """["$start",$kwh]""", "home")]
    [InlineData("[@]", "[$unix,$kwh]", "home")]
    [InlineData("""{"meter":"m1","kwh":{@}}""", "\"$start\":$kwh", "m1")]
    [InlineData(
        """{"meter":"m1","start":"2024-01-01T00:00:00Z","resolution":"PT1H","unit":"Wh","values":[@]}""",
        "$wh",
        "m1"
    )]
    [InlineData("""[{"nmi":"m1","date":"2024-01-01","kwh":[@]}]""", "$kwh", "m1")]
    public void Records_and_nested_lists_give_their_readings(string outer, string item, string id)
    {
        var file = Read.Text(outer.Replace("@", Items(item)), "timeZone=UTC");

        Assert.Equal(id, Assert.Single(file.Meters).Id);
        Assert.Equal(
            Enumerable.Range(0, 24).Select(at => new Reading(Start + (at * 3600), 3600, Wh(at) / 1000.0)),
            file.Readings
        );
    }

    [Fact]
    public void Each_list_takes_the_values_of_its_own_object_even_those_that_follow_it()
    {
        var items = Items("""{"start":"$start","value":$wh}""");
        var text =
            $$"""[{"points":[{{items}}],"meterId":"a","unit":"Wh"},{"points":[{{items}}],"meterId":"b","unit":"kWh"}]""";

        var file = Read.Bytes([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)]);

        Assert.Equal((Wh(0) / 1000.0, Wh(0)), (file.ById["a"][0].ImportKwh, file.ById["b"][0].ImportKwh));
    }

    [Theory]
    [InlineData("""{"import":[@],"export":[@]}""", RefusalCode.AmbiguousColumn)]
    [InlineData("""{"readings":[@""", RefusalCode.Damaged)]
    [InlineData(
        """{"time":["2024-01-01T00:00Z","2024-01-01T01:00Z","2024-01-01T02:00Z"],"kwh":[1,2,3]}""",
        RefusalCode.UnknownFormat
    )]
    [InlineData(
        """{"time":{"0":"2024-01-01T00:00Z","1":"2024-01-01T01:00Z"},"kwh":{"0":1,"1":2}}""",
        RefusalCode.UnknownFormat
    )]
    public void What_cannot_be_read_whole_is_refused(string text, string code) =>
        Assert.Equal(code, Read.Refused(text.Replace("@", Items("""{"start":"$start","kwh":$kwh}"""))).Code);

    [Fact]
    public void A_comment_is_passed_over_and_NaN_is_a_missing_reading_wherever_the_text_is_cut_into_chunks()
    {
        var text = Items("""{"timestamp":"$start","kwh":$kwh}""").Replace("0.137", "NaN");
        var toChunkEnd = (1 << 14) - text.IndexOf("NaN", StringComparison.Ordinal);

        Assert.All(Enumerable.Range(toChunkEnd - 10, 10), padding =>
            Assert.Equal(23, Read.Text($"//{new string(' ', padding)}\n[{text}]").Readings.Length)
        );
    }

    [Fact]
    public void Depth_and_size_are_limited()
    {
        Assert.Contains("levels deep", Read.Refused(new string('[', 100) + new string(']', 100)).Message);
        Assert.Equal(
            RefusalCode.Limit,
            Read.Refused($$"""{"a":"{{new string('x', Limits.LineLength + 50_000)}}"}""").Code
        );
    }

    [Fact]
    public void Records_with_a_key_of_their_own_each_are_read()
    {
        var file = Read.Text(WithOwnKeys(2000, "\"x\""));

        Assert.Equal(Enumerable.Range(0, 2000).Select(at => (double)(at % 7)), file.Imports);
    }

    [Fact]
    public void Records_with_a_number_under_a_key_of_their_own_each_are_refused()
    {
        var refusal = Read.Refused(WithOwnKeys(9000, "1"));

        Assert.Equal(RefusalCode.Limit, refusal.Code);
        Assert.Contains("1,000 keys", refusal.Message);
    }

    private static string WithOwnKeys(int records, string value) =>
        Read.Table("", records, at =>
            $$"""{"time":"{{UnixTime.Format(Start + (at * 3600L))}}","kwh":{{at % 7}},"note{{at}}":{{value}} }"""
        );

    private static int Wh(int hour) => 100 + (hour * 37 % 500);

    private static string Items(string item) =>
        string.Join(
            ',',
            Enumerable
                .Range(0, 24)
                .Select(at =>
                    item.Replace("$start", UnixTime.Format(Start + (at * 3600)))
                        .Replace("$end", UnixTime.Format(Start + ((at + 1) * 3600)))
                        .Replace("$unix", $"{Start + (at * 3600)}")
                        .Replace("$position", $"{at + 1}")
                        .Replace("$kwh", $"{Wh(at) / 1000.0}")
                        .Replace("$wh", $"{Wh(at)}")
                )
        );
}
