using LoadForecast.Storage.Programs;

namespace LoadForecast.Functions.Access;

/// <summary>Gives a caller who is limited to programmes the meters that are enrolled in them now.</summary>
internal sealed class EnrolledMeters(EnrolmentStore enrolments, TimeProvider clock)
{
    private readonly Recent<HashSet<string>> _recent = new(clock);

    public async Task<Caller> AddToAsync(Caller caller, CancellationToken cancel)
    {
        if (caller.Programs is not { } programs)
        {
            return caller;
        }

        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        async Task<HashSet<string>?> ReadAsync() =>
            await programs
                .ToAsyncEnumerable()
                .SelectMany(program => enrolments.ListAsync(program, cancel))
                .Where(enrolment => enrolment.Covers(now))
                .Select(enrolment => enrolment.MeterId)
                .ToHashSetAsync(cancellationToken: cancel);

        return caller.WithMeters((await _recent.GetAsync(string.Join('\n', programs), ReadAsync))!);
    }
}
