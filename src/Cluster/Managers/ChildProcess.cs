using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Frames.Cluster.Managers;

/// <summary>
/// A process that runs this assembly, and does not outlive its parent: it watches its standard input, which closes when
/// the parent stops it or dies.
/// </summary>
internal sealed class ChildProcess
{
    private const string WatchVariable = "FRAMES_WATCH_PARENT";

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    private readonly Process _process;

    /// <param name="arguments">The arguments of this assembly's program.</param>
    /// <param name="variables">What to add to its environment.</param>
    /// <param name="folder">
    /// Its working folder, which gets the files stdout and stderr. If null, it writes to ours.
    /// </param>
    public ChildProcess(IEnumerable<string> arguments, IReadOnlyDictionary<string, string> variables, string? folder)
    {
        var command = Command();
        var start = new ProcessStartInfo(command[0], [.. command[1..], .. arguments])
        {
            WorkingDirectory = folder ?? "",
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
                { [WatchVariable] = "1", [FramesConf.SubmittedVariable] = null, [FramesFiles.FolderVariable] = null },
        };
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception cause)
        {
            throw new FramesException("CANNOT_START_PROCESS", $"Cannot start {command[0]}. {cause.Message}", cause);
        }

        // Our own standard output may carry a protocol, so a child's goes to our standard error.
        Exit = WaitForExit(
            Relay(_process.StandardOutput, folder, "stdout"), Relay(_process.StandardError, folder, "stderr"));
    }

    /// <summary>Completes with the exit code.</summary>
    public Task<int> Exit { get; }

    /// <summary>The command that runs this assembly's program on this machine, without its arguments.</summary>
    public static string[] Command()
    {
        var assembly = typeof(ChildProcess).Assembly.Location;
        var root = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());
        var host = Path.Combine(root, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");

        // An application that has this assembly from a package lacks its runtime settings, but has its own.
        var settings = Path.ChangeExtension(assembly, ".runtimeconfig.json");
        settings = File.Exists(settings)
            ? settings
            : Directory.GetFiles(AppContext.BaseDirectory, "*.runtimeconfig.json").FirstOrDefault(settings);
        return [File.Exists(host) ? host : "dotnet", "exec", "--runtimeconfig", settings, assembly];
    }

    /// <summary>
    /// In the child, runs an action when the parent has stopped it or died. Without such a parent, it never does.
    /// </summary>
    public static void OnParentGone(Action action)
    {
        if (Environment.GetEnvironmentVariable(WatchVariable) is not null)
        {
            Environment.SetEnvironmentVariable(WatchVariable, null);
            var watcher = new Thread(() =>
            {
                Console.OpenStandardInput().CopyTo(Stream.Null);
                action();
            });
            watcher.IsBackground = true;
            watcher.Start();
        }
    }

    /// <summary>
    /// Asks the process to end, and kills it if it does not. It completes when the process has ended.
    /// </summary>
    public async Task StopAsync()
    {
        _process.StandardInput.Close();
        if (await Task.WhenAny(Exit, Task.Delay(Grace)) != Exit)
        {
            _process.Kill(entireProcessTree: true);
        }

        await Exit;
    }

    private static async Task Relay(StreamReader source, string? folder, string name)
    {
        await using var target = folder is null
            ? Console.OpenStandardError()
            : new FileStream(
                Path.Combine(folder, name), FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        await source.BaseStream.CopyToAsync(target);
    }

    private async Task<int> WaitForExit(params Task[] relays)
    {
        await _process.WaitForExitAsync();

        // A grandchild may keep the pipes open.
        await Task.WhenAny(Task.WhenAll(relays), Task.Delay(TimeSpan.FromMilliseconds(500)));
        return _process.ExitCode;
    }
}
