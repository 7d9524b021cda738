using Frames.Columnar.Kernels;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;
using static Frames.Columnar.Tests.RandomVectors;

namespace Frames.Columnar.Tests.Kernels;

public sealed unsafe class SimdKernelTests
{
    [Fact]
    public void Comparisons_agree_with_comparing_boxed_values() => ForAll(1500, random =>
    {
        var (type, rows, kind) =
            (random.Pick(RandomVectors.Types), random.Length(), random.Pick(Enum.GetValues<ComparisonKind>()));
        var (left, right) = (random.Vector(type, rows), random.Vector(type, rows));
        var expected = left.Values.Zip(right.Values, (a, b) =>
            ValueComparer.Instance.Compare(a, b) is var order && kind == ComparisonKind.NullSafeEqual
                ? order == 0
                : a is null || b is null ? null : (object)(kind switch
                {
                    ComparisonKind.Equal => order == 0,
                    ComparisonKind.NotEqual => order != 0,
                    ComparisonKind.Less => order < 0,
                    ComparisonKind.LessOrEqual => order <= 0,
                    ComparisonKind.Greater => order > 0,
                    _ => order >= 0,
                }));
        AssertHolds(expected, Comparisons.Compare(kind, left.Vector, right.Vector, random.Arena));
    });

    [Fact]
    public void Integer_arithmetic_is_exact_or_overflows_as_asked() => ForAll(1500, random =>
    {
        var (type, rows) = (
            random.Pick<DataType>(DataTypes.Byte, DataTypes.Short, DataTypes.Integer, DataTypes.Long), random.Length());
        var (left, right) = (random.Vector(type, rows), random.Vector(type, rows));
        var (kernel, reference) =
            random.Pick<(Func<KernelCall, OnOverflow, ColumnVector>, Func<Int128, Int128, Int128>)>(
                (Arithmetic.Add, (a, b) => a + b),
                (Arithmetic.Subtract, (a, b) => a - b),
                (Arithmetic.Multiply, (a, b) => a * b));
        var exact = left.Values.Zip(right.Values, (a, b) =>
            a is null || b is null ? (Int128?)null : reference(AsLong(a)!.Value, AsLong(b)!.Value)).ToList();
        var unused = 128 - (8 * type.Physical.Width());
        var wrapped = exact.ConvertAll(value => (value << unused) >> unused);
        var call = new KernelCall([left.Vector, right.Vector], rows, type, random.Arena);
        IEnumerable<Int128?> Run(OnOverflow mode) =>
            Enumerable.Range(0, rows).Select(kernel(call, mode).GetValue).Select(AsLong);

        Assert.Equal(wrapped, Run(OnOverflow.Wrap));
        Assert.Equal(exact.Zip(wrapped, (a, b) => a == b ? a : null), Run(OnOverflow.Null));
        Assert.Equal(
            exact.SequenceEqual(wrapped), Record.Exception(() => Run(OnOverflow.Throw)) is not FramesException);
    });

    [Fact]
    public void Float_arithmetic_is_that_of_single_values() => ForAll(200, random =>
    {
        var rows = random.Length();
        var (left, right) = (random.Vector(DataTypes.Double, rows), random.Vector(DataTypes.Double, rows));
        var call = new KernelCall([left.Vector, right.Vector], rows, DataTypes.Double, random.Arena);
        AssertHolds(
            left.Values.Zip(right.Values, (a, b) => (object?)((double?)a * (double?)b)),
            Arithmetic.Multiply(call, OnOverflow.Throw));
        AssertHolds(
            left.Values.Zip(right.Values, (a, b) => (object?)((double?)a - (double?)b)),
            Arithmetic.Subtract(call, OnOverflow.Throw));
    });

    [Fact]
    public void Booleans_bitmaps_and_selections_name_the_same_rows() => ForAll(500, random =>
    {
        var (vector, values) = random.Vector(DataTypes.Boolean, random.Length());
        Assert.Equal(
            Enumerable.Range(0, values.Length).Where(row => values[row] is true),
            Booleans.SelectTrue(vector, random.Arena).Span.ToArray());

        var falses = Booleans.RowsThatAre(false, vector, random.Arena);
        AssertHolds(
            values.Select(value => (object)(value is false)),
            Booleans.FromBits(falses, null, values.Length, random.Arena));
        Assert.Equal(values.Count(value => value is false), Bitmap.CountSet(falses, values.Length));
    });

    [Fact]
    public void Unpacking_reads_back_every_width() => ForAll(400, random =>
    {
        var (width, count) = (random.Random.Next(33), random.Length());
        int[] values = [.. Enumerable.Range(0, count).Select(_ => (int)random.Random.NextInt64(1L << width))];
        var packed = random.Arena.AllocateZeroed<ulong>(count);
        for (var bit = 0; bit < count * width; bit++)
        {
            packed[bit / 64] |= (ulong)((values[bit / width] >> (bit % width)) & 1) << bit;
        }

        var unpacked = Selection.Repeat(-7, count + 1, random.Arena);
        BitUnpacking.Unpack((byte*)packed, width, unpacked.Rows, count);
        Assert.Equal([.. values, -7], unpacked.Span.ToArray());
    });

    [Fact]
    public void Integer_kernels_agree_with_plain_loops() => ForAll(400, random =>
    {
        var (vector, boxed) =
            random.Vector(random.Pick<DataType>(DataTypes.Short, DataTypes.Integer, DataTypes.Long), random.Length());
        var flat = vector.Flatten(random.Arena);
        var values = Integers.AsInt64(flat, random.Arena);
        var present = boxed.Select(AsLong).OfType<Int128>().Select(value => (long)value).ToList();
        Assert.Equal(
            (present.Append(long.MaxValue).Min(), present.Append(long.MinValue).Max()),
            Integers.Range(values, flat.Validity, flat.Length));

        var all = new Span<long>(values, flat.Length).ToArray();
        Assert.Equal(
            all.Max(value => 64 - (int)long.LeadingZeroCount(value < 0 ? ~value : value)),
            Integers.MagnitudeBits(values, all.Length));
        var hashes = random.Arena.Allocate<ulong>(all.Length);
        Hashing.OfIntegers(values, all.Length, hashes);
        Assert.Equal(all.Select(Hashing.Of), new Span<ulong>(hashes, all.Length).ToArray());
    });

    [Fact]
    public void Equal_values_hash_alike_in_any_shape() => ForAll(400, random =>
    {
        var type = random.Pick(RandomVectors.Types);
        var (vector, values) = random.Vector(type, Math.Min(100, random.Length()));
        var hashes = new Span<ulong>(Hashing.OfRows([vector], values.Length, random.Arena), values.Length).ToArray();
        Assert.Equal(
            values.Select(value =>
                *Hashing.OfRows([BoxedValues.ToVector(type, [value], random.Arena)], 1, random.Arena)),
            hashes);
        Assert.All(values.Zip(hashes).GroupBy(row => row.First, ValueComparer.Instance), same =>
            Assert.Single(same.DistinctBy(row => row.Second)));
    });

    private static Int128? AsLong(object? value) => value is null ? null : Convert.ToInt64(value, null);
}
