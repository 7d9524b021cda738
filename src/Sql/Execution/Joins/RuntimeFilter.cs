using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Sources;

namespace Frames.Sql.Execution.Joins;

/// <summary>
/// Says that a row matters only if a column's value passes a test that is not known until the query runs. It travels
/// down as far as the column keeps its identity, and is applied where the rows are read.
/// </summary>
internal abstract record RuntimeFilter(ColumnRef Column)
{
    /// <summary>The test, which gives the rows that pass.</summary>
    public abstract Func<ColumnVector, Arena, Selection> Test(OperatorTask task);

    /// <summary>What a table can use of it to skip rows, given the column's ordinal there.</summary>
    public abstract SourceFilter[] ForSource(OperatorTask task, int column);

    /// <summary>Declares what the tasks of an RDD that applies it depend on.</summary>
    public virtual Rdd<Batch> Feeds(Rdd<Batch> rows) => rows;
}

/// <summary>Passes the values that are among the keys of a join's build side.</summary>
internal sealed record JoinFilter(ColumnRef Column, BroadcastSide Source, int Key) : RuntimeFilter(Column)
{
    public override Func<ColumnVector, Arena, Selection> Test(OperatorTask task) => Source.Filter(Key, task).Select;

    public override SourceFilter[] ForSource(OperatorTask task, int column) =>
        Source.Filter(Key, task).Range is var (min, max)
            ? [new SourceFilter.Compare(column, ComparisonKind.GreaterOrEqual, min),
                new SourceFilter.Compare(column, ComparisonKind.LessOrEqual, max)]
            : [];

    public override Rdd<Batch> Feeds(Rdd<Batch> rows) => Source.Rows.Feeds(rows);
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
