using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Functions.Operators;

/// <summary>The arithmetic operators, and the rules by which their operands meet.</summary>
internal static class ArithmeticOperators
{
    private const string Signed = "expr numeric|year_month|day_time|interval";

    public static Function[] Declare() =>
    [
        new("+ try_add(left any, right any)",
            "Adds numbers or intervals, or moves a date or time forward.",
            example: "try_add(2147483647, 1)", result: "NULL",
            call => TemporalOperators.Add(call) ?? Numeric(call, "+")),

        new("- try_subtract(left any, right any)",
            "Subtracts numbers, intervals, dates or times.",
            example: "DATE '2024-03-01' - 1", result: "2024-02-29",
            call => TemporalOperators.Subtract(call) ?? Numeric(call, "-")),

        new("* try_multiply(left any, right any)",
            "Multiplies numbers, or an interval by a number.",
            example: "1.5 * 3", result: "4.5",
            call => IntervalScaling.Bind(call, divides: false) ?? Numeric(call, "*")),

        new("/ try_divide(left any, right any)",
            "Divides numbers, or an interval by a number. Integers give a double.",
            example: "7 / 2", result: "3.5",
            call => IntervalScaling.Bind(call, divides: true) ?? Numeric(call, "/")),

        new("% mod try_mod(left any, right any)",
            "The remainder, which has the sign of the dividend.",
            example: "-7 % 3", result: "-1",
            call => Numeric(call, "%")),

        new("pmod(left any, right any)",
            "The remainder, made positive by adding the divisor.",
            example: "pmod(-7, 3)", result: "2",
            call => Numeric(call, "pmod")),

        new("div(left any, right any)",
            "The whole part of a quotient.",
            example: "7 div 2", result: "3",
            call => Numeric(call, "div")),

        new($"negative -({Signed}) -> expr",
            "Changes the sign.",
            example: "negative(4)", result: "-4",
            call => Signs.Negate(call.Name == "-" ? call.Written(operand => $"(- {operand})") : call)),

        new($"positive +({Signed}) -> expr",
            "The value itself.",
            example: "positive(4)", result: "4",
            call => call.Written(operand => $"(+ {operand})").Kernel(input => input[0], NullRule.Propagates)),

        new("abs(expr numeric|year_month|day_time) -> expr",
            "The value without its sign.",
            example: "abs(-2.5)", result: "2.5",
            Signs.Absolute),
    ];

    /// <summary>Casts both operands to the one type of an operator that needs them alike.</summary>
    public static FunctionCall Meet(FunctionCall call)
    {
        var (context, left, right) = (call.Context, call[0].Type, call[1].Type);
        var type = (left, right) switch
        {
            (NullType, NullType) => DataTypes.Double,
            (StringType text, not StringType) => WithString(text, right),
            (not StringType, StringType text) => WithString(text, left),
            (StringType, StringType) => context.Ansi ? left : DataTypes.Double,
            _ => context.WiderType(left, right),
        };
        return type is null ? throw Mismatch(call) : call.Casting(0, type).Casting(1, type).Returning(type);

        DataType? WithString(StringType text, DataType other) => context.Ansi
            ? TypeCoercion.WithString(text, other, ansi: true)
            : context.WiderType(DataTypes.Double, other);
    }

    public static FramesException Mismatch(FunctionCall call) => new(
        call[0].Type == call[1].Type
            ? "DATATYPE_MISMATCH.BINARY_OP_WRONG_TYPE"
            : "DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES",
        $"{call.Name} does not apply to {call[0].Type.Sql} and {call[1].Type.Sql}.");

    /// <summary>The call, written with its symbol between the operands if that is how it was called.</summary>
    public static FunctionCall AsWritten(FunctionCall call) =>
        call.Name == "div" || !char.IsLetter(call.Name[0]) ? call.Infix(call.Name) : call;

    private static Call Numeric(FunctionCall given, string symbol)
    {
        var call = AsWritten(given);
        var overflow = call.IsTry ? OnOverflow.Null : call.Ansi ? OnOverflow.Throw : OnOverflow.Wrap;
        if (call.Arguments.Any(operand => operand.Type is DecimalType)
            && call.Arguments.All(operand => operand.Type is DecimalType or IntegralType or NullType))
        {
            return Decimal(call, symbol, overflow);
        }

        call = Meet(call);
        return (symbol, call.ResultType) switch
        {
            ("+" or "-", CalendarIntervalType) => call.Value(row => Signs.Add(
                row.Get<CalendarInterval>(0), row.Get<CalendarInterval>(1), symbol == "+" ? 1 : -1)),
            ("+" or "-", AnsiIntervalType) => Basic(call, symbol, call.IsTry ? OnOverflow.Null : OnOverflow.Throw),
            ("+" or "-" or "*", NumericType) => Basic(call, symbol, overflow),
            ("/", NumericType) => Division.Divide(call.Casting(0, DataTypes.Double).Casting(1, DataTypes.Double)),
            ("%" or "pmod", NumericType) => Division.Remainder(call, positive: symbol == "pmod"),
            ("div", IntegralType or AnsiIntervalType) => Division.WholeQuotient(call),
            ("div", _) when given[0].Type is NullType && given[1].Type is NullType =>
                call.Returning(DataTypes.Long).Returns(null),
            _ => throw Mismatch(given),
        };
    }

    private static Call Basic(FunctionCall call, string symbol, OnOverflow overflow) => call.Kernel(
        symbol switch
        {
            "+" => input => Arithmetic.Add(input, overflow),
            "-" => input => Arithmetic.Subtract(input, overflow),
            _ => input => Arithmetic.Multiply(input, overflow),
        },
        NullRule.Propagates);

    private static Call Decimal(FunctionCall call, string symbol, OnOverflow overflow)
    {
        var types = call.Arguments.Map(operand =>
            DecimalRules.Holding(
                operand.Type is NullType ? call.Arguments.First(other => other.Type is DecimalType) : operand));
        call = call.Casting(0, types[0]).Casting(1, types[1])
            .Returning(DecimalRules.Result(symbol, types[0], types[1], call.Context.Conf));
        return symbol is "div" or "pmod" ? Division.OfDecimals(call, wantsQuotient: symbol == "div") : call.Kernel(
            symbol switch
            {
                "+" => input => Decimals.Add(input, overflow),
                "-" => input => Decimals.Subtract(input, overflow),
                "*" => input => Decimals.Multiply(input, overflow),
                "/" => input => Decimals.Divide(input, overflow),
                _ => input => Decimals.Remainder(input, overflow),
            },
            call.Ansi ? NullRule.Propagates : NullRule.PropagatesAndMayAdd);
    }
}
