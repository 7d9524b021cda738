using System.Numerics;
using Frames.Columnar.Kernels;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using static Frames.Columnar.Tests.RandomVectors;

namespace Frames.Columnar.Tests.Kernels;

public sealed class DecimalTests
{
    private delegate (BigInteger Numerator, BigInteger Denominator) Exact(
        BigInteger a, BigInteger aUnit, BigInteger b, BigInteger bUnit);

    [Fact]
    public void Results_are_the_exact_fraction_rounded_half_up_or_null() => ForAll(2500, random =>
    {
        var (leftType, rightType, rows) = (AnyType(random), AnyType(random), Math.Min(70, random.Length()));
        var (kernel, exact, naturalScale) = random.Pick<(Func<KernelCall, OnOverflow, ColumnVector>, Exact, int)>(
            (Decimals.Add, (a, p, b, q) => ((a * q) + (b * p), p * q), Math.Max(leftType.Scale, rightType.Scale)),
            (Decimals.Subtract, (a, p, b, q) => ((a * q) - (b * p), p * q), Math.Max(leftType.Scale, rightType.Scale)),
            (Decimals.Multiply, (a, p, b, q) => (a * b, p * q), leftType.Scale + rightType.Scale),
            (Decimals.Divide, (a, p, b, q) => (a * q, b * p), 6),
            (
                Decimals.Remainder,
                (a, p, b, q) => b.IsZero ? (0, 0) : (a * q % (b * p), p * q),
                Math.Max(leftType.Scale, rightType.Scale)));
        var type = random.Pick(
            AnyType(random),
            new DecimalType(38, Math.Min(38, naturalScale)),
            new DecimalType(18, Math.Min(18, naturalScale)));
        var (left, right) = (random.Vector(leftType, rows), random.Vector(rightType, rows));

        var actual = kernel(new([left.Vector, right.Vector], rows, type, random.Arena), OnOverflow.Null);
        AssertHolds(
            left.Values.Zip(right.Values, (a, b) =>
                a is null || b is null
                    ? null
                    : (object?)Round(exact((Int128)a, Unit(leftType), (Int128)b, Unit(rightType)), type)),
            actual);
        Assert.True(type.Precision > 18 || actual.Physical == PhysicalType.Int64);
    });

    [Fact]
    public void Rescaling_rounds_half_up_or_gives_null() => ForAll(1000, random =>
    {
        var (from, to) = (AnyType(random), AnyType(random));
        var (vector, values) = random.Vector(from, random.Length());
        AssertHolds(
            values.Select(value => value is null ? null : (object?)Round(((Int128)value, Unit(from)), to)),
            Decimals.Rescale(new([vector], values.Length, to, random.Arena), OnOverflow.Null));
    });

    private static DecimalType AnyType(RandomVectors random)
    {
        var precision = random.Pick(5, 15, 18, 19, 30, 38);
        return new(precision, random.Pick(0, 2, 2, 4, precision));
    }

    private static BigInteger Unit(DecimalType type) => BigInteger.Pow(10, type.Scale);

    private static Int128? Round((BigInteger Numerator, BigInteger Denominator) exact, DecimalType type)
    {
        if (exact.Denominator.IsZero)
        {
            return null;
        }

        var (numerator, denominator) =
            (BigInteger.Abs(exact.Numerator) * Unit(type), BigInteger.Abs(exact.Denominator));
        var rounded = ((2 * numerator) + denominator) / (2 * denominator);
        return rounded < BigInteger.Pow(10, type.Precision)
            ? (Int128)(rounded * exact.Numerator.Sign * exact.Denominator.Sign)
            : null;
    }
}
