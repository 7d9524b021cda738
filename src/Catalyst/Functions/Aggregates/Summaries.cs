using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>
/// The sums of some values and of their squares. They have twice a double's digits, so that a regression is right to
/// the last digit, whatever the order of the rows and however they were partitioned.
/// </summary>
internal readonly record struct Spread(double Count, PreciseSum Sum, PreciseSum Squares, bool Varies)
{
    public double Mean => (Sum / Count).High;

    /// <summary>The sum of the squared deviations from the mean. It is exactly 0 if all values are equal.</summary>
    public double Deviations => Varies ? Math.Max((Squares - Sum * Sum / Count).High, 0) : 0;
}

/// <summary>The spreads of two variables, y being the first argument, and the sum of their products.</summary>
internal struct Pairs : ISummary<Pairs, double>
{
    // The lanes are the two parts of the sums of x, y, x² and y², added as in PreciseSum.Plus.
    private Vector256<double> _high, _low;

    // The first x and y, and all bits of the differences from those. Infinity differs from itself.
    private Vector128<double> _first, _differences;
    private PreciseSum _products;

    public readonly Spread X => SpreadOf(0);

    public readonly Spread Y => SpreadOf(1);

    public double Count { readonly get; private set; }

    /// <summary>The sum of the products of the deviations from the means.</summary>
    public readonly double Codeviations => X.Varies && Y.Varies ? (_products - X.Sum * Y.Sum / Count).High : 0;

    public readonly double? Slope => X.Deviations == 0 ? null : Codeviations / X.Deviations;

    public readonly double? Correlation =>
        X.Deviations * Y.Deviations is var product and not 0 ? Codeviations / Math.Sqrt(product) : null;

    [MethodImpl(Hot.Inline)]
    public void Add(double first, double last)
    {
        var pair = Vector128.Create(last, first);
        if (Count++ == 0)
        {
            _first = pair;
        }

        _differences |= pair - _first;
        var (values, factors) = (Vector256.Create(pair), Vector256.Create(Vector128<double>.One, pair));
        var terms = values * factors;
        AddToSums(terms, Vector256.FusedMultiplyAdd(values, factors, -terms));
        _products = _products.Plus(PreciseSum.Product(first, last));
    }

    [MethodImpl(Hot.Inline)]
    public void Merge(in Pairs other)
    {
        if (other.Count > 0)
        {
            _first = Count == 0 ? other._first : _first;
            _differences |= other._differences | (other._first - _first);
            Count += other.Count;
            AddToSums(other._high, other._low);
            _products = _products.Plus(other._products);
        }
    }

    [MethodImpl(Hot.Inline)]
    private void AddToSums(Vector256<double> high, Vector256<double> low)
    {
        var sum = _high + high;
        var taken = sum - _high;
        _low += _high - (sum - taken) + (high - taken) + low;
        _high = sum;
    }

    private readonly Spread SpreadOf(int lane) => new(
        Count,
        new PreciseSum(_high[lane], _low[lane]).Settled,
        new PreciseSum(_high[lane + 2], _low[lane + 2]).Settled,
        _differences[lane] != 0);
}

/// <summary>The part of <see cref="Pairs"/> that the two means need.</summary>
internal record struct Means(double Count, PreciseSum X, PreciseSum Y) : ISummary<Means, double>
{
    public readonly double Of(PreciseSum sum) => double.IsFinite(sum.High) ? (sum.Settled / Count).High : sum.High;

    [MethodImpl(Hot.Inline)]
    public void Add(double first, double last) => (Count, X, Y) = (Count + 1, X.Plus(new(last)), Y.Plus(new(first)));

    public void Merge(in Means other) => (Count, X, Y) = (Count + other.Count, X.Plus(other.X), Y.Plus(other.Y));
}

/// <summary>The part of <see cref="Moments"/> that a variance needs, by the same steps.</summary>
internal record struct Variance(double Count, double Mean, double M2) : ISummary<Variance, double>
{
    [MethodImpl(Hot.Inline)]
    public void Add(double first, double last)
    {
        var delta = first - Mean;
        var step = delta / ++Count;
        Mean += step;
        M2 += delta * (delta - step);
    }

    public void Merge(in Variance other)
    {
        var both = new Moments(Count, Mean, M2, 0, 0);
        both.Merge(new(other.Count, other.Mean, other.M2, 0, 0));
        this = new(both.Count, both.Mean, both.M2);
    }
}

/// <summary>A count, a mean, and the sums of the second to fourth powers of the deviations from it.</summary>
internal record struct Moments(double Count, double Mean, double M2, double M3, double M4) : ISummary<Moments, double>
{
    // The steps are in Spark's order, so that within one partition the last digit agrees.
    [MethodImpl(Hot.Inline)]
    public void Add(double first, double last)
    {
        var delta = first - Mean;
        var step = delta / ++Count;
        var (delta2, step2) = (delta * delta, step * step);
        Mean += step;
        M2 += delta * (delta - step);
        M3 = M3 - 3 * step * M2 + delta * (delta2 - step2);
        M4 = M4 - 4 * step * M3 - 6 * step2 * M2 + delta * (delta * delta2 - step * step2);
    }

    public void Merge(in Moments other)
    {
        var (a, b, delta) = (Count, other.Count, other.Mean - Mean);
        var step = delta / (a + b);
        this = a == 0 ? other : b == 0 ? this : new(
            a + b,
            Mean + step * b,
            M2 + other.M2 + delta * step * a * b,
            M3 + other.M3 + step * step * delta * a * b * (a - b) + 3 * step * (a * other.M2 - b * M2),
            M4 + other.M4 + step * step * step * delta * a * b * (a * a - a * b + b * b)
                + 6 * step * step * (a * a * other.M2 + b * b * M2) + 4 * step * (a * other.M3 - b * M3));
    }
}
