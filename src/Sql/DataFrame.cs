using System.Globalization;
using Frames.Catalyst.Analysis;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;
using Frames.Formats;
using Frames.Sql.Execution;

namespace Frames.Sql;

/// <summary>What a result holds, which decides how a console prints it.</summary>
internal enum ResultKind
{
    Rows,

    /// <summary>The columns that DESCRIBE lists.</summary>
    Description,

    /// <summary>One value of many lines, such as a plan.</summary>
    Document,
}

/// <summary>
/// A table of rows that is computed when they are asked for. It is immutable, and safe to share between threads.
/// </summary>
public sealed class DataFrame
{
    internal DataFrame(FramesSession session, Resolved query, BindingContext binding) =>
        (Session, Query, Binding) = (session, query, binding);

    /// <summary>The session that made it.</summary>
    public FramesSession Session { get; }

    /// <summary>The names and types of its columns. A command with no result has none.</summary>
    public StructType Schema => Query.Schema;

    internal Resolved Query { get; }

    /// <summary>The settings and the time zone under which it was made.</summary>
    internal BindingContext Binding { get; }

    internal ResultKind Kind { get; init; }

    /// <summary>Runs the query, and returns all its rows.</summary>
    /// <exception cref="FramesException">The query failed.</exception>
    public IReadOnlyList<Row> Collect()
    {
        var schema = Schema;
        return [.. CollectValues().Select(values => new Row(schema, values))];
    }

    /// <summary>Runs the query, and returns the number of its rows.</summary>
    /// <exception cref="FramesException">The query failed.</exception>
    public long Count()
    {
        var count = new Aggregate([], [new Alias(Binding.Call("count"), "count")], Query.Plan);
        return (long)With(count).CollectValues()[0][0]!;
    }

    /// <summary>Prints the first rows to the console, as a table.</summary>
    /// <param name="numRows">The most rows to print.</param>
    /// <param name="truncate">Whether to cut values to 20 characters, and align them to the right.</param>
    /// <exception cref="FramesException">The query failed.</exception>
    public void Show(int numRows = 20, bool truncate = true) => Console.Write(ShowString(numRows, truncate));

    /// <summary>Prints the physical plan to the console.</summary>
    /// <param name="extended">Whether to print the logical plans too.</param>
    public void Explain(bool extended = false) =>
        Console.Write(ExplainString(extended ? ExplainMode.Extended : ExplainMode.Simple));

    internal string ShowString(int numRows, bool truncate)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(numRows);
        var rows = With(new Limit(numRows + 1L, 0, Query.ToPlan())).CollectText(TextStyle.Show).ToList();
        var table = new StringWriter(CultureInfo.InvariantCulture);
        TextTable.Write(table, Schema, rows.Take(numRows), truncate ? 20 : null);
        return rows.Count > numRows
            ? $"{table}only showing top {numRows} {(numRows == 1 ? "row" : "rows")}\n"
            : table.ToString();
    }

    internal string ExplainString(ExplainMode mode) => Execute(execution => execution.Explain(mode));

    /// <summary>The rows, as <see cref="BoxedValues"/>.</summary>
    internal List<object?[]> CollectValues() => [.. CollectRows(BoxedValues.GetValue)];

    /// <summary>Runs the query at once, and gives the text of each row as it is asked for.</summary>
    internal IEnumerable<string?[]> CollectText(TextStyle style) => CollectRows(new ValueText(style, Binding).Format);

    /// <summary>Runs the query at once, and converts the cells of each row as it is asked for.</summary>
    internal IEnumerable<T[]> CollectRows<T>(Func<ColumnVector, int, T> convert) =>
        Execute(execution => execution.Collect()).Batches.SelectMany(batch =>
            Enumerable.Range(0, batch.RowCount)
                .Select(row => Array.ConvertAll(batch.Columns(), column => convert(column, row))));

    internal void WriteFiles(WriteRequest request, FramesConf conf, CancellationToken cancellation) =>
        Execute(execution => execution.Consume(
            batches =>
            {
                DataSinks.Write(batches, Schema, request, conf, cancellation);
                return request;
            },
            cancellation));

    internal T Execute<T>(Func<QueryExecution, T> action)
    {
        ObjectDisposedException.ThrowIf(Session.IsDisposed, Session);
        return DeepStack.Run(() => action(new QueryExecution(Query.ToPlan(), Session.Context, Binding.Conf)));
    }

    private DataFrame With(Plan plan) => new(Session, new Resolved(plan), Binding);
}
