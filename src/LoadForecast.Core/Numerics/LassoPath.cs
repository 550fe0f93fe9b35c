using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    private readonly GramColumn _gram;
    private readonly int _size;
    private readonly int _stride;
    private readonly int _mostKnots;

    // For an active variable `value` is its coefficient, and for any other its correlation with the residual.
    // `slope` is the growth of that value as λ falls.
    private readonly double[] _value;
    private readonly double[] _slope;

    // A variable meets a knot where λ·free − upper·value, or λ·free + lower·value, reaches 0.
    // Inactive: (1, 1, 1). Active with sign s: (0, −s, 0). Collinear with the active set, and so barred: (0, 0, 0).
    private readonly double[] _free;
    private readonly double[] _upper;
    private readonly double[] _lower;

    private readonly List<int> _active = [];
    private readonly List<int> _barred = [];
    private readonly int[] _termStarts;
    private readonly double[] _termScales;
    private readonly double[] _weights;
    private double[] _terms;
    private int _termCount;
    private int _pivots;
    private (double Lambda, int Variable)? _next;

    public LassoPath(ReadOnlySpan<double> correlations, GramColumn gram)
    {
        _gram = gram;
        _size = correlations.Length;
        _stride = Kernels.RoundUp(_size, Kernels.Lanes);
        _mostKnots = (3 * _size) + 16;
        (_value, _slope, _free, _upper, _lower) = (
            new double[_stride],
            new double[_stride],
            new double[_stride],
            new double[_stride],
            new double[_stride]
        );
        (_termStarts, _termScales, _weights) = (new int[_mostKnots], new double[_mostKnots], new double[_mostKnots]);
        _terms = ArrayPool<double>.Shared.Rent(64 * _stride);
        for (var j = 0; j < _size; j++)
        {
            _value[j] = correlations[j];
            Lambda = Math.Max(Lambda, Math.Abs(_value[j]));
            Mark(j, 1, 1, 1);
        }
    }

    /// <summary>Where the path stands; at first, the least λ at which every coefficient is 0.</summary>
    public double Lambda { get; private set; }

    /// <summary>The variables in the model, in order of entry.</summary>
    public ReadOnlySpan<int> Active => CollectionsMarshal.AsSpan(_active);

    /// <summary>The λ at which a variable next enters or leaves; 0 where none does.</summary>
    public double NextKnot => Math.Max(0, (_next ??= FindKnot()).Lambda);

    public double Coefficient(int variable) => _free[variable] == 0 && _upper[variable] != 0 ? _value[variable] : 0;

    /// <summary>Moves down to <paramref name="lambda"/>, through every knot above it.</summary>
    public void MoveTo(double lambda)
    {
        while (NextKnot > lambda)
        {
            // Exact ties can cycle; the path then stays at its last solution.
            if (_pivots == _mostKnots)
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
        var (lambda, j) = _next ?? FindKnot();
        Slide(lambda);
        _next = null;
        _pivots++;
        var column = SweptColumn(j);
        var (entering, pivot) = (_free[j] != 0, column[j]);
        if (entering && pivot < Tiny)
        {
            Mark(j, 0, 0, 0);
            _barred.Add(j);
            return;
        }

        var sign = entering ? (_value[j] < 0 ? -1 : 1) : -_upper[j];
        var rate = (entering ? _slope[j] + sign : _slope[j]) / pivot;
        Kernels.AddScaled(_slope, -rate, column);
        if (entering)
        {
            (_value[j], _slope[j], column[j]) = (0, rate, pivot - 1);
            Mark(j, 0, -sign, 0);
            _active.Add(j);
        }
        else
        {
            (_value[j], _slope[j], column[j]) = (sign * Lambda, -rate - sign, pivot + 1);
            Mark(j, 1, 1, 1);
            _active.Remove(j);
            _barred.ForEach(other => Mark(other, 1, 1, 1));
            _barred.Clear();
        }

        (_termStarts[_termCount], _termScales[_termCount]) = (_termCount * _stride, -1 / pivot);
        _termCount++;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_terms);

    private void Mark(int j, double isFree, double upperSign, double lowerSign) =>
        (_free[j], _upper[j], _lower[j]) = (isFree, upperSign, lowerSign);

    private void Slide(double lambda)
    {
        Kernels.AddScaled(_value, Lambda - lambda, _slope);
        Lambda = lambda;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> SweptColumn(int j)
    {
        if ((_termCount + 1) * _stride > _terms.Length)
        {
            var larger = ArrayPool<double>.Shared.Rent(2 * _terms.Length);
            _terms.CopyTo(larger, 0);
            ArrayPool<double>.Shared.Return(_terms);
            _terms = larger;
        }

        var column = _terms.AsSpan(_termCount * _stride, _stride);
        column[_size..].Clear();
        _gram(j, column[.._size]);
        for (var m = 0; m < _termCount; m++)
        {
            _weights[m] = _terms[_termStarts[m] + j] * _termScales[m];
        }

        Kernels.AddCombination(column, _terms, _termStarts.AsSpan(0, _termCount), _weights);

        // A sweep is a rank-one term except on its own diagonal entry, which that term leaves 2 too high.
        column[j] -= _free[j] == 0 ? 2 : 0;
        return column;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Lambda, int Variable) FindKnot()
    {
        Span<Vector512<double>> values = Kernels.Vectors(_value),
            slopes = Kernels.Vectors(_slope),
            frees = Kernels.Vectors(_free);
        Span<Vector512<double>> uppers = Kernels.Vectors(_upper),
            lowers = Kernels.Vectors(_lower);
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
