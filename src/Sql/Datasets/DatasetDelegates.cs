using System.Linq.Expressions;
using Frames.Sql.Codecs;
using Frames.Sql.Execution.Rows;
using Frames.Sql.Translation;
using Frames.Sql.Udfs;

namespace Frames.Sql;

/// <summary>
/// The operators that take any delegate. The optimizer cannot see into one, so every member of an item is read for it,
/// and no later filter moves before it. It runs in many tasks at once, and maybe more than once for an item.
/// </summary>
public static class DatasetDelegates
{
    /// <summary>A function of each item.</summary>
    public static Dataset<TResult> Map<T, TResult>(this Dataset<T> source, Func<T, TResult> function) =>
        source.Pipe(nameof(Map), items => items.Select(function));

    /// <summary>All the results of a function of each item.</summary>
    public static Dataset<TResult> FlatMap<T, TResult>(
        this Dataset<T> source, Func<T, IEnumerable<TResult>> function) =>
        source.Pipe(nameof(FlatMap), items => items.SelectMany(function));

    /// <summary>The results of a function of each partition's items, which it can go through once.</summary>
    public static Dataset<TResult> MapPartitions<T, TResult>(
        this Dataset<T> source, Func<IEnumerable<T>, IEnumerable<TResult>> function) =>
        source.Pipe(nameof(MapPartitions), function);

    /// <summary>
    /// A function of each key and its items. They are streamed, so a group may exceed memory, but only once.
    /// </summary>
    public static Dataset<TResult> MapGroups<T, TKey, TResult>(
        this Dataset<T> source, Expression<Func<T, TKey>> keySelector, Func<TKey, IEnumerable<T>, TResult> function) =>
        source.FlatMapGroups(keySelector, (key, items) => new[] { function(key, items) });

    /// <summary>All the results of a function of each key and its items. See <see cref="MapGroups"/>.</summary>
    public static Dataset<TResult> FlatMapGroups<T, TKey, TResult>(
        this Dataset<T> source,
        Expression<Func<T, TKey>> keySelector,
        Func<TKey, IEnumerable<T>, IEnumerable<TResult>> function)
    {
        var rows = source.Query.Ungrouped();
        var values = new[] { Translator.Apply(keySelector, rows.Shape), rows.Shape }.Select(shape =>
            new Column(shape.AsTerm().Syntax));
        var pairs = rows.Frame.Select([.. values]).ToDF("key", "item").Repartition("key").SortWithinPartitions("key");
        return Opaque<TResult>(pairs, nameof(MapGroups), batches => SortedGroups<TKey, T>.Apply(batches, function));
    }

    private static Dataset<TResult> Pipe<T, TResult>(
        this Dataset<T> source, string name, Func<IEnumerable<T>, IEnumerable<TResult>> function)
    {
        var (frame, isFlat) = source.Query.Encoded();
        return Opaque(frame, name, batches => function(batches.SelectMany(batch => RowCodec<T>.Read(batch, isFlat))));
    }

    private static Dataset<TResult> Opaque<TResult>(
        DataFrame input, string name, Func<IEnumerable<Batch>, IEnumerable<TResult>> function)
    {
        var relation = new OpaqueRelation(RowCodec<TResult>.NewColumns(), name, input.Query.ToPlan(), rows =>
            rows.MapTask(
                (task, batches) => Guarded(name, task, () => RowCodec<TResult>.Write(function(batches))), name));
        return input.Session.Frame(relation).As<TResult>();
    }

    private static IEnumerable<Batch> Guarded(string name, TaskContext task, Func<IEnumerable<Batch>> start)
    {
        using var batches = UserCode.Run(name, () => start().GetEnumerator());
        while (UserCode.Run(name, batches.MoveNext))
        {
            task.CancellationToken.ThrowIfCancellationRequested();
            yield return batches.Current;
        }
    }
}
