using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Tables;

namespace Frames.Sql.Execution.Joins;

/// <summary>
/// Says that a row matters only if a column's value is among the keys of a join's build side. It travels down the
/// probe side, as far as the column keeps its identity, and is applied where the rows are read.
/// </summary>
internal sealed record RuntimeFilter(ColumnRef Column, BroadcastSide Source, int Key)
{
    public KeyFilter Keys(OperatorTask task) => Source.Filter(Key, task);
}

internal static class RuntimeFilters
{
    /// <summary>The filters on any of some columns.</summary>
    public static Seq<RuntimeFilter> On(this Seq<RuntimeFilter> filters, Seq<ColumnRef> columns) =>
        [.. filters.Where(filter => columns.Contains(filter.Column))];

    /// <summary>The filters on columns that are plain copies of others, restated for those others.</summary>
    public static Seq<RuntimeFilter> Through(
        this Seq<RuntimeFilter> filters, Seq<ColumnRef> columns, Seq<Expression> values) =>
    [
        .. filters.SelectMany(filter =>
            columns.IndexOf(filter.Column) is >= 0 and var i && values[i].Unaliased() is ColumnRef source
                ? [filter with { Column = source }]
                : Array.Empty<RuntimeFilter>()),
    ];
}
