using Frames.Core;
using Microsoft.Extensions.Logging;
using static Frames.Sql.Functions;

namespace Frames.Sql.Tests.Api;

public sealed class ConcurrencyTests : ApiTest
{
    [Fact]
    public async Task Sixteen_threads_run_a_thousand_queries_and_cancel_some()
    {
        var numbers = Session.Range(0, 2_000, 1, partitions: 3).Cache();
        numbers.CreateTempView("numbers");
        var options = new ParallelOptions { MaxDegreeOfParallelism = 16 };

        await Parallel.ForAsync(0, 1_000, options, async (n, _) =>
        {
            if (n % 20 == 0)
            {
                await CancelMidway();
                return;
            }

            Assert.Equal(n, await ((n % 4) switch
            {
                0 => numbers.Join(numbers, "id").Where(Col("id") < n).CountAsync(null, _),
                1 => Session.Sql("SELECT DISTINCT id % ? FROM numbers", n).CountAsync(null, _),
                2 => numbers.As<long>().OrderByDescending(id => id).Take(n).CountAsync(null, _),
                _ => numbers.As<long>().Map(id => id % n).GroupBy(id => id).Select(g => g.Count()).CountAsync(null, _),
            }));
        });

        numbers.Unpersist();
        Assert.Equal(0, Session.Context.Memory.Used);
    }

    [Fact]
    public async Task Progress_counts_the_tasks_of_its_own_query()
    {
        var seen = new List<QueryProgress>();
        var other = Session.Range(0, 1_000, 1, partitions: 50).CollectAsync();

        await Session.Range(0, 1_000, 1, partitions: 7).CollectAsync(new Reporter(seen.Add));
        await other;

        Assert.Equal(Enumerable.Range(0, 8).Select(done => new QueryProgress(done, 7)), seen);
    }

    [Fact]
    public void Queries_are_logged_without_their_text()
    {
        using var log = new RecordingLog();
        using var session = FramesSession.Builder().Master("local").Logging(log).GetOrCreate();

        session.Sql("SELECT 'private'").Collect();
        Assert.Throws<FramesException>(() => session.Sql("SELECT CAST('private' AS INT)").Collect());

        Assert.Collection(
            log.Lines,
            line => Assert.Matches(@"^Query 1 finished in \d+ ms$", line),
            line => Assert.Equal("Query 2 failed with CAST_INVALID_INPUT", line));
    }

    private async Task CancelMidway()
    {
        using var stop = new CancellationTokenSource();
        var endless = Session.Range(1_000_000_000_000).GroupBy(Hash("id")).Count();
        var running = endless.CountAsync(new Reporter(_ => stop.CancelAfter(5)), stop.Token);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
    }

    private sealed class Reporter(Action<QueryProgress> report) : IProgress<QueryProgress>
    {
        public void Report(QueryProgress value) => report(value);
    }

    private sealed class RecordingLog : ILoggerFactory, ILogger
    {
        public List<string> Lines { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter) =>
            Lines.Add(formatter(state, exception));

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose() => Lines.Clear();
    }
}
