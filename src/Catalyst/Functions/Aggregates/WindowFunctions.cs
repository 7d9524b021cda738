using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>The functions that exist only over a window. The window operator computes them.</summary>
internal static class WindowFunctions
{
    public static Function[] Declare() =>
    [
        Ranking("row_number()", AnalyticKind.RowNumber, "The row's number, from 1.", "[1,2,3]"),
        Ranking("rank(keys any...)", AnalyticKind.Rank, "The number of the first row with the same keys.", "[1,1,3]"),
        Ranking("dense_rank(keys any...)", AnalyticKind.DenseRank, "The rank, without gaps.", "[1,1,2]"),
        Ranking(
            "percent_rank(keys any...)",
            AnalyticKind.PercentRank,
            "The rank, scaled from 0 to 1.",
            "[0.0,0.0,1.0]"),
        Ranking("cume_dist()", AnalyticKind.CumeDist, "The share of the rows up to the last with the same keys.",
            "[0.6666666666666666,0.6666666666666666,1.0]"),

        new("ntile(const buckets int! = 1)",
            "The row's bucket, when rows are dealt into so many of equal size.",
            example: Example("ntile(2)"), result: "[1,1,2]",
            call => new AnalyticCall(AnalyticKind.Ntile, [Positive(call, 0)])),

        new("lag(input any, const offset int = 1, default any = null)",
            "The value so many rows before, or the default.",
            example: Example("lag(x, 1, 0)"), result: "[0,5,5]",
            call => Offset(call, AnalyticKind.Lag), Clauses.NullTreatment),

        new("lead(input any, const offset int = 1, default any = null)",
            "The value so many rows after, or the default.",
            example: Example("lead(x, 1, 0)"), result: "[5,8,0]",
            call => Offset(call, AnalyticKind.Lead), Clauses.NullTreatment),

        new("nth_value(input any, const offset int, const ignoreNulls boolean = false)",
            "The value in a row of the frame, counted from 1.",
            example: Example("nth_value(x, 3)"), result: "[8]",
            call => new AnalyticCall(
                AnalyticKind.NthValue,
                [call[0], Positive(call, 1)],
                call.Request.IgnoreNulls ?? call.Constant(2) is true),
            Clauses.NullTreatment),
    ];

    private static string Example(string call) =>
        $"collect_list(w) FROM (SELECT {call} OVER (ORDER BY x) w FROM VALUES (5), (5), (8) t(x))";

    private static Function Ranking(string header, AnalyticKind kind, string description, string result) =>
        new(header, description, Example(header[..header.IndexOf('(')] + "()"), result, _ =>
            new AnalyticCall(kind, []));

    private static Literal Positive(FunctionCall call, int argument) =>
        Literal.Of(call.ConstantWithin(argument, 1, int.MaxValue));

    private static AnalyticCall Offset(FunctionCall call, AnalyticKind kind)
    {
        var (type, fallback) = (call[0].Type, call[2].Type);
        if (call.Context.WiderType(type, fallback) is null && !CastRules.CanStore(fallback, type))
        {
            throw call.Mismatch($"needs a default of the type {type.Sql}, but it is {fallback.Sql}");
        }

        var offset = Literal.Of((int?)call.Constant(1)
            ?? throw call.Mismatch("needs an offset that is not null", "UNEXPECTED_NULL"));
        return new(
            kind, [call[0], offset, call.Context.ImplicitCast(call[2], type)], call.Request.IgnoreNulls ?? false);
    }
}
