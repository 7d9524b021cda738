using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Frames.Cli.Tests.Commits;

/// <summary>Processes write and read one table at once, and some are killed in the middle of their commits.</summary>
public sealed class HistoryTests : IDisposable
{
    private const int Seed = 1;
    private const int Writers = 3;
    private const int WritesOfEach = 60;
    private const int WritesBetweenKills = 21;
    private const int Keys = 6;
    private const int RowsInPiece = 2;

    private static readonly string[] ClearRefusals = ["CONCURRENT_WRITE", "FAILED_READ_FILE.FILE_NOT_EXIST"];

    private readonly TemporaryFolder _warehouse = new();
    private readonly ConcurrentBag<string> _refusedReads = [];

    public void Dispose() => _warehouse.Dispose();

    [Fact]
    public async Task Writers_and_readers_with_kills_leave_a_serial_history()
    {
        using var reader = Start();
        List<Operation> reads = [];
        Run(reader, Replace(0, [0, 1]), reads);

        var writing = Task.WhenAll(Enumerable.Range(0, Writers).Select(writer => OnThread(() => Write(writer))));
        while (!writing.IsCompleted)
        {
            Read(reader, reads);
            await Task.WhenAny(writing, Task.Delay(20));
        }

        // With nobody else left, this read must succeed, and must hold each acknowledged row that nothing removed.
        var writes = await writing;
        Assert.True(Read(reader, reads));
        var fault = History.FindFault([reads, .. writes]);
        Assert.True(fault is null, fault);
        Assert.InRange(writes.Sum(log => log.Count(operation => operation.IsInDoubt)), 1, int.MaxValue);
        Assert.InRange(writes.Sum(log => log.Count(IsWrite)), Writers * WritesOfEach / 3, int.MaxValue);
        Assert.InRange(_refusedReads.Count, 0, reads.Count / 4);

        // The next write leaves other programs just the table's rows, and dropping it leaves no data at all.
        Run(reader, new($"INSERT INTO t {Rows(-1, [0])}", table => table), []);
        Assert.Equal(
            Ask(reader, "SELECT count(DISTINCT f) FROM (SELECT input_file_name() f FROM t)")!.Value
                .GetProperty("rows")[0][0].GetString(),
            Everything("*.parquet").Length.ToString(CultureInfo.InvariantCulture));
        Run(reader, new("DROP TABLE t", table => table), []);
        Assert.Empty(Directory.GetDirectories(_warehouse.Path));

        static bool IsWrite(Operation operation) => !operation.Sql.StartsWith("SELECT", StringComparison.Ordinal);
    }

    [Fact]
    public void The_checker_refuses_a_lost_row_a_torn_write_and_a_stale_read()
    {
        var insert = Insert(1, [0, 1]) with { Start = 10, End = 20 };
        bool Allows(Operation write, long readAt, params int[] keys) =>
            History.FindFault([[write], [Saw(Pieces(1, keys)) with { Start = readAt, End = readAt + 1 }]]) is null;

        Assert.True(Allows(insert, 15) && Allows(insert, 15, 0, 1) && Allows(insert, 30, 0, 1));
        Assert.True(Allows(insert with { IsInDoubt = true }, 30));
        Assert.False(Allows(insert, 30) || Allows(insert, 15, 0) || Allows(insert, 5, 0, 1));
        Assert.False(Allows(insert with { IsInDoubt = true }, 30, 1));
    }

    private static Task<T> OnThread<T>(Func<T> work) => Task.Factory.StartNew(
        work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static Piece[] Pieces(int write, int[] keys) => [.. keys.Select(key => new Piece(write, key))];

    private static string Rows(int write, int[] keys) =>
        $"SELECT {write} AS w, k FROM range(0, {RowsInPiece}, 1, {RowsInPiece}) "
        + $"LATERAL VIEW explode(array({string.Join(", ", keys)})) AS k";

    private static Operation Insert(int write, int[] keys) =>
        new($"INSERT INTO t {Rows(write, keys)}", table => table.Union(Pieces(write, keys)));

    private static Operation Replace(int write, int[] keys) => new(
        $"CREATE OR REPLACE TABLE t PARTITIONED BY (k) AS {Rows(write, keys)}", _ => [.. Pieces(write, keys)]);

    private static Operation Saw(Piece[] pieces) =>
        new($"SELECT gave {History.Show(pieces)}", table => table.SetEquals(pieces) ? table : null);

    private static Operation Choose(Random random, int write, bool isDynamic)
    {
        var key = random.Next(Keys);
        int[] keys = [.. Enumerable.Range(0, Keys).Where(other => other == key || random.Next(3) > 0)];
        return random.Next(20) switch
        {
            < 7 => Insert(write, keys),
            < 11 => Clearing(
                $"INSERT OVERWRITE t {Rows(write, keys)}", old => !isDynamic || keys.Contains(old), keys),
            < 13 => Clearing(
                $"INSERT OVERWRITE t PARTITION (k = {key}) SELECT {write} FROM range({RowsInPiece})",
                old => old == key,
                [key]),
            < 15 => Clearing($"ALTER TABLE t DROP PARTITION (k = {key})", old => old == key, []),
            15 => Clearing("TRUNCATE TABLE t", _ => true, []),
            16 => Replace(write, keys),
            17 => new("CREATE OR REPLACE TABLE t PARTITIONED BY (k) AS SELECT * FROM t", table => table),
            _ => new("INSERT OVERWRITE t SELECT * FROM t", table => table),
        };

        Operation Clearing(string sql, Func<int, bool> clears, int[] filled) =>
            new(sql, table => table.Except(table.Where(piece => clears(piece.Key))).Union(Pieces(write, filled)));
    }

    /// <summary>The reply, or null if the process died before it had given all of it.</summary>
    private static JsonElement? Ask(ToolProcess tool, string sql) =>
        tool.Ask(JsonSerializer.Serialize(sql)) is [.., '}'] line ? JsonElement.Parse(line) : null;

    /// <summary>Whether a reply is a refusal, after which the statement must have had no effect.</summary>
    private static bool IsRefusal(JsonElement? reply)
    {
        if (reply?.TryGetProperty("error", out _) is not true)
        {
            return false;
        }

        var text = reply.Value.ToString();
        Assert.True(ClearRefusals.Any(text.Contains), text);
        return true;
    }

    private static void Run(ToolProcess tool, Operation operation, List<Operation> log)
    {
        var start = Stopwatch.GetTimestamp();
        var reply = Ask(tool, operation.Sql);
        if (!IsRefusal(reply))
        {
            log.Add(operation with { Start = start, End = Stopwatch.GetTimestamp(), IsInDoubt = reply is null });
        }
    }

    private bool Read(ToolProcess tool, List<Operation> log)
    {
        var start = Stopwatch.GetTimestamp();
        var reply = Ask(tool, "SELECT w, k, count(*) FROM t GROUP BY w, k")!.Value;
        var end = Stopwatch.GetTimestamp();
        if (IsRefusal(reply))
        {
            _refusedReads.Add(reply.ToString());
            return false;
        }

        var rows = reply.GetProperty("rows").Deserialize<int[][]>(JsonSerializerOptions.Web)!;
        Assert.All(rows, row => Assert.Equal(RowsInPiece, row[2]));
        log.Add(Saw([.. rows.Select(row => new Piece(row[0], row[1]))]) with { Start = start, End = end });
        return true;
    }

    private List<Operation> Write(int writer)
    {
        var (random, isDynamic) = (new Random((Seed * Writers) + writer), writer > 0);
        List<Operation> log = [];
        for (var done = 0; done < WritesOfEach;)
        {
            using var tool = Start(isDynamic);
            for (var isAlive = true; isAlive && done < WritesOfEach;)
            {
                var operation = Choose(random, (writer * WritesOfEach) + ++done, isDynamic);
                if (isAlive = (done + writer) % WritesBetweenKills != 0)
                {
                    Run(tool, operation, log);
                    Read(tool, log);
                    continue;
                }

                // A commit starts by taking the table's lock, which shows as a file.
                var (running, delay) = (OnThread(Victim), random.Next(20_000));
                SpinWait.SpinUntil(() =>
                    running.IsCompleted || Directory.GetFiles(_warehouse.Path, ".t*.lock") is not []);
                Thread.SpinWait(delay);
                tool.Kill();
                running.GetAwaiter().GetResult();

                bool Victim()
                {
                    Run(tool, operation, log);
                    return true;
                }
            }
        }

        return log;
    }

    private string[] Everything(string pattern) => Directory.GetFiles(
        _warehouse.Path, pattern, new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 });

    private ToolProcess Start(bool isDynamic = false) => new(
        "sql", "--protocol", "jsonl", "--master", "local[2]",
        "--conf", $"spark.sql.warehouse.dir={_warehouse.Path}",
        "--conf", $"spark.sql.sources.partitionOverwriteMode={(isDynamic ? "dynamic" : "static")}");
}
