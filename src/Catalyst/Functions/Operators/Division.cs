using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Operators;

/// <summary>Quotients and remainders. A divisor of zero is an error in ANSI mode, and gives null otherwise.</summary>
internal static class Division
{
    public static Call Divide(FunctionCall call) =>
        call.Returning(DataTypes.Double).Kernel(input => input.Map<double, double, double, Quotient>(new(call.Raises)));

    public static Call Remainder(FunctionCall call, bool positive) => call.ResultType.Physical switch
    {
        PhysicalType.Int8 => Remainder<sbyte>(call, positive),
        PhysicalType.Int16 => Remainder<short>(call, positive),
        PhysicalType.Int32 => Remainder<int>(call, positive),
        PhysicalType.Int64 => Remainder<long>(call, positive),
        PhysicalType.Float => Remainder<float>(call, positive),
        _ => Remainder<double>(call, positive),
    };

    public static Call WholeQuotient(FunctionCall call) =>
        call.Returning(DataTypes.Long).Kernel(input =>
            (input with { Arguments = Array.ConvertAll(input.Arguments, operand => AsLong(operand, input.Arena)) })
                .Map<long, long, long, Whole>(new(call.Raises, call.Ansi)));

    /// <summary>The whole quotient or the positive remainder of two decimals.</summary>
    public static Call OfDecimals(FunctionCall call, bool wantsQuotient)
    {
        var scales = call.Arguments.Map(operand => ((DecimalType)operand.Type).Scale);
        var scale = scales.Max();
        return wantsQuotient
            ? call.Returning(DataTypes.Long).Value<long>(WholePart)
            : call.Value<Int128>(PositiveRemainder);

        BigInteger Operand(Row row, int i) => (BigInteger)row.Decimal(i) * DecimalMath.PowerOfTen(scale - scales[i]);

        long? WholePart(Row row) => row.Decimal(1) != 0 || ByZero(call.Raises, isRemainder: false)
            ? long.CreateTruncating(Operand(row, 0) / Operand(row, 1))
            : null;

        Int128? PositiveRemainder(Row row)
        {
            var (modulus, type) = (new Modulus<BigInteger>(call.Raises, positive: true), (DecimalType)call.ResultType);
            if (!modulus.Apply(Operand(row, 0), Operand(row, 1), out var rest))
            {
                return null;
            }

            return DecimalMath.TryRescale(rest, scale, type, out var result) ? result
                : call.Raises ? throw DecimalMath.OutOfRange(rest, scale, type)
                : null;
        }
    }

    private static Call Remainder<T>(FunctionCall call, bool positive)
        where T : unmanaged, INumber<T> =>
            call.Kernel(input => input.Map<T, T, T, Modulus<T>>(new(call.Raises, positive)));

    // The new slots are as many as the old ones.
    private static unsafe ColumnVector AsLong(ColumnVector operand, Arena arena)
    {
        if (operand.Physical == PhysicalType.Int64)
        {
            return operand;
        }

        var flat = operand.Flatten(arena);
        return new(DataTypes.Long, PhysicalType.Int64, flat.Length, Integers.AsInt64(flat, arena), flat.Validity);
    }

    private static bool ByZero(bool raises, bool isRemainder) => !raises ? false : throw new FramesException(
        isRemainder ? "REMAINDER_BY_ZERO" : "DIVIDE_BY_ZERO",
        $"Division by zero. Use {(isRemainder ? "try_mod" : "try_divide")} to get NULL instead.");

    private readonly struct Quotient(bool raises) : IOperation<double, double, double>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in double left, in double right, out double result)
        {
            result = left / right;
            return right != 0 || ByZero(raises, isRemainder: false);
        }
    }

    private readonly struct Whole(bool raises, bool isChecked) : IOperation<long, long, long>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in long left, in long right, out long result)
        {
            result = right switch { 0 => 0, -1 => isChecked ? checked(-left) : unchecked(-left), _ => left / right };
            return right != 0 || ByZero(raises, isRemainder: false);
        }
    }

    private readonly struct Modulus<T>(bool raises, bool positive) : IOperation<T, T, T>
        where T : struct, INumber<T>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in T left, in T right, out T result)
        {
            if (T.IsZero(right))
            {
                result = default;
                return ByZero(raises, isRemainder: true);
            }

            // The processor traps on the least integer divided by -1.
            result = left % (right == -T.One ? T.One : right);
            result = positive && result < T.Zero ? (result + right) % right : result;
            return true;
        }
    }
}
