using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Aggregates;
using Frames.Columnar.Kernels;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Operators;

/// <summary>Functions that choose among their arguments.</summary>
internal static class ConditionalFunctions
{
    public static Function[] Declare() =>
    [
        new("coalesce(first any, others any...)",
            "The first value that is not null.",
            example: "coalesce(NULL, 2, 3)", result: "2",
            FirstValue),

        new("nvl ifnull(expr any, fallback any)",
            "A value, or the fallback if it is null.",
            example: "nvl(NULL, 'none')", result: "none",
            FirstValue),

        new("zeroifnull(expr any)",
            "A value, or 0 if it is null.",
            example: "zeroifnull(NULL)", result: "0",
            call => FirstValue(call.With(call[0], Literal.Of(0)))),

        new("if(condition boolean!, then any, otherwise any)",
            "One of two values. Only that one is evaluated.",
            example: "if(1 > 2, 1 / 0, 5)", result: "5.0",
            call => call.Context.Case([call[0]], [call[1]], call[2])),

        new("nvl2(expr any, present any, absent any)",
            "One of two values, by whether the first argument is null.",
            example: "nvl2(NULL, 'yes', 'no')", result: "no",
            call => call.Context.Case([new IsNotNull(call[0])], [call[1]], call[2])),

        new("nullif(expr any, unwanted any)",
            "A value, or null if it equals the other.",
            example: "nullif('', '')", result: "NULL",
            call => call.Sharing(NullIf)),

        new("nullifzero(expr any)",
            "A value, or null if it is 0.",
            example: "nullifzero(0)", result: "NULL",
            call => call.With(call[0], Literal.Of(0)).Sharing(NullIf)),

        new("nanvl(expr double|float, fallback double|float)",
            "A value, or the fallback if it is NaN.",
            example: "nanvl(sqrt(-1), 0)", result: "0.0",
            call => call.Sharing(UnlessNaN)),

        new("greatest(first orderable, second orderable, others orderable...)",
            "The greatest value that is not null.",
            example: "greatest(3, NULL, 7)", result: "7",
            call => Extreme(call, sign: 1)),

        new("least(first orderable, second orderable, others orderable...)",
            "The least value that is not null.",
            example: "least(3, NULL, 7)", result: "3",
            call => Extreme(call, sign: -1)),
    ];

    private static Coalesce FirstValue(FunctionCall call) => new(call.Context.Unify(call.Arguments, call.Name));

    private static CaseWhen NullIf(FunctionCall call) =>
        CaseWhen.If(call.Context.Compare(ComparisonKind.Equal, call[0], call[1]), Literal.Null(call[0].Type), call[0]);

    private static Expression UnlessNaN(FunctionCall call) =>
        call.Context.Case([call.Context.Call("isnan", call[0])], [call[1]], call[0]);

    private static Call Extreme(FunctionCall call, int sign)
    {
        var values = call.Context.Unify(call.Arguments, call.Name, promoteStrings: false);
        call = call.With(values).Returning(values[0].Type).SeeingNulls();
        if (CollationCoercion.IsCollated(call.ResultType))
        {
            var order = SqlComparer.For(call.ResultType);
            return call.Boxed(row => sign > 0 ? row.Values().Max(order) : row.Values().Min(order));
        }

        var beats = sign > 0 ? ComparisonKind.Greater : ComparisonKind.Less;
        return call.Kernel(input => input.Arguments.Aggregate((best, next) => Better(input, best, next, beats)));
    }

    // The bitmaps have a bit for each row of the call.
    private static unsafe ColumnVector Better(KernelCall call, ColumnVector best, ColumnVector next, ComparisonKind by)
    {
        var (_, rows, type, arena) = call;
        var wins = Booleans.RowsThatAre(true, Comparisons.Compare(by, next, best, arena), arena);
        var present = Booleans.Validity(best, arena);
        for (var word = 0; present != null && word < Bitmap.Words(rows); word++)
        {
            wins[word] |= ~present[word];
        }

        var (won, lost) = (Booleans.Select(wins, rows, arena), Booleans.Select(wins, rows, arena, set: false));
        return won.Count == 0 || lost.Count == 0
            ? (won.Count == 0 ? best : next).WithType(type)
            : Interleaving.Merge(type, rows, [(won, next.Take(won, arena)), (lost, best.Take(lost, arena))], arena);
    }
}
