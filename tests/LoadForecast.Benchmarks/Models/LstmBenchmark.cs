using System.CommandLine;
using LoadForecast.Core.Models.Pooled;
using LoadForecast.Core.Numerics;
using LoadForecast.Core.Numerics.Networks;

namespace LoadForecast.Benchmarks.Models;

/// <summary>Times the network of <c>lstm-paper</c> here and in PyTorch, on generated inputs and one thread.</summary>
internal static class LstmBenchmark
{
    public static Command Create()
    {
        var python = new Option<string>("--python")
        {
            Description = "A Python that has torch.",
            DefaultValueFactory = _ => "/usr/bin/python3",
        };
        var command = new Command("lstm", "Fails unless the LSTM trains as fast as PyTorch, and infers twice as fast.")
        {
            python,
        };
        command.SetAction((parsed, _) => RunAsync(parsed.GetRequiredValue(python)));
        return command;
    }

    private static async Task<int> RunAsync(string python)
    {
        var paper = PaperNetwork.Recipe.Training;
        var training = paper with
        {
            FirstDropout = paper.FirstDropout with { Recurrent = 0 },
            SecondDropout = paper.SecondDropout with { Recurrent = 0 },
        };
        var (shape, batch, random) = (training.Shape, training.BatchTiles * TileKernels.Width, new SeededRandom(1));
        float[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => (float)random.NextNormal())];
        SequenceTile[] tiles =
        [
            .. Enumerable
                .Range(0, training.BatchTiles)
                .Select(_ => new SequenceTile(
                    Array.ConvertAll(Noise(LstmShape.Steps * shape.Inputs * TileKernels.Width), value => (Half)value),
                    Noise(shape.Outputs * TileKernels.Width)
                )),
        ];
        var adam = Adam.Begin(shape.InitialWeights(1));

        var torch = (
            await Peer.RunAsync(
                python,
                "lstm.py",
                [
                    [batch, LstmShape.Steps, shape.Inputs, shape.Outputs],
                ]
            )
        )[0];
        var trained =
            batch / Peer.CpuSeconds(() => training.RunEpoch(adam, tiles, adam.Updates, _ => 0.001, threads: 1));
        var inferred = batch / Peer.CpuSeconds(() => training.Evaluate(adam.Weights, tiles));
        var (network, sequences, outputs) = (
            LstmSequence.Of(shape, adam.Weights),
            Noise(batch * LstmShape.Steps * shape.Inputs).Chunk(LstmShape.Steps * shape.Inputs).ToArray(),
            new float[shape.Outputs]
        );
        var alone = batch / Peer.CpuSeconds(() => Array.ForEach(sequences, sequence => network.Run(sequence, outputs)));

        Console.WriteLine($"Samples per CPU second; PyTorch always has batches of {batch}");
        Console.WriteLine($"{"", -24} {"here", 8} {"PyTorch", 8} {"ratio", 6}");
        foreach (
            var (name, ours, peer) in new[]
            {
                ("training", trained, torch[0]),
                ("inference", inferred, torch[1]),
                ("inference, one at a time", alone, torch[1]),
            }
        )
        {
            Console.WriteLine($"{name, -24} {ours, 8:N0} {peer, 8:N0} {ours / peer, 6:0.0}");
        }

        return trained >= torch[0] && inferred >= 2 * torch[1] ? 0 : 1;
    }
}
