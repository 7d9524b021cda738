using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Functions.Operators;

internal enum BitOperator
{
    And,
    Or,
    Xor,
    Left,
    Right,
    RightUnsigned,
}

/// <summary>The operators on the bits of integers. The left operand has the type of the result.</summary>
internal static class BitOperators
{
    public static Call Bind(FunctionCall call, BitOperator kind) => call.ResultType switch
    {
        ByteType => Bind<sbyte>(call, kind),
        ShortType => Bind<short>(call, kind),
        IntegerType => Bind<int>(call, kind),
        _ => Bind<long>(call, kind),
    };

    public static Call Flip(FunctionCall call) => call.ResultType switch
    {
        ByteType => call.Map<sbyte, sbyte, Flipping<sbyte>>(default),
        ShortType => call.Map<short, short, Flipping<short>>(default),
        IntegerType => call.Map<int, int, Flipping<int>>(default),
        _ => call.Map<long, long, Flipping<long>>(default),
    };

    private static Call Bind<T>(FunctionCall call, BitOperator kind)
        where T : unmanaged, IBinaryInteger<T> => kind < BitOperator.Left
        ? call.Map<T, T, T, Combining<T>>(new(kind))
        : call.Map<T, int, T, Shifting<T>>(new(kind));

    private readonly struct Flipping<T> : IOperation<T, T>
        where T : IBinaryInteger<T>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in T value, out T result)
        {
            result = ~value;
            return true;
        }
    }

    private readonly struct Combining<T>(BitOperator kind) : IOperation<T, T, T>
        where T : IBinaryInteger<T>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in T left, in T right, out T result)
        {
            result = kind == BitOperator.And ? left & right : kind == BitOperator.Or ? left | right : left ^ right;
            return true;
        }
    }

    private readonly struct Shifting<T>(BitOperator kind) : IOperation<T, int, T>
        where T : IBinaryInteger<T>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in T left, in int right, out T result)
        {
            result = kind == BitOperator.Left ? left << right
                : kind == BitOperator.Right ? left >> right
                : left >>> right;
            return true;
        }
    }
}
