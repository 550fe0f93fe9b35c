using LoadForecast.EndToEnd.Tests.DemandResponse;

namespace LoadForecast.EndToEnd.Tests.Uploads;

public class GroupSpellingTests(SharedService shared) : IClassFixture<SharedService>
{
    private readonly ApiClient _api = shared.Api;

    [Theory]
    [InlineData("L\u00e9vis", "Le\u0301vis")]
    [InlineData("Gaspe\u0301", "Gasp\u00e9")]
    public async Task Later_files_of_every_kind_name_a_group_however_they_compose_its_accents(
        string first,
        string other
    )
    {
        await _api.IngestAsync("meters", $"meter_id,group\n{first[0]}1,{first}\n");

        await _api.IngestAsync("network", $"group,capacity_kw\n{other},50\n");
        await _api.IngestAsync("meters", $"meter_id,group\n{first[0]}2,{other}\n");
        await _api.IngestAsync(
            "events",
            $"start,end,strategy,group\n{Programme.Start(1)},{Programme.End(1)},s,{other}\n"
        );

        var group = Assert.Single(await _api.ListAsync("groups"), each => each.Text("id")[0] == first[0]);
        var called = (await _api.ListAsync("events")).Select(each => each.Items("targets")[0].Text("group"));
        Assert.Equal((first, 2, 50), (group.Text("id"), group.Number("meters"), group.Number("capacityKw")));
        Assert.Contains(first, called, StringComparer.Ordinal);
    }
}
