using System.Diagnostics;
using System.Runtime.CompilerServices;
using Frames.Core.Execution;
using Frames.Core.Memory;
using Frames.Core.Scheduling;

namespace Frames.Core;

/// <summary>
/// Runs the jobs of the public actions. Unlike the engine's own jobs, they record the user's call site, write pending
/// checkpoints first, and have the size of their results limited.
/// </summary>
internal static class ActionRunner
{
    public static TResult[] RunAction<T, TResult>(
        this Rdd<T> rdd,
        Func<TaskContext, IEnumerable<T>, TResult> function,
        IReadOnlyList<int>? partitions = null,
        [CallerMemberName] string name = "") =>
        rdd.RunActionAsync(function, partitions, CallSite(name), CancellationToken.None).GetAwaiter().GetResult();

    public static async Task<TResult[]> RunActionAsync<T, TResult>(
        this Rdd<T> rdd,
        Func<TaskContext, IEnumerable<T>, TResult> function,
        IReadOnlyList<int>? partitions,
        string callSite,
        CancellationToken cancellationToken)
    {
        foreach (var marked in Lineage.Ancestry(rdd).Where(ancestor => ancestor.AwaitsCheckpoint).OrderBy(a => a.Id))
        {
            await Task.Run(() => marked.WriteCheckpoint(cancellationToken), cancellationToken).ConfigureAwait(false);
        }

        var work = new ResultWork<T, TResult>(rdd, (task, items) =>
        {
            var result = function(task, items);
            task.Metrics.ResultBytes = SizeEstimator.Of(result);
            return result;
        });
        var request = new JobRequest(rdd, work, partitions) { CallSite = callSite };
        var results = await rdd.Context.Scheduler.Submit(request, cancellationToken).ConfigureAwait(false);
        return Array.ConvertAll(results, result => (TResult)result!);
    }

    /// <summary>
    /// An operation and the line of the user's program that called it, as in "Count at Program.cs:12".
    /// </summary>
    public static string CallSite([CallerMemberName] string name = "")
    {
        foreach (var frame in new StackTrace(fNeedFileInfo: true).GetFrames())
        {
            if (frame.GetMethod() is not { } method)
            {
                continue;
            }

            if (method.Module.Assembly != typeof(ActionRunner).Assembly)
            {
                return frame.GetFileName() is { } file
                    ? $"{name} at {Path.GetFileName(file)}:{frame.GetFileLineNumber()}"
                    : $"{name} in {method.DeclaringType?.Name}.{method.Name}";
            }

            name = method is { IsPublic: true, IsConstructor: false, DeclaringType.IsPublic: true }
                ? method.Name
                : name;
        }

        return name;
    }
}
