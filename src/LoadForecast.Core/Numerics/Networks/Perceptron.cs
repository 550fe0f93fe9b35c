using System.Numerics.Tensors;

namespace LoadForecast.Core.Numerics.Networks;

/// <summary>
/// One hidden layer of tanh units and a linear output, for standardised data: squared error with weight decay, by
/// full-batch Adam.
/// </summary>
internal sealed class Perceptron
{
    private const int Passes = 300;
    private const double Decay = 0.02;

    // For each hidden unit: its input weights, its bias and its output weight. Then the output's bias.
    private readonly float[] _weights;
    private readonly int _inputs;
    private readonly int _units;

    public Perceptron(double[][] rows, double[] targets, int units)
    {
        (_units, _inputs) = (units, rows[0].Length);
        var random = new SeededRandom(units);
        _weights =
        [
            .. Enumerable
                .Range(0, (units * (_inputs + 2)) + 1)
                .Select(_ => (float)(0.5 * random.NextNormal() / Math.Sqrt(_inputs))),
        ];
        double[][] columns =
        [
            .. Enumerable.Range(0, _inputs + 1).Select(j => rows.Select(row => j < _inputs ? row[j] : 1).ToArray()),
        ];
        double[][] hidden = [.. Enumerable.Range(0, units).Select(_ => new double[rows.Length])];
        var (adam, gradient, errors) = (Adam.Begin(_weights), new float[_weights.Length], new double[rows.Length]);
        for (var pass = 0; pass < Passes; pass++)
        {
            TensorPrimitives.Subtract(_weights[^1], targets, errors);
            for (var unit = 0; unit < units; unit++)
            {
                Array.Clear(hidden[unit]);
                for (var j = 0; j <= _inputs; j++)
                {
                    Kernels.AddScaled(hidden[unit], _weights[At(unit, j)], columns[j]);
                }

                TensorPrimitives.Tanh(hidden[unit], hidden[unit]);
                Kernels.AddScaled(errors, _weights[At(unit, _inputs + 1)], hidden[unit]);
            }

            gradient[^1] = (float)errors.Average();
            for (var unit = 0; unit < units; unit++)
            {
                var (values, outgoing) = (hidden[unit], At(unit, _inputs + 1));
                gradient[outgoing] = (float)(
                    (Kernels.Dot(errors, values) / rows.Length) + (Decay * _weights[outgoing])
                );
                for (var i = 0; i < values.Length; i++)
                {
                    values[i] = errors[i] * _weights[outgoing] * (1 - (values[i] * values[i]));
                }

                for (var j = 0; j <= _inputs; j++)
                {
                    gradient[At(unit, j)] = (float)(
                        (Kernels.Dot(values, columns[j]) / rows.Length)
                        + (j < _inputs ? Decay * _weights[At(unit, j)] : 0)
                    );
                }
            }

            adam.Update(gradient, 0.03 * (1 - ((double)pass / Passes)));
        }
    }

    public double Predict(ReadOnlySpan<double> row)
    {
        double output = _weights[^1];
        for (var unit = 0; unit < _units; unit++)
        {
            double sum = _weights[At(unit, _inputs)];
            for (var j = 0; j < _inputs; j++)
            {
                sum += _weights[At(unit, j)] * row[j];
            }

            output += _weights[At(unit, _inputs + 1)] * Math.Tanh(sum);
        }

        return output;
    }

    private int At(int unit, int place) => (unit * (_inputs + 2)) + place;
}
