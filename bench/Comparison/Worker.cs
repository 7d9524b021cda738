using System.Diagnostics;
using System.Text.Json;
using Frames.Core.Configuration;
using Frames.Sql;

namespace Frames.Bench.Comparison;

/// <summary>Which engine a worker runs, and how.</summary>
/// <param name="IsFrames">Frames, or else DuckDB.</param>
/// <param name="Threads">The threads that it may use.</param>
/// <param name="Memory">Its memory budget, or null for its default.</param>
/// <param name="Conf">Settings for Frames, as <c>key=value</c>.</param>
internal sealed record WorkerSetup(bool IsFrames, int Threads, string? Memory, string[] Conf)
{
    /// <summary>Whether a time is that of the processor, over all threads, and not that of the clock.</summary>
    public bool MeasuresCpu { get; init; }
}

/// <summary>One run of a statement.</summary>
internal sealed record Measurement(double Milliseconds, long PeakBytes, string?[][] Rows, string? Error);

/// <summary>An engine in a process of its own, so that its memory and its first runs are its own too.</summary>
internal sealed class Worker : IDisposable
{
    public const string Command = "worker";

    private readonly Process _process;

    public Worker(WorkerSetup setup) => _process = SelfProcess.Start(Command, JsonSerializer.Serialize(setup));

    /// <summary>The worker's side: it answers each line of its input with one line.</summary>
    public static void Serve(string setupJson)
    {
        var setup = JsonSerializer.Deserialize<WorkerSetup>(setupJson)!;
        Func<TimeSpan> clock =
            setup.MeasuresCpu ? () => Environment.CpuUsage.TotalTime : () => Stopwatch.GetElapsedTime(0);
        using var engine = Open(setup);
        while (Console.ReadLine() is { } line)
        {
            var sql = JsonSerializer.Deserialize<string>(line)!;
            Console.WriteLine(JsonSerializer.Serialize(Measure(engine, sql, clock)));
        }
    }

    public Measurement Run(string sql)
    {
        if (!_process.HasExited)
        {
            _process.StandardInput.WriteLine(JsonSerializer.Serialize(sql));
        }

        return _process.StandardOutput.ReadLine() is { } reply
            ? JsonSerializer.Deserialize<Measurement>(reply)!
            : new Measurement(0, 0, [], "The process has died.");
    }

    /// <summary>Runs a statement that must succeed for the comparison to make sense.</summary>
    public void Prepare(string sql)
    {
        if (Run(sql).Error is { } error)
        {
            throw new InvalidOperationException($"{sql}: {error}");
        }
    }

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
    }

    private static IEngine Open(WorkerSetup setup)
    {
        if (!setup.IsFrames)
        {
            return new DuckDbEngine(setup.Threads, setup.Memory is null ? null : Setting.ParseBytes(setup.Memory));
        }

        var builder = FramesSession.Builder().Master($"local[{setup.Threads}]")
            .Config("spark.driver.memory", setup.Memory ?? "0");
        foreach (var pair in setup.Conf.Select(text => text.Split('=', 2)))
        {
            builder = builder.Config(pair[0], pair[^1]);
        }

        return new FramesEngine(builder.GetOrCreate());
    }

    private static Measurement Measure(IEngine engine, string sql, Func<TimeSpan> clock)
    {
        SelfProcess.ResetPeakMemory();
        var start = clock();
        try
        {
            var rows = engine.Run(sql);
            var (elapsed, peak) = (clock() - start, SelfProcess.PeakMemory());
            return new(
                elapsed.TotalMilliseconds, peak, [.. rows.Select(row => Array.ConvertAll(row, Answers.ToText))], null);
        }
        catch (Exception error)
        {
            return new Measurement(
                0, 0, [], error is FramesException or System.Data.Common.DbException ? error.Message : $"{error}");
        }
    }
}
