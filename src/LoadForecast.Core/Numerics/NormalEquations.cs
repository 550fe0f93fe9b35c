using System.Buffers;

namespace LoadForecast.Core.Numerics;

/// <summary>
/// XᵀWX and XᵀWy of a weighted regression with many rows, which can be added up and solved again cheaply.
/// </summary>
internal sealed class NormalEquations(int size)
{
    private readonly double[] _gram = new double[size * size];
    private readonly double[] _moments = new double[size];

    /// <param name="rows">Row after row, each with its target last.</param>
    public static NormalEquations Of(ReadOnlySpan<double> rows, ReadOnlySpan<double> weights, int size)
    {
        var count = weights.Length;
        var columns = ArrayPool<double>.Shared.Rent(count * (size + 1));
        for (var row = 0; row < count; row++)
        {
            var root = Math.Sqrt(weights[row]);
            var values = rows.Slice(row * (size + 1), size + 1);
            for (var j = 0; j < values.Length; j++)
            {
                columns[(j * count) + row] = root * values[j];
            }
        }

        var equations = new NormalEquations(size);
        for (var j = 0; j < size; j++)
        {
            var column = columns.AsSpan(j * count, count);
            equations._moments[j] = Kernels.Dot(column, columns.AsSpan(size * count));
            for (var k = 0; k <= j; k++)
            {
                var product = Kernels.Dot(column, columns.AsSpan(k * count));
                equations._gram[(j * size) + k] = equations._gram[(k * size) + j] = product;
            }
        }

        ArrayPool<double>.Shared.Return(columns);
        return equations;
    }

    public void Add(NormalEquations other, double weight = 1)
    {
        Kernels.AddScaled(_gram, weight, other._gram);
        Kernels.AddScaled(_moments, weight, other._moments);
    }

    /// <summary>The coefficients β of least squared error plus ridge × ‖β − prior‖², by Cholesky's method.</summary>
    /// <param name="ridge">Above 0.</param>
    /// <param name="prior">Zeros if null.</param>
    public double[] Solve(double ridge, double[]? prior = null)
    {
        var factor = ArrayPool<double>.Shared.Rent(size * size);
        var solution = new double[size];
        for (var j = 0; j < size; j++)
        {
            var row = factor.AsSpan(j * size, j + 1);
            for (var k = 0; k < j; k++)
            {
                var rest = _gram[(j * size) + k] - Kernels.Dot(row[..k], factor.AsSpan(k * size));
                row[k] = rest / factor[(k * size) + k];
            }

            // Rounding must not take a pivot below the ridge, which bounds it in exact arithmetic.
            var diagonal = _gram[(j * size) + j];
            row[j] = Math.Sqrt(ridge + Math.Max(1e-10 * diagonal, diagonal - Kernels.Dot(row[..j], row)));
            var moment = _moments[j] + (ridge * (prior?[j] ?? 0));
            solution[j] = (moment - Kernels.Dot(row[..j], solution)) / row[j];
        }

        for (var j = size - 1; j >= 0; j--)
        {
            solution[j] /= factor[(j * size) + j];
            Kernels.AddScaled(solution.AsSpan(0, j), -solution[j], factor.AsSpan(j * size));
        }

        ArrayPool<double>.Shared.Return(factor);
        return solution;
    }
}
