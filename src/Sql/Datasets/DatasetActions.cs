using System.Linq.Expressions;
using Frames.Sql.Codecs;
using Frames.Sql.Translation;

namespace Frames.Sql;

/// <summary>
/// The operations that run a Dataset's query. Within a lambda on another Dataset, the tests and aggregates become
/// subqueries.
/// </summary>
public static class DatasetActions
{
    /// <summary>All items.</summary>
    /// <exception cref="FramesException">The query failed, or a value does not fit its member.</exception>
    public static List<T> Collect<T>(this Dataset<T> source) => source.Collect(CancellationToken.None);

    /// <inheritdoc cref="Collect{T}(Dataset{T})"/>
    public static List<T> ToList<T>(this Dataset<T> source) => source.Collect();

    /// <summary>All items, computed in the background.</summary>
    public static Task<List<T>> CollectAsync<T>(
        this Dataset<T> source,
        IProgress<QueryProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        source.Session.RunAsync(source.Collect, progress, cancellationToken);

    /// <summary>The items, in order, with only a few megabytes of them on the driver at a time.</summary>
    public static IEnumerable<T> AsEnumerable<T>(this Dataset<T> source)
    {
        var (frame, read) = source.Reader();
        return ResultStream.Read(frame, read, CancellationToken.None);
    }

    /// <inheritdoc cref="AsEnumerable"/>
    public static IAsyncEnumerable<T> ToAsyncEnumerable<T>(this Dataset<T> source)
    {
        var (frame, read) = source.Reader();
        return ResultStream.ReadAsync(frame, read);
    }

    /// <summary>
    /// The items as an RDD. The stages before the last run now, and their output is kept for the RDD.
    /// </summary>
    public static Rdd<T> ToRdd<T>(this Dataset<T> source)
    {
        var (frame, read) = source.Reader();
        return frame.ToRdd(read);
    }

    /// <summary>The number of items.</summary>
    public static long Count<T>(this Dataset<T> source) => source.Query.Ungrouped().Frame.Count();

    /// <summary>The number of items that pass a test.</summary>
    public static long Count<T>(this Dataset<T> source, Expression<Func<T, bool>> predicate) =>
        source.Where(predicate).Count();

    /// <summary>The number of items, computed in the background.</summary>
    public static Task<long> CountAsync<T>(
        this Dataset<T> source,
        IProgress<QueryProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        source.Query.Ungrouped().Frame.CountAsync(progress, cancellationToken);

    /// <summary>Whether there is any item.</summary>
    public static bool Any<T>(this Dataset<T> source) => source.Take(1).Count() > 0;

    /// <summary>Whether any item passes a test.</summary>
    public static bool Any<T>(this Dataset<T> source, Expression<Func<T, bool>> predicate) =>
        source.Where(predicate).Any();

    /// <summary>Whether all items pass a test.</summary>
    public static bool All<T>(this Dataset<T> source, Expression<Func<T, bool>> predicate) =>
        !source.Any(predicate.Update(Expression.Not(predicate.Body), predicate.Parameters));

    /// <summary>Whether any item has the same members as a given one.</summary>
    public static bool Contains<T>(this Dataset<T> source, T item)
    {
        var rows = source.Query.Ungrouped();
        return new Dataset<T>(rows.Where(Comparisons.Equal(rows.Shape, SqlTerms.Constant(item)))).Any();
    }

    /// <summary>The first item.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public static T First<T>(this Dataset<T> source) => source.Take(1).Collect().First();

    /// <summary>The first item, or the default if there is none.</summary>
    public static T? FirstOrDefault<T>(this Dataset<T> source) => source.Take(1).Collect().FirstOrDefault();

    /// <summary>The only item.</summary>
    /// <exception cref="InvalidOperationException">There is none, or there are several.</exception>
    public static T Single<T>(this Dataset<T> source) => source.Take(2).Collect().Single();

    /// <summary>The sum of a number from each item, which is 0 if there is none.</summary>
    public static TValue Sum<T, TValue>(this Dataset<T> source, Expression<Func<T, TValue>> selector) =>
        source.Aggregate<T, TValue>(nameof(Sum), selector);

    /// <summary>The least of a value from each item.</summary>
    /// <exception cref="InvalidOperationException">There is no item, and the type has no null.</exception>
    public static TValue Min<T, TValue>(this Dataset<T> source, Expression<Func<T, TValue>> selector) =>
        source.Aggregate<T, TValue>(nameof(Min), selector);

    /// <summary>The greatest of a value from each item.</summary>
    /// <exception cref="InvalidOperationException">There is no item, and the type has no null.</exception>
    public static TValue Max<T, TValue>(this Dataset<T> source, Expression<Func<T, TValue>> selector) =>
        source.Aggregate<T, TValue>(nameof(Max), selector);

    /// <summary>The mean of a number from each item, or null if there is none.</summary>
    public static double? Average<T>(this Dataset<T> source, Expression<Func<T, long?>> selector) =>
        source.Aggregate<T, double?>(nameof(Average), selector);

    /// <inheritdoc cref="Average{T}(Dataset{T}, Expression{Func{T, long?}})"/>
    public static double? Average<T>(this Dataset<T> source, Expression<Func<T, double?>> selector) =>
        source.Aggregate<T, double?>(nameof(Average), selector);

    /// <inheritdoc cref="Average{T}(Dataset{T}, Expression{Func{T, long?}})"/>
    public static decimal? Average<T>(this Dataset<T> source, Expression<Func<T, decimal?>> selector) =>
        source.Aggregate<T, decimal?>(nameof(Average), selector);

    /// <inheritdoc cref="DataFrameActions.Show"/>
    public static void Show<T>(this Dataset<T> frame, int numRows = 20, bool truncate = true) =>
        frame.ToDataFrame().Show(numRows, truncate);

    /// <summary>Prints the plan to the console. A part that runs as C# shows as <c>compiled[its code]</c>.</summary>
    public static void Explain<T>(this Dataset<T> source, bool extended = false) =>
        Console.Write(source.ExplainString(extended));

    /// <summary>The text that <see cref="Explain"/> prints.</summary>
    public static string ExplainString<T>(this Dataset<T> source, bool extended = false) =>
        source.Query.Encoded().Frame.ExplainString(extended);

    private static (DataFrame Frame, Func<Batch, T[]> Read) Reader<T>(this Dataset<T> source)
    {
        var (frame, isFlat) = source.Query.Encoded();
        return (frame, batch => RowCodec<T>.Read(batch, isFlat));
    }

    /// <summary>Each task builds the objects of its own rows, so that all cores share that work.</summary>
    private static List<T> Collect<T>(this Dataset<T> source, CancellationToken cancellation)
    {
        var (frame, read) = source.Reader();
        var parts = frame.Execute(
            execution => execution.Run((_, batches) => batches.Select(read).ToList(), cancellation), cancellation);
        var chunks = parts.SelectMany(part => part).ToList();
        var items = new List<T>(chunks.Sum(chunk => chunk.Length));
        chunks.ForEach(chunk => items.AddRange(chunk));
        return items;
    }

    private static TValue Aggregate<T, TValue>(this Dataset<T> source, string method, LambdaExpression selector)
    {
        var rows = source.Query.Ungrouped();
        var group = rows.AsOneGroup(Translator.Apply(selector, rows.Shape));
        var value = SequenceTranslator.Aggregate(method, (SequenceShape)group.Shape, typeof(TValue))
            ?? throw new FramesException(
                "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", $"{method} cannot take {selector.ReturnType.Name}.");
        var results = new Dataset<TValue>(group.Select(value));
        return default(TValue) is null
            ? results.Collect()[0]
            : new Dataset<TValue>(results.Query.Where(Comparisons.IsPresent(results.Query.Shape))).Collect().Single();
    }
}
