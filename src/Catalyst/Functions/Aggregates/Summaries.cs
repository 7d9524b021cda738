using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>
/// The sums of some values and of their squares. They have twice a double's digits, so that a regression is right to
/// the last digit, whatever the order of the rows and however they were partitioned.
/// </summary>
internal record struct Spread(double Count, PreciseSum Sum, PreciseSum Squares, double First, bool Varies)
{
    public readonly double Mean => (Sum.Settled / Count).High;

    /// <summary>The sum of the squared deviations from the mean. It is exactly 0 if all values are equal.</summary>
    public readonly double Deviations => Varies ? Math.Max((Squares - Sum.Settled * Sum.Settled / Count).High, 0) : 0;

    [MethodImpl(Hot.Inline)]
    public void Add(double value)
    {
        First = Count++ == 0 ? value : First;
        Varies |= value - First != 0;
        Sum = Sum.Plus(new(value));
        Squares = Squares.Plus(PreciseSum.Product(value, value));
    }

    public void Merge(in Spread other) => this = Count == 0 ? other : new(
        Count + other.Count, Sum + other.Sum, Squares + other.Squares, First,
        Varies || other.Varies || (other.Count > 0 && other.First != First));
}

/// <summary>The spreads of two variables, y being the first argument, and the sum of their products.</summary>
internal struct Pairs : ISummary<Pairs, double>
{
    private Spread _x, _y;
    private PreciseSum _products;

    public readonly Spread X => _x;

    public readonly Spread Y => _y;

    public readonly double Count => _x.Count;

    /// <summary>The sum of the products of the deviations from the means.</summary>
    public readonly double Codeviations =>
        _x.Varies && _y.Varies ? (_products - _x.Sum.Settled * _y.Sum.Settled / Count).High : 0;

    public readonly double? Slope => _x.Deviations == 0 ? null : Codeviations / _x.Deviations;

    public readonly double? Correlation =>
        _x.Deviations * _y.Deviations is var product and not 0 ? Codeviations / Math.Sqrt(product) : null;

    [MethodImpl(Hot.Inline)]
    public void Add(double first, double last)
    {
        _x.Add(last);
        _y.Add(first);
        _products = _products.Plus(PreciseSum.Product(first, last));
    }

    public void Merge(in Pairs other)
    {
        _x.Merge(other._x);
        _y.Merge(other._y);
        _products += other._products;
    }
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
