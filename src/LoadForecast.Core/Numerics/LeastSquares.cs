using MathNet.Numerics.LinearAlgebra;

namespace LoadForecast.Core.Numerics;

/// <summary>Gathers the normal equations of a small regression, row by row.</summary>
internal sealed class LeastSquares(int size)
{
    private readonly double[] _gram = new double[size * size];
    private readonly double[] _moments = new double[size];

    /// <summary>The inverse of a Gram matrix that may be singular, after adding a little to its diagonal.</summary>
    public static Matrix<double> Invert(Matrix<double> gram) =>
        Steady(gram, 0).Cholesky().Solve(Matrix<double>.Build.DenseIdentity(gram.RowCount));

    /// <summary>Solves (G + ridge·I)β = b, where G may be singular.</summary>
    public static double[] Solve(Matrix<double> gram, double[] moments, double ridge = 0) =>
        [.. Steady(gram, ridge).Cholesky().Solve(Vector<double>.Build.Dense(moments))];

    public void Add(ReadOnlySpan<double> features, double target, double weight = 1)
    {
        for (var j = 0; j < size; j++)
        {
            var weighted = weight * features[j];
            _moments[j] += weighted * target;
            var row = _gram.AsSpan(j * size, j + 1);
            for (var k = 0; k < row.Length; k++)
            {
                row[k] += weighted * features[k];
            }
        }
    }

    public double[] Solve(double ridge = 0) =>
        Solve(
            Matrix<double>.Build.Dense(size, size, (j, k) => _gram[(Math.Max(j, k) * size) + Math.Min(j, k)]),
            _moments,
            ridge
        );

    private static Matrix<double> Steady(Matrix<double> gram, double ridge)
    {
        var steady = gram.Clone();
        var floor = (1e-12 * Math.Abs(gram.Trace())) + 1e-100;
        for (var j = 0; j < gram.RowCount; j++)
        {
            steady[j, j] += ridge + floor + (1e-10 * Math.Abs(gram[j, j]));
        }

        return steady;
    }
}
