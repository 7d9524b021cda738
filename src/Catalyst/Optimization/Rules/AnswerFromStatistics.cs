using Frames.Catalyst.Plans;
using Frames.Catalyst.Trees;
using Frames.Columnar.Sources;

namespace Frames.Catalyst.Optimization.Rules;

/// <summary>Takes the counts and extremes of a whole table from its statistics, where those are exact.</summary>
internal sealed class AnswerFromStatistics : Rule
{
    public override Plan Apply(Plan plan) => plan.TransformUp(node => node switch
    {
        Aggregate([], _, Scan scan) aggregate when aggregate.Calls.All(IsSummary) => Answer(aggregate, scan) ?? node,
        _ => node,
    });

    private static bool IsSummary(AggregateCall call) =>
        call is { IsDistinct: false, Filter: null, Arguments: [] or [ColumnRef] }
        && call.Function is { Name: "count" or "min" or "max", IsUserCode: false };

    private static LocalRelation? Answer(Aggregate aggregate, Scan scan)
    {
        if (scan.Source.Summarize(scan.Ordinals) is not var (rows, columns))
        {
            return null;
        }

        var values = aggregate.Calls.Map(call => call.Arguments is [ColumnRef column]
            ? ValueOf(call, columns[scan.Columns.IndexOf(column)], rows)
            : Literal.Of(rows));
        return values.Contains(null) ? null : new(aggregate.Output, [[.. values.Select(value => value!.Value)]]);
    }

    private static Literal? ValueOf(AggregateCall call, ColumnStatistics known, long rows) =>
        (call.Function.Name, known) switch
        {
            ("count", { NullCount: { } nulls }) => Literal.Of(rows - nulls),
            (_, { NullCount: { } nulls }) when nulls == rows => Literal.Null(call.Type),
            ("min", { Min: { } least }) => new(least, call.Type),
            ("max", { Max: { } greatest }) => new(greatest, call.Type),
            _ => null,
        };
}
