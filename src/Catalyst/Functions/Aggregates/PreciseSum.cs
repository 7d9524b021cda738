using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>A number with about 32 digits, as the sum of a double and the error of rounding to it.</summary>
internal readonly record struct PreciseSum(double High, double Low = 0)
{
    /// <summary>The same number, with as much of it as can be in the double.</summary>
    public PreciseSum Settled => this + default(PreciseSum);

    [MethodImpl(Hot.Inline)]
    public static PreciseSum Product(double left, double right) =>
        new(left * right, Math.FusedMultiplyAdd(left, right, -(left * right)));

    /// <summary>A quicker sum, whose errors just pile up until it is <see cref="Settled"/>.</summary>
    [MethodImpl(Hot.Inline)]
    public PreciseSum Plus(PreciseSum more)
    {
        var sum = High + more.High;
        var taken = sum - High;
        return new(sum, Low + (High - (sum - taken) + (more.High - taken) + more.Low));
    }

    public static PreciseSum operator +(PreciseSum left, PreciseSum right)
    {
        var sum = left.High + right.High;
        var taken = sum - left.High;
        var error = left.High - (sum - taken) + (right.High - taken) + left.Low + right.Low;
        return new(sum + error, error - (sum + error - sum));
    }

    public static PreciseSum operator -(PreciseSum left, PreciseSum right) =>
        left + new PreciseSum(-right.High, -right.Low);

    public static PreciseSum operator *(PreciseSum left, PreciseSum right) =>
        Product(left.High, right.High) + new PreciseSum(left.High * right.Low + left.Low * right.High);

    public static PreciseSum operator /(PreciseSum left, double right)
    {
        var quotient = left.High / right;
        return new PreciseSum(quotient) + new PreciseSum((left - Product(quotient, right)).High / right);
    }
}
