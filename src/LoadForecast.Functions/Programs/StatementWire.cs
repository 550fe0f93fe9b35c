using LoadForecast.Functions.DemandResponse;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Programs;
using Riok.Mapperly.Abstractions;

namespace LoadForecast.Functions.Programs;

/// <summary>Statements and payments as the API gives them.</summary>
[Mapper]
internal static partial class StatementWire
{
    public static Wire.Statement Of(string program, StatementRecord statement, List<StatementLine> lines) =>
        Whole(SummaryOf(program, statement), ProgramWire.Of(statement.Rules, program), lines.ConvertAll(LineOf));

    public static Wire.StatementSummary SummaryOf(string program, StatementRecord statement) =>
        new()
        {
            Id = statement.Id,
            Program = program,
            From = ApiJson.Time(statement.Period.Start),
            To = ApiJson.Time(statement.Period.End),
            IssuedAt = statement.IssuedAt,
            Currency = statement.Rules.Currency,
            Provisional = statement.IsProvisional,
            Total = statement.Total,
        };

    public static Wire.MeterPayment PaymentOf(
        string program,
        StatementRecord statement,
        StatementLine line,
        List<EventEvidence>? evidence
    ) =>
        new()
        {
            StatementId = statement.Id,
            Program = program,
            From = ApiJson.Time(statement.Period.Start),
            To = ApiJson.Time(statement.Period.End),
            Currency = statement.Rules.Currency,
            Line = LineOf(line),
            Evidence = evidence?.ConvertAll(EventOf),
        };

    /// <summary>A row for each line, and none for the total, so that a payment system can take it as it is.</summary>
    public static string PayoutFile(StatementRecord statement, List<StatementLine> lines) =>
        CsvText.Of(
            "statement_id,meter_id,currency,reduction_kwh,amount,adjustment,due,provisional",
            lines,
            (csv, line) =>
            {
                var decimals = statement.Rules.Decimals;
                csv.Text(statement.Id).Text(line.MeterId).Text(statement.Rules.Currency);
                csv.Number((double)line.Payment.ReductionKwh).Amount(line.Payment.Amount, decimals);
                csv.Amount(line.Adjustment(), decimals).Amount(line.Due(), decimals).Flag(line.Payment.IsProvisional);
            }
        );

    private static partial Wire.Statement Whole(
        Wire.StatementSummary summary,
        Wire.ResponseProgram rules,
        IReadOnlyList<Wire.StatementLine> lines
    );

    private static Wire.StatementLine LineOf(StatementLine line) =>
        new()
        {
            MeterId = line.MeterId,
            ReductionKwh = line.Payment.ReductionKwh,
            Amount = line.Payment.Amount,
            Adjustment = line.Adjustment(),
            MeasuredKwh = line.Payment.MeasuredKwh,
            Events = line.Payment.Events,
            OptOuts = line.Payment.OptOuts,
            MeasuredEvents = line.Payment.MeasuredEvents,
            MeetsParticipation = line.Payment.MeetsParticipation,
            Provisional = line.Payment.IsProvisional,
            TrueUps = [.. line.TrueUps.Select(each => new Wire.TrueUp { StatementId = each.Key, Amount = each.Value })],
        };

    private static Wire.PaidEvent EventOf(EventEvidence evidence)
    {
        var settled = evidence.Settlement;
        return new()
        {
            EventId = evidence.EventId,
            StatementId = evidence.StatementId,
            Start = ApiJson.Time(evidence.Period.Start),
            End = ApiJson.Time(evidence.Period.End),
            OptedOut = settled is null,
            ReductionKwh = Figures.Rounded(settled?.Total.ReductionKwh),
            Adjustment = Figures.Rounded(settled?.Baseline?.Adjustment),
            BaselineDays = settled?.Baseline?.Days ?? [],
            Notes = (settled?.Notes ?? []).ToWire(),
            Points = settled is null ? [] : SettlementWire.PointsOf(settled),
        };
    }
}
