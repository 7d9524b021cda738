using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Columnar.Kernels;

/// <summary>
/// Decimal arithmetic on vectors. The arguments are decimals of any precision and scale, and the result is rounded to
/// the call's type. While all values fit 64 bits, these are SIMD loops; then 128-bit ones; and last of all, for single
/// values, unbounded ones.
/// </summary>
internal static unsafe class Decimals
{
    public static ColumnVector Add(KernelCall call, OnOverflow overflow) => Additive<Arithmetic.Sum>(call, overflow);

    public static ColumnVector Subtract(KernelCall call, OnOverflow overflow) =>
        Additive<Arithmetic.Difference>(call, overflow);

    public static ColumnVector Multiply(KernelCall call, OnOverflow overflow)
    {
        var operands = new Operands(call, overflow);
        var (left, right) = (call[0].Decode(call.Arena), call[1].Decode(call.Arena));
        return TryNarrow<Arithmetic.Product>(left, right, operands.LeftScale + operands.RightScale, call)
            ?? call.Map<Int128, Int128, Int128, WideProduct>(new(operands));
    }

    /// <summary>Division by zero is an error where overflow is one, and null otherwise.</summary>
    public static ColumnVector Divide(KernelCall call, OnOverflow overflow) =>
        call.Map<Int128, Int128, Int128, Quotient>(new(new(call, overflow)));

    /// <summary>The remainder, which has the sign of the dividend.</summary>
    public static ColumnVector Remainder(KernelCall call, OnOverflow overflow) =>
        call.Map<Int128, Int128, Int128, Rest>(new(new(call, overflow)));

    /// <summary>Casts the first argument, a decimal or an integer, to the call's decimal type.</summary>
    public static ColumnVector Rescale(KernelCall call, OnOverflow overflow)
    {
        var type = (DecimalType)call.ResultType;
        var scale = ScaleOf(call[0]);
        var input = call[0].Flatten(call.Arena);
        if (input.Physical.IsInteger())
        {
            input = new(
                input.Type, PhysicalType.Int64, input.Length, Integers.AsInt64(input, call.Arena), input.Validity);
        }

        return TryRaise(input, type.Scale - scale, call) is { } raised && AllFit(raised, type)
            ? raised.WithType(type)
            : (call with { Arguments = [input] }).Map<Int128, Int128, WideRescale>(new(scale, type, overflow));
    }

    private static int ScaleOf(ColumnVector vector) => (vector.Type as DecimalType)?.Scale ?? 0;

    private static ColumnVector Additive<TOperation>(KernelCall call, OnOverflow overflow)
        where TOperation : struct, IArithmetic
    {
        var operands = new Operands(call, overflow);
        var scale = operands.CommonScale;
        var left = TryRaise(call[0].Decode(call.Arena), scale - operands.LeftScale, call);
        var right = TryRaise(call[1].Decode(call.Arena), scale - operands.RightScale, call);
        return (left is null || right is null ? null : TryNarrow<TOperation>(left, right, scale, call))
            ?? call.Map<Int128, Int128, Int128, WideSum<TOperation>>(new(operands));
    }

    /// <summary>The results in 64-bit arithmetic, if they come out with the type's scale and all fit.</summary>
    private static ColumnVector? TryNarrow<TOperation>(
        ColumnVector left, ColumnVector right, int scale, KernelCall call)
        where TOperation : struct, IArithmetic
    {
        var type = (DecimalType)call.ResultType;
        return left.Physical == PhysicalType.Int64 && right.Physical == PhysicalType.Int64 && scale == type.Scale
            && Arithmetic.Unchecked<long, TOperation>(left, right, call) is (var results, true) && AllFit(results, type)
                ? results
                : null;
    }

    /// <summary>A flat or constant vector times a power of ten, if all that fits 64 bits.</summary>
    private static ColumnVector? TryRaise(ColumnVector vector, int digits, KernelCall call)
    {
        if (vector.Physical != PhysicalType.Int64 || digits is < 0 or > DecimalType.MaxLongPrecision)
        {
            return null;
        }

        if (digits == 0)
        {
            return vector;
        }

        var values = vector.IsConstant ? vector.Storage.Slice(0, 1, call.Arena) : vector;
        var factor = ColumnVector.Allocate(DataTypes.Long, 1, call.Arena);
        factor.Values<long>()[0] = (long)DecimalMath.PowerOfTen(digits);
        var (raised, areExact) =
            Arithmetic.Unchecked<long, Arithmetic.Product>(values, ColumnVector.Constant(factor, values.Length), call);
        return !areExact ? null : vector.IsConstant ? ColumnVector.Constant(raised, vector.Length) : raised;
    }

    private static bool AllFit(ColumnVector flat, DecimalType type) => type.Precision > DecimalType.MaxLongPrecision
        || DecimalMath.Fits(Int128.One << Integers.MagnitudeBits((long*)flat.Data, flat.Length), type.Precision);

    private readonly struct Operands(KernelCall call, OnOverflow overflow)
    {
        public int LeftScale { get; } = ScaleOf(call[0]);

        public int RightScale { get; } = ScaleOf(call[1]);

        public DecimalType Type { get; } = (DecimalType)call.ResultType;

        public bool Throws => overflow == OnOverflow.Throw;

        public int CommonScale => Math.Max(LeftScale, RightScale);

        /// <summary>Brings both to the common scale, if that leaves room to add them.</summary>
        [MethodImpl(Hot.Inline)]
        public bool TryAlign(ref Int128 left, ref Int128 right) =>
            TryRaise(ref left, CommonScale - LeftScale) && TryRaise(ref right, CommonScale - RightScale);

        public (BigInteger Left, BigInteger Right) Align(Int128 left, Int128 right) =>
            (left * BigInteger.Pow(10, CommonScale - LeftScale), right * BigInteger.Pow(10, CommonScale - RightScale));

        [MethodImpl(Hot.Inline)]
        public bool Finish(Int128 exact, int scale, out Int128 result) =>
            DecimalMath.TryRescale(exact, scale, Type, out result) || Fail(exact, scale);

        public bool Finish(BigInteger exact, int scale, out Int128 result) =>
            DecimalMath.TryRescale(exact, scale, Type, out result) || Fail(exact, scale);

        public bool CanDivide(Int128 divisor, string errorClass, string alternative) => divisor != 0 || (Throws
            ? throw new FramesException(errorClass, $"Division by zero. Use {alternative} to get NULL instead.")
            : false);

        [MethodImpl(Hot.Inline)]
        private static bool TryRaise(ref Int128 value, int digits)
        {
            var fits = DecimalMath.Fits(value, Math.Max(0, 37 - digits));
            value = digits == 0 ? value : value * DecimalMath.PowerOfTen(digits);
            return fits;
        }

        private bool Fail(Int128 exact, int scale) => Throws && Fail((BigInteger)exact, scale);

        private bool Fail(BigInteger exact, int scale) =>
            Throws ? throw DecimalMath.OutOfRange(exact, scale, Type) : false;
    }

    private readonly struct WideSum<TOperation>(Operands operands) : IOperation<Int128, Int128, Int128>
        where TOperation : struct, IArithmetic
    {
        [MethodImpl(Hot.Loop)]
        public bool Apply(in Int128 left, in Int128 right, out Int128 result)
        {
            var (a, b) = (left, right);
            return operands.TryAlign(ref a, ref b)
                ? operands.Finish(TOperation.Apply(a, b), operands.CommonScale, out result)
                : Unbounded(left, right, out result);
        }

        private bool Unbounded(Int128 left, Int128 right, out Int128 result)
        {
            var (bigA, bigB) = operands.Align(left, right);
            return operands.Finish(TOperation.Apply(bigA, bigB), operands.CommonScale, out result);
        }
    }

    private readonly struct WideProduct(Operands operands) : IOperation<Int128, Int128, Int128>
    {
        public bool Apply(in Int128 left, in Int128 right, out Int128 result)
        {
            var scale = operands.LeftScale + operands.RightScale;
            return DecimalMath.TryMultiply(left, right, scale, operands.Type, out result)
                || operands.Finish((BigInteger)left * right, scale, out result);
        }
    }

    private readonly struct Quotient(Operands operands) : IOperation<Int128, Int128, Int128>
    {
        public bool Apply(in Int128 left, in Int128 right, out Int128 result)
        {
            result = 0;
            return operands.CanDivide(right, "DIVIDE_BY_ZERO", "try_divide")
                && (DecimalMath.TryDivide(
                    left, operands.LeftScale, right, operands.RightScale, operands.Type, out result)
                    || (operands.Throws ? throw DecimalMath.OutOfRange("The quotient", operands.Type) : false));
        }
    }

    private readonly struct Rest(Operands operands) : IOperation<Int128, Int128, Int128>
    {
        public bool Apply(in Int128 left, in Int128 right, out Int128 result)
        {
            result = 0;
            if (!operands.CanDivide(right, "REMAINDER_BY_ZERO", "try_mod"))
            {
                return false;
            }

            var (a, b) = (left, right);
            if (operands.TryAlign(ref a, ref b))
            {
                return operands.Finish(a % b, operands.CommonScale, out result);
            }

            var (bigA, bigB) = operands.Align(left, right);
            return operands.Finish(bigA % bigB, operands.CommonScale, out result);
        }
    }

    private readonly struct WideRescale(int scale, DecimalType type, OnOverflow overflow) : IOperation<Int128, Int128>
    {
        public bool Apply(in Int128 value, out Int128 result) => DecimalMath.TryRescale(value, scale, type, out result)
            || (overflow == OnOverflow.Throw ? throw DecimalMath.OutOfRange(value, scale, type) : false);
    }
}
