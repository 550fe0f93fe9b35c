namespace LoadForecast.Core.Numerics.Networks;

/// <summary>
/// LSTM 32, LSTM 16 and a dense layer, over 24 steps, and where each part's weights lie in one array.
/// </summary>
/// <param name="Outputs">A multiple of 8.</param>
/// <param name="EveryStep">Whether the dense layer reads every step, or the last alone.</param>
internal sealed record LstmShape(int Inputs, int Outputs, bool EveryStep)
{
    public const int Steps = 24;
    public const int FirstUnits = 32;
    public const int SecondUnits = 16;

    /// <summary>A column for each unit of the second layer, one for the bias, and padding.</summary>
    public const int DenseColumns = SecondUnits + 4;

    public Range First => ..(4 * FirstUnits * LstmLayer.Columns(Inputs, FirstUnits));

    public Range Second =>
        First.End..(First.End.Value + (4 * SecondUnits * LstmLayer.Columns(FirstUnits, SecondUnits)));

    public Range Dense => Second.End..(Second.End.Value + (Outputs * DenseColumns));

    public int WeightCount => Dense.End.Value;

    public int OutputSteps => EveryStep ? Steps : 1;

    /// <summary>Uniform within ±1/√units, as in PyTorch.</summary>
    public float[] InitialWeights(int seed)
    {
        var random = new SeededRandom(seed);
        return
        [
            .. Enumerable
                .Range(0, WeightCount)
                .Select(i =>
                    (float)(((2 * random.NextDouble()) - 1) / Math.Sqrt(i < First.End.Value ? FirstUnits : SecondUnits))
                ),
        ];
    }
}
