using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Programs;

/// <summary>A statement without its lines.</summary>
/// <param name="Rules">Those that it was issued under. Its true-ups keep to them.</param>
/// <param name="PaysSeason">It is the one statement that pays the amount for the season of its rules.</param>
internal sealed record StatementRecord(
    string Id,
    Period Period,
    DateTimeOffset IssuedAt,
    ProgramRules Rules,
    bool PaysSeason
)
{
    public decimal Total { get; init; }

    public bool IsProvisional { get; init; }
}

/// <param name="Statements">In the order of issue. A statement exists from the moment that it is listed here.</param>
internal sealed record ProgramRecord(string Id, ProgramRules Rules, StatementRecord[] Statements);

/// <summary>The programmes, in order of id.</summary>
internal sealed class ProgramStore(StorageAccount account)
    : DocumentStore<ProgramRecord>(account.Table(StorageNames.EventsTable), "programs");
