using System.Globalization;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Columnar.Types;
using Frames.Sql.Execution;

namespace Frames.Sql;

/// <summary>
/// The operations that run a DataFrame's query. Each throws a <see cref="FramesException"/> if the query fails, and an
/// <see cref="OperationCanceledException"/> if it is cancelled.
/// </summary>
public static class DataFrameActions
{
    private const int CellLimit = 20;

    /// <summary>All rows.</summary>
    public static List<Row> Collect(this DataFrame frame) => frame.Collect(CancellationToken.None);

    /// <summary>All rows, computed in the background.</summary>
    public static Task<List<Row>> CollectAsync(
        this DataFrame frame,
        IProgress<QueryProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        frame.Session.RunAsync(frame.Collect, progress, cancellationToken);

    /// <summary>The number of rows.</summary>
    public static long Count(this DataFrame frame) => frame.Count(CancellationToken.None);

    /// <summary>The number of rows, computed in the background.</summary>
    public static Task<long> CountAsync(
        this DataFrame frame,
        IProgress<QueryProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        frame.Session.RunAsync(frame.Count, progress, cancellationToken);

    /// <summary>The first rows.</summary>
    public static List<Row> Take(this DataFrame frame, int count) => frame.Limit(count).Collect();

    /// <summary>The first row.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public static Row First(this DataFrame frame) => frame.Take(1).First();

    /// <summary>Whether there is no row.</summary>
    public static bool IsEmpty(this DataFrame frame) => frame.Limit(1).Count() == 0;

    /// <summary>The rows, in order, with only a few megabytes of them on the driver at a time.</summary>
    public static IEnumerable<Row> ToLocalIterator(this DataFrame frame) =>
        ResultStream.Read(frame, RowReader(frame), CancellationToken.None);

    /// <inheritdoc cref="ToLocalIterator"/>
    public static IAsyncEnumerable<Row> ToAsyncEnumerable(this DataFrame frame) =>
        ResultStream.ReadAsync(frame, RowReader(frame));

    /// <summary>Prints the first rows to the console, as a table.</summary>
    /// <param name="frame">The rows.</param>
    /// <param name="numRows">The most rows to print.</param>
    /// <param name="truncate">Whether to cut values to 20 characters, and align them to the right.</param>
    public static void Show(this DataFrame frame, int numRows = 20, bool truncate = true) =>
        Console.Write(frame.ShowString(numRows, truncate));

    /// <summary>The text that <see cref="Show"/> prints.</summary>
    public static string ShowString(this DataFrame frame, int numRows = 20, bool truncate = true)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(numRows);
        var first = frame.With(new(new Limit(numRows + 1L, 0, frame.Query.ToPlan()))).KnownAs(frame.Statement);
        var rows = first.CollectText(TextStyle.Show).ToList();
        var table = new StringWriter(CultureInfo.InvariantCulture);
        TextTable.Write(table, frame.Schema, rows.Take(numRows), truncate ? CellLimit : null);
        var unit = numRows == 1 ? "row" : "rows";
        return rows.Count > numRows ? $"{table}only showing top {numRows} {unit}\n" : table.ToString();
    }

    /// <summary>Prints the physical plan to the console, and the logical plans too if asked.</summary>
    public static void Explain(this DataFrame frame, bool extended = false) =>
        Console.Write(frame.ExplainString(extended));

    /// <summary>The text that <see cref="Explain"/> prints.</summary>
    public static string ExplainString(this DataFrame frame, bool extended = false) =>
        frame.Execute(execution => execution.Explain(extended ? ExplainMode.Extended : ExplainMode.Simple));

    /// <summary>Prints the columns to the console, as a tree.</summary>
    public static void PrintSchema(this DataFrame frame) => Console.Write(frame.Schema.TreeString());

    /// <summary>The text that <see cref="PrintSchema"/> prints.</summary>
    public static string TreeString(this StructType schema) => SchemaTree.Draw(schema);

    internal static Func<Batch, Row[]> RowReader(DataFrame frame)
    {
        var schema = frame.Schema;
        return batch => [.. Enumerable.Range(0, batch.RowCount).Select(row => new Row(schema, batch.GetRow(row)))];
    }

    private static List<Row> Collect(this DataFrame frame, CancellationToken cancellation) =>
        [.. frame.Execute(execution => execution.Collect(cancellation), cancellation).Batches.SelectMany(
            RowReader(frame))];

    private static long Count(this DataFrame frame, CancellationToken cancellation)
    {
        var count = new Aggregate([], [new Alias(frame.Binding.Call("count"), "count")], frame.Query.Plan);
        return frame.With(new(count)).CollectRows((column, row) => column.Get<long>(row), cancellation).Single()[0];
    }
}
