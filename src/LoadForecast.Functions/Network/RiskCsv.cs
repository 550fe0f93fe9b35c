using LoadForecast.Functions.Http;

namespace LoadForecast.Functions.Network;

/// <summary>Risks as a row for each group and day.</summary>
internal static class RiskCsv
{
    private const string Header = "group_id,start,end,capacity_kw,probability,peak_kw,peak_start";

    public static string Of(IEnumerable<GroupDay> days) => CsvText.Of(Header, days, (csv, day) =>
        {
            csv.Text(day.Group.Id).Time(day.Risk.Start).Time(day.Risk.End);
            csv.Number(day.Risk.Rating.CapacityKw).Number(day.Risk.Probability);
            csv.Number(Figures.Float32(day.Risk.PeakKw)).Time(day.Risk.PeakStart);
        });
}
