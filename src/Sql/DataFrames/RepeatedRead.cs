using System.Diagnostics;
using Frames.Core.Files;
using Frames.Formats.Files;
using Frames.Sql.Execution;

namespace Frames.Sql;

/// <summary>
/// Starts an action again if another write took its files away before it had any result. That helps only where the
/// action itself listed them, as it does for the catalog's tables.
/// </summary>
internal static class RepeatedRead
{
    private const int MostAttempts = 8;

    public static T Run<T>(Func<QueryExecution> open, Func<QueryExecution, T> action)
    {
        for (var attempt = 1; ; attempt++)
        {
            var started = Stopwatch.GetTimestamp();
            QueryExecution? execution = null;
            try
            {
                return action(execution = open());
            }
            catch (FramesException error)
                when (attempt < MostAttempts && error.ErrorClass is ReadErrors.Missing or ReadSet.ConflictClass)
            {
                if (execution?.Snapshots.Exists(files => files.Taken >= started && files.HasLostFiles()) is false)
                {
                    throw;
                }
            }
        }
    }
}
