using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Series;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Functions.Forecasts;

/// <summary>
/// Tells which of a cohort's meters have changed, from their own rows alone. Each row holds digests of what its fit
/// and its forecast were made from, and these are compared with digests of what there is now.
/// </summary>
internal sealed class CohortInputs(
    IReadOnlyCollection<MeterRecord> meters,
    MeterContext context,
    ServedPooledModels pooled
)
{
    private const int DigestDigits = 16;

    private readonly Dictionary<string, MeterRecord> _meters = meters.ToDictionary(meter => meter.Id);

    /// <summary>A digest of the meters among which partners are sought.</summary>
    public string Candidates { get; } =
        Digest(string.Join('\n', meters.Where(meter => meter.Months.Length > 0).Select(meter => meter.Id)));

    public List<CohortMember> Members() =>
        [.. meters.Select(meter => new CohortMember(meter.Id, ChangeOf(meter), HasOtherCandidates(meter)))];

    /// <summary>
    /// A digest of what a fit at an origin sees, but for readings. The group matters only by its weather and events.
    /// </summary>
    public string OfFit(MeterInfo meter, long origin)
    {
        var pooledVersion = pooled.VersionFor(context.Options.ModelFor(meter));
        var attributes = $"{meter.Segment}\n{meter.TimeZone}\n{meter.Holidays}\n{meter.Model}";
        return Digest($"{attributes}\n{context.Options}\n{pooledVersion}\n{context.SeenByFit(meter, origin)}");
    }

    /// <summary>A digest of everything that a meter's forecast depends on.</summary>
    /// <param name="rowOf">Gives its partner's row.</param>
    public string OfForecast(MeterRecord meter, Func<string, MeterRecord?> rowOf)
    {
        static string Version(MeterRecord? row) =>
            $"{row?.Revision} {row?.HistoryEnd()} {row?.Fit?.Origin} {row?.Fit?.Inputs}";

        var info = meter.Info();
        var attributes = $"{info.Group}\n{info.ActiveFrom} {info.ActiveTo} {meter.Months.Length > 0}";
        var role = info.IsHead ? MeterRoles.Head : "";
        var moves = string.Concat(
            info.DatedMoves().Select(move => $"\n{info.AsOf(move.Since - 1).Group} {move.Since}")
        );
        var partner = meter.Fit?.UsedPartnerId is { } id ? Version(rowOf(id)) : "";
        var seen = context.SeenByForecast(info, meter.HistoryEnd() ?? 0);
        return Digest($"{attributes}{role}{moves}\n{Version(meter)}\n{partner}\n{pooled.Version}\n{seen}");
    }

    private static string Digest(string text) => RowKeys.Hash(text, DigestDigits);

    private bool HasOtherCandidates(MeterRecord meter) => meter.Fit is { } fit && fit.Candidates != Candidates;

    private InputChange ChangeOf(MeterRecord meter)
    {
        if (meter.Fit is not { } fit || fit.Inputs != OfFit(meter.Info(), fit.Origin))
        {
            return InputChange.Context;
        }

        if (fit.Outdated)
        {
            return InputChange.Correction;
        }

        return meter.Forecast?.Inputs == OfForecast(meter, _meters.GetValueOrDefault)
            ? InputChange.None
            : InputChange.NewData;
    }
}
