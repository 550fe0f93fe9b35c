using System.Runtime.CompilerServices;
using LoadForecast.Core.DemandResponse;
using LoadForecast.Core.DemandResponse.Programs;
using LoadForecast.Core.Forecasting;
using LoadForecast.Core.Series;
using LoadForecast.Functions.Http;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Programs;

namespace LoadForecast.Functions.Programs;

/// <summary>Works out a period's statement, with the true-ups of earlier ones, and issues it.</summary>
internal sealed class StatementIssuer(
    ServiceSettings settings,
    ProgramStore programs,
    StatementStore statements,
    EnrolmentStore enrolments,
    ProgramResults results,
    MeterDirectory directory,
    TimeProvider clock
)
{
    /// <summary>A statement is trued up by those whose period ends within this long of its own.</summary>
    private const long TrueUpSeconds = 366L * UnixTime.Day;

    /// <summary>Enough for the present month, and too little for a mistyped year.</summary>
    private const int MostDaysAhead = 31;

    /// <summary>The longest history that any baseline reads, with some to spare.</summary>
    private const long BaselineSeconds = (MeterFitter.DefaultHistoryDays + 2L) * UnixTime.Day;

    /// <returns>The period's statement, and whether it had been issued before.</returns>
    public async Task<(StatementRecord Statement, bool IsEarlier)> IssueAsync(
        string programId,
        Period period,
        CancellationToken cancel
    )
    {
        if (ApiJson.Time(period.End) > clock.GetUtcNow().AddDays(MostDaysAhead))
        {
            throw ApiException.BadBody(
                $"'to' may lie at most {MostDaysAhead} days ahead, because a statement cannot be taken back."
            );
        }

        while (true)
        {
            var program = await programs.FindAsync(programId, cancel) ?? throw ApiException.NotFound("program");
            if (
                Array.Find(program.Statements, other => other.Period.SecondsWithin(period.Start, period.End) > 0) is
                { } earlier
            )
            {
                return earlier.Period == period ? (earlier, true) : throw Overlap(earlier);
            }

            if (await TryIssueAsync(program, period, cancel) is { } issued)
            {
                return (issued, false);
            }
        }
    }

    private static ApiException Overlap(StatementRecord earlier) =>
        new(
            409,
            "period-paid",
            $"Statement {earlier.Id} already pays for {UnixTime.Format(earlier.Period.Start)} to {UnixTime.Format(earlier.Period.End)}. Corrections to it are trued up on the next."
        );

    /// <summary>The season's amount falls due with the first statement that reaches its end after it, and only once.</summary>
    private static bool PaysSeason(ProgramRecord program, Period period, DateTimeOffset now) =>
        program.Rules is { AmountPerSeason: > 0, Season: { } season }
        && Math.Min(period.End, now.ToUnixTimeSeconds()) >= season.End
        && !Array.Exists(program.Statements, other =>
            other.PaysSeason && other.Rules.Season?.SecondsWithin(season.Start, season.End) > 0
        );

    private static IEnumerable<EventEvidence> EvidenceOf(StatementRecord statement, Earned? earned) =>
        from result in earned?.Results ?? []
        let settled = result.Settlement
        let nameless = settled?.Baseline is { } baseline
            ? settled with
            {
                Baseline = baseline with { Meters = [] },
            }
            : settled
        select new EventEvidence(statement.Id, result.EventId, result.Period, nameless);

    /// <returns>Null if another statement was issued meanwhile, which this one's true-ups do not allow for.</returns>
    private async Task<StatementRecord?> TryIssueAsync(ProgramRecord program, Period period, CancellationToken cancel)
    {
        var now = clock.GetUtcNow();
        var draft = new StatementRecord(
            StatementStore.NewId(now),
            period,
            now,
            program.Rules,
            PaysSeason(program, period, now)
        );
        var earned = await EarnedAsync(program.Id, draft, cancel);
        var lines = earned.ToDictionary(
            meter => meter.Key,
            meter => new StatementLine(meter.Key, meter.Value.Payment, [])
        );
        var evidence = earned.ToDictionary(meter => meter.Key, meter => EvidenceOf(draft, meter.Value).ToList());
        await foreach (var trueUp in TrueUpsAsync(program, draft, cancel))
        {
            var line = lines.GetValueOrDefault(trueUp.MeterId)
                ?? new StatementLine(trueUp.MeterId, Payment.Of(draft.Rules, []), []);
            var isProvisional = line.Payment.IsProvisional || trueUp.Earned?.Payment.IsProvisional == true;
            line.TrueUps[trueUp.Of.Id] = trueUp.Amount;
            lines[trueUp.MeterId] = line with { Payment = line.Payment with { IsProvisional = isProvisional } };
            evidence[trueUp.MeterId] =
            [
                .. evidence.GetValueOrDefault(trueUp.MeterId, []),
                .. EvidenceOf(trueUp.Of, trueUp.Earned),
            ];
        }

        var statement = draft with
        {
            Total = lines.Values.Sum(line => line.Due()),
            IsProvisional = lines.Values.Any(line => line.Payment.IsProvisional),
        };
        await statements.WriteAsync(statement.Id, lines.Values, evidence, CancellationToken.None);

        // An erasure that ran meanwhile has missed these lines.
        var isErased = await directory.ErasedSinceAsync(now.UtcTicks, CancellationToken.None);
        foreach (var id in lines.Keys.Where(id => isErased(id)))
        {
            await statements.ForgetMeterAsync(id, CancellationToken.None);
        }

        return await TryListAsync(program, statement) ? statement : null;
    }

    private async Task<bool> TryListAsync(ProgramRecord program, StatementRecord statement)
    {
        ProgramRecord? Listed(ProgramRecord? stored) =>
            stored?.Statements.Length == program.Statements.Length
                ? stored with
                {
                    Statements = [.. stored.Statements, statement],
                }
                : stored;

        var after = await programs.UpdateAsync(program.Id, Listed, CancellationToken.None);
        var isListed = after?.Statements.Any(each => each.Id == statement.Id) == true;
        if (!isListed)
        {
            await statements.DiscardAsync(statement.Id, CancellationToken.None);
        }

        return isListed;
    }

    /// <summary>For each earlier statement and meter: what is due for its period now, less all that has been paid for it.</summary>
    private async IAsyncEnumerable<TrueUp> TrueUpsAsync(
        ProgramRecord program,
        StatementRecord draft,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var paid = new Dictionary<(string StatementId, string MeterId), decimal>();
        foreach (var statement in program.Statements.SkipWhile(earlier => !IsOpen(earlier, draft)))
        {
            foreach (
                var line in (await statements.LinesAsync(statement.Id, null, cancel)).Where(line =>
                    line.MeterId is not null
                )
            )
            {
                foreach (var (statementId, amount) in line.TrueUps.Append(new(statement.Id, line.Payment.Amount)))
                {
                    paid[(statementId, line.MeterId!)] = paid.GetValueOrDefault((statementId, line.MeterId!)) + amount;
                }
            }
        }

        foreach (var earlier in program.Statements.Where(earlier => IsOpen(earlier, draft)))
        {
            var due = await EarnedAsync(program.Id, earlier, cancel);
            foreach (
                var id in due.Keys.Union(
                    paid.Keys.Where(key => key.StatementId == earlier.Id).Select(key => key.MeterId)
                )
            )
            {
                var earned = due.GetValueOrDefault(id);
                var amount = (earned?.Payment.Amount ?? 0) - paid.GetValueOrDefault((earlier.Id, id));
                if (amount != 0)
                {
                    yield return new TrueUp(earlier, id, amount, earned);
                }
            }
        }
    }

    /// <summary>Readings that their retention has deleted must not pass for a correction.</summary>
    private bool IsOpen(StatementRecord earlier, StatementRecord draft)
    {
        var keptFrom = draft.IssuedAt.AddDays(-settings.ReadingRetentionDays).ToUnixTimeSeconds();
        var hasReadings = settings.ReadingRetentionDays == 0 || earlier.Period.Start - BaselineSeconds > keptFrom;
        return hasReadings && earlier.Period.End + TrueUpSeconds >= draft.Period.End;
    }

    /// <summary>What each meter earns in a statement's period, under its rules and by the present readings.</summary>
    private async Task<Dictionary<string, Earned>> EarnedAsync(
        string programId,
        StatementRecord statement,
        CancellationToken cancel
    )
    {
        var settled = await results.MapAsync(programId, statement.Rules, statement.Period, (_, own) => own, cancel);
        var seasonEarners = statement.PaysSeason ? await SeasonEarnersAsync(programId, statement.Rules, cancel) : [];
        Earned EarnedBy(string id)
        {
            var own = settled.GetValueOrDefault(id, []);
            return new(Payment.Of(statement.Rules, own, seasonEarners.Contains(id)), own);
        }

        return settled.Keys.Union(seasonEarners).ToDictionary(id => id, EarnedBy);
    }

    private async Task<HashSet<string>> SeasonEarnersAsync(
        string programId,
        ProgramRules rules,
        CancellationToken cancel
    )
    {
        var season = rules.Season!.Value;
        var calls = await results.CallsAsync(programId, season, cancel);
        var ids = await enrolments
            .ListAsync(programId, cancel)
            .Where(enrolment => enrolment.Overlaps(season.Start, season.End))
            .Select(enrolment => enrolment.MeterId)
            .Where(id => Payment.TakesPart(rules, calls[id].Count(), calls[id].Count(call => call.IsOptedOut)))
            .ToListAsync(cancel);
        return [.. (await directory.FindAsync(ids, cancel)).Select(entry => entry.Id)];
    }

    private sealed record Earned(Payment Payment, List<EventResult> Results);

    private sealed record TrueUp(StatementRecord Of, string MeterId, decimal Amount, Earned? Earned);
}
