using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Columnar.Kernels;

/// <summary>What becomes of a result that does not fit its type.</summary>
internal enum OnOverflow
{
    /// <summary>An error, as in ANSI mode.</summary>
    Throw,

    /// <summary>Null, as in the <c>try_</c> functions.</summary>
    Null,

    /// <summary>The low bits of an integer, and null for a decimal, as with ANSI mode off.</summary>
    Wrap,
}

/// <summary>One of +, - and *.</summary>
internal interface IArithmetic
{
    static abstract string Symbol { get; }

    static abstract Vector<T> Apply<T>(Vector<T> left, Vector<T> right);

    static abstract T Apply<T>(T left, T right)
        where T : INumber<T>;

    /// <summary>The bits that a result's magnitude can need, given those of the operands.</summary>
    static abstract int ResultBits(int left, int right);
}

/// <summary>
/// Sums, differences and products of two integer or floating-point vectors, stored like the result. Integers are
/// computed unchecked, a register at a time, while the loop notes how large the operands get. Only a batch whose
/// operands are large enough to overflow is then computed again, exactly.
/// </summary>
internal static unsafe class Arithmetic
{
    public static ColumnVector Add(KernelCall call, OnOverflow overflow) => Run<Sum>(call, overflow);

    public static ColumnVector Subtract(KernelCall call, OnOverflow overflow) => Run<Difference>(call, overflow);

    public static ColumnVector Multiply(KernelCall call, OnOverflow overflow) => Run<Product>(call, overflow);

    /// <summary>
    /// The unchecked results of two flat or constant vectors, and whether none of them can have overflowed.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public static (ColumnVector Results, bool AreExact) Unchecked<T, TOperation>(
        ColumnVector leftVector, ColumnVector rightVector, KernelCall call)
        where T : unmanaged, INumber<T>
        where TOperation : struct, IArithmetic
    {
        Vector<T> leftRoom, rightRoom;
        var (left, right) = (new Lanes<T>(leftVector, &leftRoom), new Lanes<T>(rightVector, &rightRoom));
        var (leftSize, rightSize) = (Vector<T>.Zero, Vector<T>.Zero);
        var rows = leftVector.Length;
        var results = call.Arena.Allocate<T>(rows);
        for (var row = 0; row < rows; row += Vector<T>.Count)
        {
            var (a, b) = (left.Load(row), right.Load(row));
            if (rows - row < Vector<T>.Count)
            {
                // What lies past the last row must not count as a large operand.
                var inside = Vector.LessThan(Vector<T>.Indices, new(T.CreateTruncating(rows - row)));
                (a, b) = (a & inside, b & inside);
            }

            TOperation.Apply(a, b).Store(results + row);
            leftSize |= a ^ Vector.IsNegative(a);
            rightSize |= b ^ Vector.IsNegative(b);
        }

        var validity = Bitmap.Intersect(
            Booleans.Validity(leftVector, call.Arena), Booleans.Validity(rightVector, call.Arena), rows, call.Arena);
        var isFloat = typeof(T) == typeof(double) || typeof(T) == typeof(float);
        return (new(call.ResultType, leftVector.Physical, rows, results, validity),
            isFloat || TOperation.ResultBits(Bits(leftSize), Bits(rightSize)) < 8 * sizeof(T));
    }

    private static ColumnVector Run<TOperation>(KernelCall call, OnOverflow overflow)
        where TOperation : struct, IArithmetic => call.ResultType.Physical switch
        {
            PhysicalType.Int8 => Run<sbyte, TOperation>(call, overflow),
            PhysicalType.Int16 => Run<short, TOperation>(call, overflow),
            PhysicalType.Int32 => Run<int, TOperation>(call, overflow),
            PhysicalType.Int64 => Run<long, TOperation>(call, overflow),
            PhysicalType.Float => Run<float, TOperation>(call, overflow),
            _ => Run<double, TOperation>(call, overflow),
        };

    private static ColumnVector Run<T, TOperation>(KernelCall call, OnOverflow overflow)
        where T : unmanaged, INumber<T>
        where TOperation : struct, IArithmetic
    {
        var (results, areExact) =
            Unchecked<T, TOperation>(call[0].Decode(call.Arena), call[1].Decode(call.Arena), call);
        return areExact || overflow == OnOverflow.Wrap
            ? results
            : call.Map<T, T, T, Checked<T, TOperation>>(new(call.ResultType, overflow));
    }

    private static int Bits<T>(Vector<T> magnitudes)
        where T : unmanaged, INumber<T>
    {
        var all = 0L;
        for (var lane = 0; lane < Vector<T>.Count; lane++)
        {
            all |= long.CreateTruncating(magnitudes[lane]);
        }

        return 64 - BitOperations.LeadingZeroCount((ulong)all);
    }

    public readonly struct Sum : IArithmetic
    {
        public static string Symbol => "+";

        public static Vector<T> Apply<T>(Vector<T> left, Vector<T> right) => left + right;

        public static T Apply<T>(T left, T right)
            where T : INumber<T> => left + right;

        public static int ResultBits(int left, int right) => Math.Max(left, right) + 1;
    }

    public readonly struct Difference : IArithmetic
    {
        public static string Symbol => "-";

        public static Vector<T> Apply<T>(Vector<T> left, Vector<T> right) => left - right;

        public static T Apply<T>(T left, T right)
            where T : INumber<T> => left - right;

        public static int ResultBits(int left, int right) => Math.Max(left, right) + 1;
    }

    public readonly struct Product : IArithmetic
    {
        public static string Symbol => "*";

        public static Vector<T> Apply<T>(Vector<T> left, Vector<T> right) => left * right;

        public static T Apply<T>(T left, T right)
            where T : INumber<T> => left * right;

        public static int ResultBits(int left, int right) => left + right + 1;
    }

    private readonly struct Checked<T, TOperation>(DataType type, OnOverflow overflow) : IOperation<T, T, T>
        where T : unmanaged, INumber<T>
        where TOperation : struct, IArithmetic
    {
        public bool Apply(in T left, in T right, out T result)
        {
            var exact = TOperation.Apply(Int128.CreateTruncating(left), Int128.CreateTruncating(right));
            result = T.CreateTruncating(exact);
            return Int128.CreateTruncating(result) == exact
                || (overflow == OnOverflow.Throw ? throw Overflow(left, right) : false);
        }

        private FramesException Overflow(T left, T right) => new(
            type switch
            {
                AnsiIntervalType => "INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION",
                ByteType or ShortType => "BINARY_ARITHMETIC_OVERFLOW",
                _ => "ARITHMETIC_OVERFLOW",
            },
            FormattableString.Invariant($"{left} {TOperation.Symbol} {right} overflows {type.Sql}. ")
            + "Use try_add, try_subtract or try_multiply to get NULL instead.");
    }
}
