namespace LoadForecast.Storage.Meters;

/// <summary>A meter, and where its rows are.</summary>
internal sealed record PlacedMeter(Cohort Cohort, MeterRecord Record);

/// <summary>Finds, lists, describes and erases meters, keeping the directory and the cohorts in step.</summary>
internal sealed class Fleet(StorageAccount account, MeterDirectory directory)
{
    public Cohort Cohort(int number) => new(account, number);

    public Task<PlacedMeter?> FindAsync(string id, CancellationToken cancel) =>
        directory.ReadAsync(
            id,
            async number =>
                await Cohort(number).MeterAsync(id, cancel) is { } stored
                    ? new PlacedMeter(Cohort(number), stored.Value)
                    : null,
            cancel
        );

    /// <summary>Those of the named meters that exist.</summary>
    public async Task<List<PlacedMeter>> FindAsync(IEnumerable<string> ids, CancellationToken cancel) =>
        await ReadAsync(await directory.FindAsync(ids, cancel), cancel);

    /// <summary>The meters of those entries that still have a row, in the same order.</summary>
    public async Task<List<PlacedMeter>> ReadAsync(IReadOnlyList<MeterEntry> entries, CancellationToken cancel)
    {
        var found = new Dictionary<string, PlacedMeter>();
        foreach (var cohorts in entries.GroupBy(entry => entry.Cohort, entry => entry.Id).Chunk(4))
        {
            var rows = await Task.WhenAll(cohorts.Select(ids => Cohort(ids.Key).MetersAsync(ids, cancel)));
            foreach (var (ids, stored) in cohorts.Zip(rows))
            {
                var cohort = Cohort(ids.Key);
                stored.Values.ToList().ForEach(meter => found[meter.Value.Id] = new PlacedMeter(cohort, meter.Value));
            }
        }

        return [.. entries.Select(entry => found.GetValueOrDefault(entry.Id)).OfType<PlacedMeter>()];
    }

    /// <summary>A group's meters in order of id, read a page at a time.</summary>
    /// <param name="after">The key of the last meter already seen.</param>
    /// <param name="asOf">Lists those that were in the group at this instant, in Unix seconds.</param>
    public IAsyncEnumerable<PlacedMeter> ListAsync(
        string group,
        CancellationToken cancel,
        string idPrefix = "",
        string? after = null,
        int pageSize = 1000,
        long asOf = long.MaxValue
    ) =>
        directory
            .ListAsync(group, cancel, idPrefix, after, pageSize)
            .Chunk(pageSize)
            .SelectMany(
                async (MeterEntry[] entries, CancellationToken token) =>
                    (IEnumerable<PlacedMeter>)await ReadAsync(entries, token)
            )
            .Where(meter => meter.Record.Info().AsOf(asOf).IsIn(group));

    /// <summary>
    /// Sets attributes, and creates the meters that are new. Of two statements of one attribute, the later stamp wins.
    /// </summary>
    /// <param name="mayChange">
    /// Asked of each meter's row as it is about to be replaced; null stands for a new meter.
    /// </param>
    /// <returns>The cohorts of the meters.</returns>
    public async Task<List<int>> DescribeAsync(
        IReadOnlyDictionary<string, Dictionary<MeterField, string?>> stated,
        long stamp,
        Func<MeterRecord?, bool> mayChange,
        CancellationToken cancel
    )
    {
        var erasedBefore = await directory.ErasedSinceAsync(stamp, cancel);
        var cohorts = (await directory.RegisterAsync([.. stated.Keys.Where(id => !erasedBefore(id))], null, cancel))
            .GroupBy(entry => entry.Cohort)
            .ToList();
        foreach (var entries in cohorts)
        {
            // A group's list gains a meter before its row says so, and keeps it after a move, for past events.
            await directory.JoinAsync(entries, entry => stated[entry.Id].GetValueOrDefault(MeterField.Group), cancel);
            var cohort = Cohort(entries.Key);
            var unwritten = entries.Select(entry => entry.Id).ToList();
            while (unwritten.Count > 0)
            {
                var stored = await cohort.MetersAsync(unwritten, cancel);
                var erased = await directory.ErasedSinceAsync(stamp, cancel);
                var changes = (
                    from id in unwritten
                    let before = stored.GetValueOrDefault(id)
                    where !erased(id) && mayChange(before?.Value)
                    let meter = before?.Value ?? new MeterRecord(id)
                    select new MeterChange(before, MeterAttributes.Merge(meter, stated[id], stamp))
                ).ToList();
                var overtaken = await cohort.WriteAsync(changes, cancel);
                unwritten = overtaken.ConvertAll(change => change.After.Id);
                var created = changes.Where(change => change.Before is null).Select(change => change.After.Id);
                await directory.RestoreAsync(
                    [.. created.Except(unwritten).Select(id => new MeterEntry(id, cohort.Number))],
                    cancel
                );
            }
        }

        return [.. cohorts.Select(entries => entries.Key)];
    }

    /// <summary>
    /// Erases a meter's rows. Its entry in the directory stays until <see cref="ForgetAsync"/>, so that the erasure
    /// can be repeated.
    /// </summary>
    public async Task EraseAsync(MeterEntry entry, CancellationToken cancel)
    {
        var erased = await Cohort(entry.Cohort).EraseAsync(entry.Id, cancel);
        foreach (var group in erased?.Info().GroupsEver() ?? [])
        {
            await directory.LeaveAsync(group, entry.Id, cancel);
        }
    }

    public async Task ForgetAsync(MeterEntry entry, CancellationToken cancel)
    {
        await directory.RemoveAsync(entry.Id, cancel);
        if (await Cohort(entry.Cohort).MeterAsync(entry.Id, cancel) is not null)
        {
            // An upload that came after the deletion has written the meter again.
            await directory.RestoreAsync([entry], cancel);
        }
    }
}
