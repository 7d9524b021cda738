using CsCheck;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

// The pool's count of rented bytes is shared, and each property checks that it returns all that it rented.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Frames.Columnar.Tests;

/// <summary>Makes vectors of every shape from boxed values, which serve as the plain reference.</summary>
internal sealed class RandomVectors(Random random, Arena arena)
{
    public static readonly DataType[] Types =
    [
        DataTypes.Boolean, DataTypes.Byte, DataTypes.Short, DataTypes.Integer, DataTypes.Long, DataTypes.Float,
        DataTypes.Double, DataTypes.String, DataTypes.Binary, new DecimalType(12, 2), new DecimalType(38, 2),
        new ArrayType(DataTypes.String),
        new StructType(new StructField("a", DataTypes.Integer), new StructField("b", new ArrayType(DataTypes.Double))),
    ];

    private static readonly double[] OddFloats =
        [double.NaN, 0.0, -0.0, double.PositiveInfinity, double.NegativeInfinity];

    public Random Random => random;

    public Arena Arena => arena;

    /// <summary>Checks a property for a fixed series of seeds. A failure names its seed.</summary>
    public static void ForAll(int runs, Action<RandomVectors> property)
    {
        var seeds = new PCG(stream: 1, seed: 2026);
        for (var run = 0; run < runs; run++)
        {
            var (seed, rented) = (Gen.Int.Generate(seeds, null, out _), NativeBuffer.RentedBytes);
            using (var arena = new Arena())
            {
                var failure = Record.Exception(() => property(new(new(seed), arena)));
                Assert.True(failure is null, $"Seed {seed}: {failure}");
            }

            Assert.Equal(rented, NativeBuffer.RentedBytes);
        }
    }

    public T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>Lengths around those at which SIMD loops and bitmaps change step.</summary>
    public int Length() => Pick(1, 2, 7, 8, 9, 63, 64, 65, 127, 200, random.Next(1, 700));

    /// <summary>Values that may be dense or far apart, with or without nulls.</summary>
    public object?[] Values(DataType type, int count)
    {
        var (bits, nulls) = (Pick(2, 6, 12, 30, 62, 64, 120), Pick(0, 0, 0.1, 0.9));
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() < nulls ? null : Value(type, bits))];
    }

    /// <summary>A vector of any shape, and what it holds.</summary>
    public (ColumnVector Vector, object?[] Values) Vector(DataType type, int count)
    {
        var shape = Pick(VectorShape.Flat, VectorShape.Flat, VectorShape.Dictionary, VectorShape.Constant);
        var entries = Values(type, shape == VectorShape.Flat ? count : shape == VectorShape.Constant ? 1 : Length());
        var flat = BoxedValues.ToVector(type, entries, arena);
        if (shape == VectorShape.Flat)
        {
            return (flat, entries);
        }

        int[] rows = [.. Enumerable.Range(0, count).Select(_ => random.Next(entries.Length))];
        return (
            shape == VectorShape.Constant
                ? ColumnVector.Constant(flat, count)
                : ColumnVector.Coded(flat, Selection.Of(rows, arena)),
            [.. rows.Select(row => entries[row])]);
    }

    public static void AssertHolds(IEnumerable<object?> expected, ColumnVector actual) =>
        Assert.Equal(expected, Enumerable.Range(0, actual.Length).Select(actual.GetValue), ValueComparer.Instance);

    private object Value(DataType type, int bits)
    {
        var number = new Int128((ulong)random.NextInt64() << 1, (ulong)random.NextInt64()) >> (128 - bits);
        return type switch
        {
            BooleanType => number < 0,
            ByteType => (sbyte)number,
            ShortType => (short)number,
            IntegerType => (int)number,
            LongType => (long)number,
            DecimalType(var precision, _) => number % DecimalMath.PowerOfTen(precision),
            FloatType => (float)(double)Value(DataTypes.Double, bits),
            DoubleType => random.Next(8) == 0 ? Pick(OddFloats) : (double)number / 4,
            StringType => Pick("", "a shared, long start ")
                + string.Concat(random.GetItems(["a", "b", "\0", "é", "😀"], random.Next(bits / 2 + 2))),
            BinaryType => Utf8Text.Encode((string)Value(DataTypes.String, bits)),
            ArrayType(var element, _) => Values(element, random.Next(3)),
            _ => type.ChildTypes.Select(field => Values(field, 1)[0]).ToArray(),
        };
    }
}
