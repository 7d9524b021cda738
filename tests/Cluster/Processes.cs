using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Frames.Core.Tests;

[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Frames.Cluster.Tests;

/// <summary>A run of the frames tool, whose output lines can be waited for.</summary>
internal sealed class Tool : IDisposable
{
    private readonly ConcurrentQueue<string> _lines = new();

    public Tool(params string[] arguments)
    {
        var start = new ProcessStartInfo(
            "dotnet", [Path.Combine(AppContext.BaseDirectory, "Frames.Cli.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Process = Process.Start(start)!;
        Process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        Process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public string Output => string.Join('\n', _lines);

    /// <summary>Waits for the given occurrence of a line with some text, and returns what follows the text.</summary>
    public string Await(string text, int occurrence = 1)
    {
        string? Find() =>
            _lines.Where(line => line.Contains(text, StringComparison.Ordinal)).ElementAtOrDefault(occurrence - 1);
        Processes.Until(() => Find() is not null || Process.HasExited, () => $"No '{text}' in:\n{Output}");
        if (Process.HasExited)
        {
            Process.WaitForExit();
        }

        return Find()?.Split(text)[^1] ?? throw new InvalidOperationException($"No '{text}' in:\n{Output}");
    }

    public int ExitCode()
    {
        Processes.Until(() => Process.HasExited, () => $"It still runs:\n{Output}");
        Process.WaitForExit();
        return Process.ExitCode;
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
        Process.Dispose();
    }
}

/// <summary>Watching and harming the processes that a test has started.</summary>
internal static class Processes
{
    /// <summary>Far longer than anything should take. It only turns a hang into a failure.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(120);

    public static void Until(Func<bool> condition, Func<string>? otherwise = null)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(50))
        {
            Assert.True(clock.Elapsed < Patience, otherwise?.Invoke());
        }
    }

    /// <summary>Kills the calling process, if it is the first to come here.</summary>
    public static void DieOnce(string marker)
    {
        if (Markers.IsFirst(marker))
        {
            Process.GetCurrentProcess().Kill();
        }
    }

    public static void Signal(string signal, int processId)
    {
        using var kill =
            Process.Start("sh", ["-c", $"kill -{signal} \"$0\"", processId.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
    }

    // An orphan that nobody reaps keeps its entry, but no threads and no memory.
    public static bool IsAlive(int processId)
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            return !process.HasExited && process.WorkingSet64 > 0;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>The process ids of a context's executors, once this many have run a task.</summary>
    public static int[] ExecutorsOf(FramesContext context, int count)
    {
        int[] ids = [];
        Until(() =>
            (ids = [.. context.Range(0, 4 * count, 1, 4 * count)
                .Map(_ => Environment.ProcessId)
                .Collect()
                .Distinct()]).Length == count);
        return ids;
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
