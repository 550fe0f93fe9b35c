using System.Runtime.CompilerServices;

namespace LoadForecast.Core.Numerics;

internal enum KernelKind
{
    Linear,

    /// <summary>exp(−‖a − b‖² / p) for p features.</summary>
    Gaussian,

    /// <summary>(a·b / p + 1)².</summary>
    Quadratic,
}

/// <summary>
/// ε-support-vector regression with C = 1 and ε = 0.1, for standardised data, by coordinate descent on the dual.
/// The intercept is a constant added to the kernel, so it is penalised, slightly.
/// </summary>
internal sealed class SupportVectors
{
    private const double Cost = 1;
    private const double Epsilon = 0.1;
    private const double Constant = 4;
    private const double Tolerance = 1e-2;
    private const int MostPasses = 1000;

    private readonly KernelKind _kind;
    private readonly (double[] Row, double Dual)[] _support;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SupportVectors(double[][] rows, double[] targets, KernelKind kind)
    {
        _kind = kind;
        var n = rows.Length;
        double[][] kernel = [.. rows.Select(_ => new double[n])];
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                kernel[i][j] = kernel[j][i] = Kernel(rows[i], rows[j]) + Constant;
            }
        }

        var duals = new double[n];
        var residuals = targets.ToArray();
        var random = new SeededRandom(n);
        var worst = double.MaxValue;
        for (var pass = 0; pass < MostPasses && worst > Tolerance; pass++)
        {
            // Once the errors are small, updates far smaller than the worst are not worth a pass over the kernel's row.
            var least = pass == 0 ? 0 : 0.1 * worst;
            worst = 0;
            foreach (var i in random.Permutation(n))
            {
                var pull = residuals[i] + (kernel[i][i] * duals[i]);
                var change =
                    Math.Clamp(Math.CopySign(Math.Max(Math.Abs(pull) - Epsilon, 0), pull) / kernel[i][i], -Cost, Cost)
                    - duals[i];
                worst = Math.Max(worst, Math.Abs(change) * kernel[i][i]);
                if (Math.Abs(change) * kernel[i][i] > least)
                {
                    duals[i] += change;
                    Kernels.AddScaled(residuals, -change, kernel[i]);
                }
            }
        }

        _support = [.. rows.Zip(duals).Where(row => row.Second != 0)];
        Intercept = Constant * duals.Sum();
        Weights = new double[kind == KernelKind.Linear ? rows[0].Length : 0];
        Array.ForEach(_support, vector => Kernels.AddScaled(Weights, vector.Dual, vector.Row));
    }

    public double Intercept { get; }

    /// <summary>Of the features, for the linear kernel; otherwise empty.</summary>
    public double[] Weights { get; }

    public double Predict(double[] row) =>
        Intercept
        + (
            _kind == KernelKind.Linear
                ? Kernels.Dot(Weights, row)
                : _support.Sum(vector => vector.Dual * Kernel(vector.Row, row))
        );

    private double Kernel(double[] a, double[] b) =>
        _kind switch
        {
            KernelKind.Linear => Kernels.Dot(a, b),
            KernelKind.Gaussian => Math.Exp(-Kernels.SquaredDistance(a, b) / a.Length),
            _ => Math.Pow((Kernels.Dot(a, b) / a.Length) + 1, 2),
        };
}
