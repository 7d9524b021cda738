using System.Diagnostics;
using Frames.Core.Events;
using Microsoft.Extensions.Logging;

namespace Frames.Sql;

/// <summary>Logs a session's queries and stages. It never logs SQL text or values, which may be private.</summary>
internal sealed class SessionLog
{
    private static readonly Action<ILogger, int, Exception?> Started = LoggerMessage.Define<int>(
        LogLevel.Debug, new(1, "QueryStarted"), "Query {QueryId} started");

    private static readonly Action<ILogger, int, double, Exception?> Finished = LoggerMessage.Define<int, double>(
        LogLevel.Information, new(2, "QueryFinished"), "Query {QueryId} finished in {Milliseconds:F0} ms");

    private static readonly Action<ILogger, int, Exception?> Cancelled = LoggerMessage.Define<int>(
        LogLevel.Information, new(3, "QueryCancelled"), "Query {QueryId} was cancelled");

    private static readonly Action<ILogger, int, string, Exception?> Failed = LoggerMessage.Define<int, string>(
        LogLevel.Warning, new(4, "QueryFailed"), "Query {QueryId} failed with {ErrorClass}");

    private static readonly Action<ILogger, int, string, int, Exception?> Stage =
        LoggerMessage.Define<int, string, int>(
            LogLevel.Debug, new(5, "StageStarted"), "Stage {StageId} ({Name}) started, with {Tasks} tasks");

    private static readonly Action<ILogger, string, Exception?> Warned = LoggerMessage.Define<string>(
        LogLevel.Warning, new(6, "NotHeeded"), "{Warning}");

    private readonly ILogger _logger;
    private int _lastQuery;

    public SessionLog(ILoggerFactory factory, FramesContext context)
    {
        _logger = factory.CreateLogger<FramesSession>();
        context.Conf.Warnings.Output = message => Warned(_logger, message, null);
        context.Events.Subscribe(heard =>
        {
            if (heard is StageStarted stage)
            {
                Stage(_logger, stage.StageId, stage.Name, stage.TaskCount, null);
            }
        });
    }

    public T Record<T>(Func<T> run)
    {
        var (id, start) = (Interlocked.Increment(ref _lastQuery), Stopwatch.GetTimestamp());
        Started(_logger, id, null);
        try
        {
            var result = run();
            Finished(_logger, id, Stopwatch.GetElapsedTime(start).TotalMilliseconds, null);
            return result;
        }
        catch (OperationCanceledException)
        {
            Cancelled(_logger, id, null);
            throw;
        }
        catch (FramesException error)
        {
            Failed(_logger, id, error.ErrorClass, null);
            throw;
        }
    }
}
