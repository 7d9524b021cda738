using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Kernels;

/// <summary>
/// Compares two vectors of one type, row by row, in the sense of <see cref="Ordering"/>. There are two tests, equal
/// and less; the other comparisons swap the operands or negate the result.
/// </summary>
/// <remarks>The vectors are equally long, and the last load of each ends within its padding.</remarks>
internal static unsafe class Comparisons
{
    private interface ITest
    {
        static abstract Vector<T> Test<T>(Vector<T> left, Vector<T> right);

        static abstract bool Test(in StringView left, in StringView right);

        static abstract bool Test(Int128 left, Int128 right);

        static abstract bool Test(int order);
    }

    public static ColumnVector Compare(ComparisonKind kind, ColumnVector left, ColumnVector right, Arena arena)
    {
        var rows = left.Length;
        (left, right) = left.Physical == PhysicalType.Int128 || right.Physical == PhysicalType.Int128
            ? (left.Widen(arena), right.Widen(arena))
            : (left.Decode(arena), right.Decode(arena));
        var bits = kind switch
        {
            ComparisonKind.Less or ComparisonKind.GreaterOrEqual => Run<Less>(left, right, arena),
            ComparisonKind.Greater or ComparisonKind.LessOrEqual => Run<Less>(right, left, arena),
            _ => Run<Equal>(left, right, arena),
        };

        var leftValid = Booleans.Validity(left, arena);
        var rightValid = Booleans.Validity(right, arena);
        if (kind != ComparisonKind.NullSafeEqual)
        {
            var negates = kind is ComparisonKind.NotEqual or ComparisonKind.GreaterOrEqual
                or ComparisonKind.LessOrEqual;
            return Booleans.FromBits(bits, Bitmap.Intersect(leftValid, rightValid, rows, arena), rows, arena, !negates);
        }

        for (var word = 0; word < Bitmap.Words(rows); word++)
        {
            var (a, b) = (leftValid == null ? ~0UL : leftValid[word], rightValid == null ? ~0UL : rightValid[word]);
            bits[word] = (bits[word] & a & b) | ~(a | b);
        }

        return Booleans.FromBits(bits, null, rows, arena);
    }

    private static ulong* Run<TTest>(ColumnVector left, ColumnVector right, Arena arena)
        where TTest : struct, ITest
    {
        var bits = arena.Allocate<ulong>(Bitmap.Words(left.Length));
        switch (left.Physical == right.Physical ? left.Physical : PhysicalType.Struct)
        {
            case PhysicalType.Boolean or PhysicalType.Int8:
                Numbers<sbyte, TTest>(left, right, bits);
                break;
            case PhysicalType.Int16:
                Numbers<short, TTest>(left, right, bits);
                break;
            case PhysicalType.Int32:
                Numbers<int, TTest>(left, right, bits);
                break;
            case PhysicalType.Int64:
                Numbers<long, TTest>(left, right, bits);
                break;
            case PhysicalType.Float:
                Numbers<float, TTest>(left, right, bits);
                break;
            case PhysicalType.Double:
                Numbers<double, TTest>(left, right, bits);
                break;
            case PhysicalType.Bytes:
                Wide<StringView, TTest>(left, right, bits);
                break;
            case PhysicalType.Int128:
                Wide<Int128, TTest>(left, right, bits);
                break;
            default:
                for (var row = 0; row < left.Length; row++)
                {
                    var bit = TTest.Test(Ordering.Compare(left, row, right, row)) ? 1UL << row : 0;
                    bits[row >> 6] = (row & 63) == 0 ? bit : bits[row >> 6] | bit;
                }

                break;
        }

        return bits;
    }

    [MethodImpl(Hot.Loop)]
    private static void Numbers<T, TTest>(ColumnVector leftVector, ColumnVector rightVector, ulong* bits)
        where T : unmanaged
        where TTest : struct, ITest
    {
        Vector<T> leftRoom, rightRoom;
        var (left, right) = (new Lanes<T>(leftVector, &leftRoom), new Lanes<T>(rightVector, &rightRoom));
        for (int start = 0, rows = leftVector.Length; start < rows; start += 64)
        {
            var word = 0UL;
            for (int i = 0, end = Math.Min(64, rows - start); i < end; i += Vector<T>.Count)
            {
                word |= Lanes.Bits(TTest.Test(left.Load(start + i), right.Load(start + i))) << i;
            }

            bits[start >> 6] = word;
        }
    }

    [MethodImpl(Hot.Loop)]
    private static void Wide<T, TTest>(ColumnVector leftVector, ColumnVector rightVector, ulong* bits)
        where T : unmanaged
        where TTest : struct, ITest
    {
        var left = (T*)leftVector.Storage.Data;
        var right = (T*)rightVector.Storage.Data;
        var (leftStep, rightStep) = (leftVector.IsConstant ? 0 : 1, rightVector.IsConstant ? 0 : 1);
        for (int start = 0, rows = leftVector.Length; start < rows; start += 64)
        {
            var word = 0UL;
            for (int i = 0, end = Math.Min(64, rows - start); i < end; i++, left += leftStep, right += rightStep)
            {
                var holds = typeof(T) == typeof(Int128)
                    ? TTest.Test(*(Int128*)left, *(Int128*)right)
                    : TTest.Test(in *(StringView*)left, in *(StringView*)right);
                word |= (holds ? 1UL : 0) << i;
            }

            bits[start >> 6] = word;
        }
    }

    private readonly struct Equal : ITest
    {
        [MethodImpl(Hot.Inline)]
        public static Vector<T> Test<T>(Vector<T> left, Vector<T> right) =>
            Vector.Equals(left, right) | (Vector.IsNaN(left) & Vector.IsNaN(right));

        [MethodImpl(Hot.Inline)]
        public static bool Test(in StringView left, in StringView right) => left.Equals(right);

        [MethodImpl(Hot.Inline)]
        public static bool Test(Int128 left, Int128 right) => left == right;

        public static bool Test(int order) => order == 0;
    }

    private readonly struct Less : ITest
    {
        [MethodImpl(Hot.Inline)]
        public static Vector<T> Test<T>(Vector<T> left, Vector<T> right) =>
            Vector.LessThan(left, right) | Vector.AndNot(Vector.IsNaN(right), Vector.IsNaN(left));

        [MethodImpl(Hot.Inline)]
        public static bool Test(in StringView left, in StringView right) => left.CompareTo(right) < 0;

        [MethodImpl(Hot.Inline)]
        public static bool Test(Int128 left, Int128 right) => left < right;

        public static bool Test(int order) => order < 0;
    }
}
