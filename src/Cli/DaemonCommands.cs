using System.CommandLine;
using System.Runtime.InteropServices;
using Frames.Cluster.Standalone;
using Frames.Cluster.Transport;
using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Cli;

/// <summary>
/// <c>frames master</c>, <c>frames worker</c> and <c>frames key</c>: the parts of a standalone cluster.
/// </summary>
internal static class DaemonCommands
{
    public static Command Master(Terminal terminal)
    {
        var host = new Option<string>(
            "--host")
        { Description = "The address to listen on.", DefaultValueFactory = _ => Address.Loopback };
        var port = new Option<ushort>(
            "--port",
            "-p")
        {
            Description = "The port. 0 means any free one.",
            DefaultValueFactory = _ => MasterClient.DefaultPort
        };
        var peers = new Option<string>(
            "--masters")
        {
            Description = "All masters that stand in for each other, this one included.",
            HelpName = "url"
        };
        var recovery = new Option<string>(
            "--recovery-dir")
        {
            Description = "A folder that keeps submitted drivers over a restart.",
            HelpName = "path"
        };
        return Daemon(
            new Command("master", "Runs the master of a standalone cluster.") { host, port, peers, recovery },
            terminal,
            (line, conf, log) => new Master(
                new MasterOptions(
                    new Address(line.GetRequiredValue(host), line.GetValue(port)),
                    line.GetValue(peers) is { } url ? MasterClient.Parse(url) : [],
                    line.GetValue(recovery)),
                conf,
                log));
    }

    public static Command Worker(Terminal terminal)
    {
        var masters = new Argument<string>(
            "master")
        { Description = "The cluster, as frames://host:7077, with commas between several masters." };
        var host = new Option<string>("--host") { Description = "This machine's name in logs and listings." };
        var cores = new Option<ushort>(
            "--cores")
        {
            Description = "The cores to offer.",
            DefaultValueFactory = _ => (ushort)Environment.ProcessorCount
        };
        var memory = new Option<string>(
            "--memory",
            "-m")
        { Description = "The memory to offer, such as 8g. By default all but 1g.", HelpName = "size" };
        var folder = new Option<string>(
            "--work-dir",
            "-d")
        { Description = "The folder for each process's logs.", DefaultValueFactory = _ => "work" };
        return Daemon(
            new Command("worker", "Runs a worker of a standalone cluster.") { masters, host, cores, memory, folder },
            terminal,
            (line, conf, log) => new Worker(
                new WorkerOptions(
                    line.GetRequiredValue(masters),
                    line.GetValue(host),
                    line.GetValue(cores),
                    Offered(line.GetValue(memory)),
                    line.GetRequiredValue(folder)),
                conf,
                log));
    }

    public static Command Key(Terminal terminal)
    {
        var file = new Argument<string>("file") { Description = "The file to create." };
        var command = new Command("key", "Makes the key that a cluster's machines and users share.") { file };
        command.SetAction(line => ErrorReport.Guard(terminal, () =>
        {
            var path = line.GetRequiredValue(file);
            terminal.Output.WriteLine(KeyFiles.TryCreate(path)
                ? $"Wrote {path}. Whoever can read it can run code on the cluster."
                : throw new FramesException("PATH_ALREADY_EXISTS", $"{path} exists already."));
            return true;
        }) ? 0 : 1);
        return command;
    }

    private static long Offered(string? size) => size is null
        ? Math.Max(1L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - (1L << 30))
        : Setting.Bytes("--memory", size, "The memory of a worker.").Parse(size);

    /// <summary>Makes a command run something until Ctrl+C or SIGTERM. Its log goes to standard error.</summary>
    private static Command Daemon(
        Command command, Terminal terminal, Func<ParseResult, FramesConf, TextWriter, IDisposable> start)
    {
        var settings = new SettingFlags(command);
        settings.Add(
            "--key", KeyFiles.KeyFile.Key, "The file with the cluster's key. Any address but loopback needs one.");
        command.SetAction(line => ErrorReport.Guard(terminal, () =>
        {
            using var stopped = new ManualResetEventSlim();
            using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
            using var daemon = start(line, settings.Read(line, explain: null), TextWriter.Synchronized(terminal.Error));
            stopped.Wait();
            return true;

            void Stop(PosixSignalContext signal)
            {
                signal.Cancel = true;
                stopped.Set();
            }
        }) ? 0 : 1);
        return command;
    }
}
