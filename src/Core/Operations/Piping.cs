using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Frames.Core;

/// <summary>Runs partitions through other programs.</summary>
public static class Piping
{
    private const int ErrorLinesKept = 10;

    /// <summary>Runs a command that is split at spaces, as in Spark. No shell is involved.</summary>
    public static Rdd<string> Pipe<T>(this Rdd<T> rdd, string command) =>
        rdd.Pipe(command.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>
    /// Starts a program for each partition, writes the items to it as lines of UTF-8, and gives the lines that it
    /// prints. The task fails if the program's exit code is not 0.
    /// </summary>
    /// <param name="rdd">The input.</param>
    /// <param name="command">The program and its arguments.</param>
    /// <param name="environment">Variables to add to the program's environment.</param>
    public static Rdd<string> Pipe<T>(
        this Rdd<T> rdd, IReadOnlyList<string> command, IReadOnlyDictionary<string, string>? environment = null)
    {
        ArgumentOutOfRangeException.ThrowIfZero(command.Count, nameof(command));
        return rdd.Derive((_, task, items) => Run(items, command, environment, task));
    }

    private static IEnumerable<string> Run<T>(
        IEnumerable<T> items,
        IReadOnlyList<string> command,
        IReadOnlyDictionary<string, string>? environment,
        TaskContext task)
    {
        var process = task.Own(Start(command, environment));
        task.Own(task.CancellationToken.Register(() => process.Kill(entireProcessTree: true)));
        Queue<string> errors = new();
        process.ErrorDataReceived += (_, line) =>
        {
            errors.Enqueue(line.Data ?? "");
            if (errors.Count > ErrorLinesKept)
            {
                errors.Dequeue();
            }
        };
        process.BeginErrorReadLine();

        // The items are computed on another thread, as part of this task, so the task must not end before that thread.
        var feeder = Task.Factory.StartNew(
            () => Feed(items, process, task),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        task.OnCompletion(() =>
        {
            process.Kill(entireProcessTree: true);
            Task.WaitAny(feeder);
        });

        while (process.StandardOutput.ReadLine() is { } line)
        {
            yield return line;
        }

        feeder.GetAwaiter().GetResult();
        process.WaitForExit();
        task.CancellationToken.ThrowIfCancellationRequested();
        if (process.ExitCode != 0)
        {
            throw new FramesException(
                "PIPE_FAILED",
                $"{command[0]} ended with exit code {process.ExitCode}. {string.Join('\n', errors)}".TrimEnd());
        }
    }

    private static Process Start(IReadOnlyList<string> command, IReadOnlyDictionary<string, string>? environment)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception cause)
        {
            throw new FramesException("PIPE_FAILED", $"Cannot start {command[0]}. {cause.Message}", cause);
        }
    }

    private static void Feed<T>(IEnumerable<T> items, Process process, TaskContext task)
    {
        TaskContext.Current = task;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        using var input = process.StandardInput.BaseStream;
        var lines = new StringBuilder();
        foreach (var item in items)
        {
            if (lines.Append(item).Append('\n').Length >= 16 << 10 && !TrySend(lines, input))
            {
                return;
            }
        }

        TrySend(lines, input);
    }

    // A program such as head may stop reading. Its exit code says whether that is a failure.
    private static bool TrySend(StringBuilder lines, Stream input)
    {
        try
        {
            input.Write(Encoding.UTF8.GetBytes(lines.ToString()));
            lines.Clear();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
