using Azure.Data.Tables;
using LoadForecast.Storage.Tables;
using Microsoft.AspNetCore.Http;

namespace LoadForecast.Storage.Tests;

public class RowTableTests(AzuriteFixture azurite) : IClassFixture<AzuriteFixture>
{
    private readonly RowTable _table = azurite.Account.Table(StorageNames.AuditTable);
    private readonly string _partition = Guid.NewGuid().ToString("N");

    [Fact]
    public async Task The_largest_row_comes_back_whole_and_is_within_what_Azure_takes()
    {
        var data = new byte[TableLimits.RowBytes];
        new Random(1).NextBytes(data);
        var write = RowWrite.Put(_partition, "a", data);

        await _table.TryWriteAsync(write, default);

        Assert.Equal(data, (await _table.GetAsync(_partition, "a", default)).Data);
        var properties = RowEntity.From(write).Select(property => property.Value).OfType<byte[]>().ToList();
        Assert.InRange(properties.Count, 2, 250);
        Assert.All(properties, property => Assert.InRange(property.Length, 1, 64 * 1024));
        Assert.InRange(properties.Sum(property => property.Length + 32) + (4 * TableLimits.KeyCharacters), 0, 1 << 20);
    }

    [Fact]
    public async Task A_list_gives_the_rows_that_the_SDK_reads_one_by_one()
    {
        var random = new Random(2);
        int[] sizes = [0, 1, 2, 3, TableLimits.PropertyBytes, TableLimits.PropertyBytes + 1, TableLimits.RowBytes];
        foreach (var size in sizes)
        {
            var data = new byte[size];
            random.NextBytes(data);
            await _table.TryWriteAsync(RowWrite.Put(_partition, RowKeys.Of($"Ünï/{size}"), data), default);
        }

        var listed = await _table.ListAsync(_partition, default, pageSize: 3).ToListAsync();

        Assert.Equal(sizes, listed.Select(row => row.Data.Length).Order());
        foreach (var row in listed)
        {
            var single = await _table.GetAsync(_partition, row.Key, default);
            Assert.Equal(single.Data, row.Data);
            Assert.Equal(single with { Data = row.Data }, row);
        }
    }

    [Fact]
    public async Task A_list_refuses_a_row_of_a_newer_format()
    {
        var audit = new TableClient(azurite.ConnectionString, StorageNames.AuditTable);
        await audit.UpsertEntityAsync(new TableEntity(_partition, "a") { ["V"] = StorageFormat.Version + 1 });

        await Assert.ThrowsAsync<NewerFormatException>(() =>
            _table.ListAsync(_partition, default).ToListAsync().AsTask()
        );
    }

    [Theory]
    [InlineData("row", "over the limit")]
    [InlineData("partitions", "one partition")]
    [InlineData("count", "101 rows")]
    [InlineData("bytes", "bytes is over")]
    [InlineData("twice", "each row once")]
    [InlineData("slash", "must not hold")]
    [InlineData("long key", "characters")]
    public async Task What_Azure_would_refuse_is_refused_before_it_is_sent(string fault, string words)
    {
        RowWrite Row(object key, int bytes = 1) => RowWrite.Put(_partition, $"{key}", new byte[bytes]);
        RowWrite[] batch = fault switch
        {
            "row" => [Row(0, 1 << 20)],
            "partitions" => [Row(0), Row(1) with { Partition = "other" }],
            "count" => [.. Enumerable.Range(0, 101).Select(key => Row(key))],
            "bytes" => [.. Enumerable.Range(0, 4).Select(key => Row(key, 900_000))],
            "twice" => [Row(0), Row(0)],
            "slash" => [Row("a/b")],
            _ => [Row(new string('a', 513))],
        };

        var refusal = await Assert.ThrowsAsync<StorageLimitException>(() => _table.TryWriteAsync(batch, default));

        Assert.Contains(words, refusal.Message);
        Assert.Empty(await _table.ListAsync(_partition, default).ToListAsync());
    }

    [Fact]
    public async Task Unordered_writes_span_batches_and_partitions_and_a_conflict_spares_the_rest()
    {
        string[] partitions = [_partition, $"{_partition}-other"];
        await _table.TryWriteAsync(RowWrite.Put(_partition, "8", [1]), default);
        var writes = Enumerable
            .Range(0, 450)
            .Select(key => RowWrite.Save(partitions[key % 2], $"{key}", [2], null))
            .ToList();
        async Task<List<Row>> StoredAsync() =>
            await partitions
                .ToAsyncEnumerable()
                .SelectMany(partition => _table.ListAsync(partition, default))
                .ToListAsync();

        Assert.False(await _table.TryWriteUnorderedAsync(writes, default));

        var stored = await StoredAsync();
        Assert.Equal((450, "8"), (stored.Count, Assert.Single(stored, row => row.Data is [1]).Key));
        Assert.True(
            await _table.TryWriteUnorderedAsync(
                writes.Select(write => RowWrite.Delete(write.Partition, write.Key)),
                default
            )
        );
        Assert.Empty(await StoredAsync());
    }

    [Fact]
    public async Task After_random_batches_and_their_conflicts_point_reads_and_scans_agree_with_a_dictionary()
    {
        var (random, expected, conflicts) = (
            new Random(7),
            new SortedDictionary<string, byte>(StringComparer.Ordinal),
            0
        );
        string[] keys = ["007", "7", "1e3", "1000", "a", "b", "c", "d"];
        for (byte turn = 0; turn < 80; turn++)
        {
            random.Shuffle(keys);
            var batch = keys.Take(random.Next(1, 4))
                .Select(key =>
                    (random.Next(3), expected.ContainsKey(key)) switch
                    {
                        (0, true) => RowWrite.Delete(_partition, key),
                        (1, _) => RowWrite.Save(_partition, key, [turn], null),
                        _ => RowWrite.Put(_partition, key, [turn]),
                    }
                )
                .ToList();
            var conflict = batch.Exists(write =>
                write is { Data: not null, Expected: null } && expected.ContainsKey(write.Key)
            );

            Assert.Equal(!conflict, await _table.TryWriteAsync(batch, default));

            conflicts += conflict ? 1 : 0;
            foreach (var write in conflict ? [] : batch)
            {
                expected.Remove(write.Key);
                Array.ForEach(write.Data ?? [], value => expected.Add(write.Key, value));
            }

            Assert.Equal(
                expected,
                await _table
                    .ListAsync(_partition, default)
                    .Select(row => KeyValuePair.Create(row.Key, row.Data[0]))
                    .ToListAsync()
            );
            Assert.Equal(
                expected.Where(row => keys.Take(3).Contains(row.Key)).ToDictionary(),
                (await _table.GetManyAsync(_partition, keys.Take(3), default)).ToDictionary(
                    row => row.Key,
                    row => row.Value.Data[0]
                )
            );
        }

        Assert.InRange(conflicts, 10, 70);
    }

    [Fact]
    public async Task A_unit_that_meets_a_conflict_changes_nothing_and_the_others_are_written()
    {
        await _table.TryWriteAsync(RowWrite.Put(_partition, "070-b", [9]), default);

        var conflicted = await _table.WriteEachAsync(
            Enumerable.Range(0, 120),
            unit =>
                [
                    RowWrite.Put(_partition, $"{unit:D3}-a", new byte[30_000]),
                    RowWrite.Save(_partition, $"{unit:D3}-b", [1], null),
                ],
            default
        );

        Assert.Equal([70], conflicted);
        var rows = await _table.ListAsync(_partition, default).ToListAsync();
        Assert.Equal(239, rows.Count);
        Assert.Equal([9], Assert.Single(rows, row => row.Key.StartsWith("070", StringComparison.Ordinal)).Data);
    }

    [Fact]
    public async Task Concurrent_updates_all_count()
    {
        await Task.WhenAll(
            Enumerable
                .Range(0, 12)
                .Select(at => _table.UpdateAsync<int[]>(_partition, "a", seen => [.. seen ?? [], at], default))
        );

        Assert.Equal(Enumerable.Range(0, 12), (await _table.GetAsync<int[]>(_partition, "a", default)).Value.Order());
    }

    [Fact]
    public async Task A_list_goes_on_past_empty_pages_that_carry_a_continuation_token()
    {
        await _table.TryWriteAsync(
            [.. Enumerable.Range(0, 7).Select(key => RowWrite.Put(_partition, $"{key}", []))],
            default
        );
        await using var proxy = await StorageProxy.StartAsync(azurite.ConnectionString);
        var (requests, empty) = (0, 0);
        proxy.Handle = (context, forward) =>
        {
            if (!context.Request.Query.TryGetValue("NextRowKey", out var next) || requests++ % 3 == 2)
            {
                return StorageProxy.PassAsync(context, forward);
            }

            empty++;
            context.Response.Headers["x-ms-continuation-NextPartitionKey"] = context.Request.Query["NextPartitionKey"];
            context.Response.Headers["x-ms-continuation-NextRowKey"] = next;
            context.Response.ContentType = "application/json";
            return context.Response.WriteAsync("""{"value":[]}""");
        };

        var rows = await new StorageAccount(proxy.ConnectionString)
            .Table(StorageNames.AuditTable)
            .ListAsync(_partition, default, pageSize: 2)
            .ToListAsync();

        Assert.Equal(["0", "1", "2", "3", "4", "5", "6"], rows.Select(row => row.Key));
        Assert.Equal(6, empty);
    }

    [Fact]
    public async Task An_account_or_a_row_of_a_newer_format_is_refused()
    {
        var fleet = new TableClient(azurite.ConnectionString, StorageNames.FleetTable);
        await fleet.UpsertEntityAsync(new TableEntity("format", "version") { ["V"] = StorageFormat.Version + 1 });

        var refusal = await Assert.ThrowsAsync<NewerFormatException>(
            new StorageAccount(azurite.ConnectionString).OpenAsync
        );

        Assert.Contains($"format version {StorageFormat.Version + 1}", refusal.Message);
    }
}
