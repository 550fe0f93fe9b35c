using System.Diagnostics;
using Azure.Data.Tables;
using LoadForecast.Testing;

namespace LoadForecast.Benchmarks.Scale;

/// <summary>Reads a second: of forecasts through the API, and of one-property entities straight from Azurite.</summary>
internal static class ReadRates
{
    private const int Clients = 16;
    private const int BareRows = 100;
    private const int Rounds = 3;

    private static readonly TimeSpan Round = TimeSpan.FromSeconds(3);

    /// <summary>
    /// First every meter is read once, with nothing in the host's memory. Then the two take turns, after a round each
    /// to warm up, and each rate is the median of its rounds.
    /// </summary>
    public static async Task<(double Cold, double Forecasts, double Bare)> MeasureAsync(
        ApiClient api,
        string connection,
        int meters
    )
    {
        var table = new TableClient(connection, "bare");
        await table.CreateAsync();
        await table.SubmitTransactionAsync(
            Enumerable
                .Range(0, BareRows)
                .Select(row => new TableTransactionAction(
                    TableTransactionActionType.Add,
                    new TableEntity("p", $"{row}") { ["V"] = row }
                ))
        );

        async Task ForecastAsync(int turn)
        {
            using var answer = await api.SendAsync(
                "GET",
                $"meters/{ShiftedFleet.Id((int)(turn * 7919L % meters))}/forecast"
            );
            answer.EnsureSuccessStatusCode();
        }

        var cold = await RateAsync(ForecastAsync, (turn, _) => turn <= meters);
        var (forecasts, bare) = (new List<double>(), new List<double>());
        for (var round = 0; round <= Rounds; round++)
        {
            bare.Add(
                await RateAsync(
                    turn => table.GetEntityAsync<TableEntity>("p", $"{turn % BareRows}"),
                    (_, time) => time < Round
                )
            );
            forecasts.Add(await RateAsync(ForecastAsync, (_, time) => time < Round));
        }

        return (cold, forecasts.Skip(1).Order().ElementAt(Rounds / 2), bare.Skip(1).Order().ElementAt(Rounds / 2));
    }

    private static async Task<double> RateAsync(Func<int, Task> read, Func<int, TimeSpan, bool> goesOn)
    {
        var (clock, turns) = (Stopwatch.StartNew(), 0);
        await Task.WhenAll(
            Enumerable
                .Range(0, Clients)
                .Select(async _ =>
                {
                    for (int turn; goesOn(turn = Interlocked.Increment(ref turns), clock.Elapsed); )
                    {
                        await read(turn);
                    }
                })
        );
        return (turns - Clients) / clock.Elapsed.TotalSeconds;
    }
}
