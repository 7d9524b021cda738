using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Operators;

/// <summary>Negation and absolute values. The least integer has neither, which is an error in ANSI mode.</summary>
internal static class Signs
{
    public static Expression Negate(FunctionCall call) => call[0].Type is CalendarIntervalType
        ? call.Value(row => Add(default, row.Get<CalendarInterval>(0), -1))
        : Bind(call, onlyNegatives: false);

    public static Expression Absolute(FunctionCall call) => Bind(call, onlyNegatives: true);

    public static CalendarInterval Add(CalendarInterval left, CalendarInterval right, int sign) => checked(
        new(
            left.Months + sign * right.Months,
            left.Days + sign * right.Days,
            left.Microseconds + sign * right.Microseconds));

    private static Call Bind(FunctionCall call, bool onlyNegatives)
    {
        var isChecked = call.Ansi || call[0].Type is AnsiIntervalType;
        return call.Kernel(
            input => input[0].Physical switch
            {
                PhysicalType.Int8 => Run<sbyte>(input),
                PhysicalType.Int16 => Run<short>(input),
                PhysicalType.Int32 => Run<int>(input),
                PhysicalType.Int64 when input[0].Type is not DecimalType { Precision: > 18 } => Run<long>(input),
                PhysicalType.Float => Run<float>(input),
                PhysicalType.Double => Run<double>(input),
                _ => Run<Int128>(input),
            },
            NullRule.Propagates);

        ColumnVector Run<T>(KernelCall input)
            where T : unmanaged, INumber<T> => input.Map<T, T, Flip<T>>(new(onlyNegatives, isChecked));
    }

    private readonly struct Flip<T>(bool onlyNegatives, bool isChecked) : IOperation<T, T>
        where T : INumber<T>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in T value, out T result)
        {
            result = onlyNegatives && !T.IsNegative(value) ? value : isChecked ? checked(-value) : -value;
            return true;
        }
    }
}
