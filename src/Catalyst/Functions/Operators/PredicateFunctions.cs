using Frames.Catalyst.Coercion;
using Frames.Columnar.Kernels;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Operators;

/// <summary>Comparisons and logic, which become the optimizer's own nodes.</summary>
internal static class PredicateFunctions
{
    public static Function[] Declare() =>
    [
        Comparing("= ==", ComparisonKind.Equal, "equals", "false"),
        Comparing("<> !=", ComparisonKind.NotEqual, "differs from", "true"),
        Comparing("<", ComparisonKind.Less, "is less than", "true"),
        Comparing("<=", ComparisonKind.LessOrEqual, "is at most", "true"),
        Comparing(">", ComparisonKind.Greater, "is greater than", "false"),
        Comparing(">=", ComparisonKind.GreaterOrEqual, "is at least", "false"),

        new("<=> equal_null(left any, right any)",
            "Equality in which null equals null.",
            example: "NULL <=> NULL", result: "true",
            call => call.Context.Compare(ComparisonKind.NullSafeEqual, call[0], call[1])),

        new("between(input any, lower any, upper any)",
            "Whether a value is within two bounds.",
            example: "2 BETWEEN 1 AND 2", result: "true",
            call => call.Sharing(Between)),

        new("in(expr any, items any...)",
            "Whether a value equals one of the items.",
            example: "2 IN (1, NULL)", result: "NULL",
            call => call.Context.In(call[0], call.Arguments[1..])),

        new("and(left any, right any)",
            "Whether both are true.",
            example: "false AND NULL", result: "false",
            call => new And(call.Context.Condition(call[0], "AND"), call.Context.Condition(call[1], "AND"))),

        new("or(left any, right any)",
            "Whether either is true.",
            example: "true OR NULL", result: "true",
            call => new Or(call.Context.Condition(call[0], "OR"), call.Context.Condition(call[1], "OR"))),

        new("not !(expr boolean)",
            "The opposite.",
            example: "NOT false", result: "true",
            call => new Not(call[0])),

        new("isnull(expr any)",
            "Whether a value is null.",
            example: "isnull(0)", result: "false",
            call => new IsNull(call[0])),

        new("isnotnull(expr any)",
            "Whether a value is not null.",
            example: "isnotnull(0)", result: "true",
            call => new IsNotNull(call[0])),

        new("isnan(expr double|float) -> boolean",
            "Whether a value is NaN. Null is not.",
            example: "isnan(sqrt(-1))", result: "true",
            call => call.NeverNull().Kernel(IsNaN)),
    ];

    // In SQL, NaN equals itself.
    private static ColumnVector IsNaN(KernelCall call)
    {
        var nan = call[0].Type is FloatType ? float.NaN : (object)double.NaN;
        var wanted = ColumnVector.Constant(BoxedValues.ToVector(call[0].Type, [nan], call.Arena), call.RowCount);
        return Comparisons.Compare(ComparisonKind.NullSafeEqual, call[0], wanted, call.Arena);
    }

    private static And Between(FunctionCall call) => new(
        call.Context.Compare(ComparisonKind.GreaterOrEqual, call[0], call[1]),
        call.Context.Compare(ComparisonKind.LessOrEqual, call[0], call[2]));

    private static Function Comparing(string symbols, ComparisonKind kind, string verb, string result) => new(
        $"{symbols}(left any, right any)", $"Whether the left value {verb} the right.", $"1 {kind.Symbol()} 2", result,
        call => call.Context.Compare(kind, call[0], call[1]));
}
