using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LoadForecast.Core.Numerics;

/// <summary>Writes one column of a Gram matrix.</summary>
internal delegate void GramColumn(int column, Span<double> values);

/// <summary>
/// Follows the exact minimiser of ½β'Gβ − b'β + λ‖β‖₁ as λ falls, from knot to knot. G should have a diagonal near 1.
/// </summary>
/// <remarks>
/// Each knot sweeps G on one variable. The swept matrix is never formed: it is G less one rank-one term per knot,
/// so a knot costs one column of G and one pass over the earlier terms, and variables that never enter cost nothing.
/// </remarks>
internal sealed class LassoPath : IDisposable
{
    private const double Tiny = 1e-9;

    private readonly GramColumn gram;
    private readonly int size;
    private readonly int stride;
    private readonly int mostKnots;

    // For an active variable `value` is its coefficient, and for any other its correlation with the residual.
    // `slope` is the growth of that value as λ falls.
    private readonly double[] value;
    private readonly double[] slope;

    // A variable meets a knot where λ·free − upper·value, or λ·free + lower·value, reaches 0.
    // Inactive: (1, 1, 1). Active with sign s: (0, −s, 0). Collinear with the active set, and so barred: (0, 0, 0).
    private readonly double[] free;
    private readonly double[] upper;
    private readonly double[] lower;

    private readonly List<int> active = [];
    private readonly List<int> barred = [];
    private readonly int[] termStarts;
    private readonly double[] termScales;
    private readonly double[] weights;
    private double[] terms;
    private int termCount;
    private int pivots;
    private (double Lambda, int Variable)? next;

    public LassoPath(ReadOnlySpan<double> correlations, GramColumn gram)
    {
        this.gram = gram;
        size = correlations.Length;
        stride = Kernels.RoundUp(size, Kernels.Lanes);
        mostKnots = (3 * size) + 16;
        (value, slope, free, upper, lower) = (
            new double[stride],
            new double[stride],
            new double[stride],
            new double[stride],
            new double[stride]
        );
        (termStarts, termScales, weights) = (new int[mostKnots], new double[mostKnots], new double[mostKnots]);
        terms = ArrayPool<double>.Shared.Rent(64 * stride);
        for (var j = 0; j < size; j++)
        {
            value[j] = correlations[j];
            Lambda = Math.Max(Lambda, Math.Abs(value[j]));
            Mark(j, 1, 1, 1);
        }
    }

    /// <summary>Where the path stands; at first, the least λ at which every coefficient is 0.</summary>
    public double Lambda { get; private set; }

    /// <summary>The variables in the model, in order of entry.</summary>
    public IReadOnlyList<int> Active => active;

    /// <summary>The λ at which a variable next enters or leaves; 0 where none does.</summary>
    public double NextKnot => Math.Max(0, (next ??= FindKnot()).Lambda);

    public double Coefficient(int variable) => free[variable] == 0 && upper[variable] != 0 ? value[variable] : 0;

    /// <summary>Moves down to <paramref name="lambda"/>, through every knot above it.</summary>
    public void MoveTo(double lambda)
    {
        while (NextKnot > lambda)
        {
            // Exact ties can cycle; the path then stays at its last solution.
            if (pivots == mostKnots)
            {
                return;
            }

            PassKnot();
        }

        Slide(Math.Min(lambda, Lambda));
    }

    /// <summary>Moves to <see cref="NextKnot"/>, which must be above 0, and lets its variable enter or leave.</summary>
    public void PassKnot()
    {
        var (lambda, j) = next ?? FindKnot();
        Slide(lambda);
        next = null;
        pivots++;
        var column = SweptColumn(j);
        var (entering, pivot) = (free[j] != 0, column[j]);
        if (entering && pivot < Tiny)
        {
            Mark(j, 0, 0, 0);
            barred.Add(j);
            return;
        }

        var sign = entering ? (value[j] < 0 ? -1 : 1) : -upper[j];
        var rate = (entering ? slope[j] + sign : slope[j]) / pivot;
        Kernels.AddScaled(slope, -rate, column);
        if (entering)
        {
            (value[j], slope[j], column[j]) = (0, rate, pivot - 1);
            Mark(j, 0, -sign, 0);
            active.Add(j);
        }
        else
        {
            (value[j], slope[j], column[j]) = (sign * Lambda, -rate - sign, pivot + 1);
            Mark(j, 1, 1, 1);
            active.Remove(j);
            barred.ForEach(other => Mark(other, 1, 1, 1));
            barred.Clear();
        }

        (termStarts[termCount], termScales[termCount]) = (termCount * stride, -1 / pivot);
        termCount++;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(terms);

    private void Mark(int j, double isFree, double upperSign, double lowerSign) =>
        (free[j], upper[j], lower[j]) = (isFree, upperSign, lowerSign);

    private void Slide(double lambda)
    {
        Kernels.AddScaled(value, Lambda - lambda, slope);
        Lambda = lambda;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> SweptColumn(int j)
    {
        if ((termCount + 1) * stride > terms.Length)
        {
            var larger = ArrayPool<double>.Shared.Rent(2 * terms.Length);
            terms.CopyTo(larger, 0);
            ArrayPool<double>.Shared.Return(terms);
            terms = larger;
        }

        var column = terms.AsSpan(termCount * stride, stride);
        column[size..].Clear();
        gram(j, column[..size]);
        for (var m = 0; m < termCount; m++)
        {
            weights[m] = terms[termStarts[m] + j] * termScales[m];
        }

        Kernels.AddCombination(column, terms, termStarts.AsSpan(0, termCount), weights);

        // A sweep is a rank-one term except on its own diagonal entry, which that term leaves 2 too high.
        column[j] -= free[j] == 0 ? 2 : 0;
        return column;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Lambda, int Variable) FindKnot()
    {
        Span<Vector512<double>> values = Kernels.Vectors(value),
            slopes = Kernels.Vectors(slope),
            frees = Kernels.Vectors(free);
        Span<Vector512<double>> uppers = Kernels.Vectors(upper),
            lowers = Kernels.Vectors(lower);
        Vector512<double> shortest = Vector512.Create(double.MaxValue),
            found = default,
            index = Vector512<double>.Indices;
        for (var i = 0; i < values.Length; i++, index += Vector512.Create((double)Kernels.Lanes))
        {
            var bound = frees[i] * Lambda;
            var step = Vector512.MinNative(
                StepToClose(bound - (uppers[i] * values[i]), frees[i] + (uppers[i] * slopes[i])),
                StepToClose(bound + (lowers[i] * values[i]), frees[i] - (lowers[i] * slopes[i]))
            );
            found = Vector512.ConditionalSelect(Vector512.LessThan(step, shortest), index, found);
            shortest = Vector512.MinNative(step, shortest);
        }

        var best = 0;
        for (var lane = 1; lane < Kernels.Lanes; lane++)
        {
            best = shortest[lane] < shortest[best] ? lane : best;
        }

        return (Lambda - shortest[best], (int)found[best]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> StepToClose(Vector512<double> gap, Vector512<double> rate) =>
        Vector512.ConditionalSelect(
            Vector512.GreaterThan(rate, Vector512.Create(Tiny)),
            Vector512.MaxNative(gap, default) / rate,
            Vector512.Create(double.MaxValue)
        );
}
