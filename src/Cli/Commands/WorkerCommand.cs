using System.CommandLine;
using Frames.Cluster.Standalone;
using Frames.Core.Configuration;

namespace Frames.Cli.Commands;

/// <summary><c>frames worker</c>: a standalone cluster's worker. Its log goes to standard error.</summary>
internal sealed class WorkerCommand : ToolCommand
{
    private readonly Argument<string> _masters =
        new("master") { Description = "The cluster, as frames://host:7077, with commas between several masters." };
    private readonly Option<string> _host = new("--host") { Description = "This machine's name in logs and listings." };
    private readonly Option<ushort> _cores = new("--cores")
    {
        Description = "The cores to offer.",
        DefaultValueFactory = _ => (ushort)Environment.ProcessorCount,
    };

    private readonly Option<string> _memory = new("--memory", "-m")
    {
        Description = "The memory to offer, such as 8g. By default all but 1g.",
        HelpName = "size",
    };

    private readonly Option<string> _folder = new("--work-dir", "-d")
    {
        Description = "The folder for each process's logs.",
        DefaultValueFactory = _ => "work",
    };

    private readonly SettingFlags _settings;

    public WorkerCommand(Terminal terminal)
        : base("worker", "Runs a worker of a standalone cluster.", terminal)
    {
        Add(_masters);
        Array.ForEach<Option>([_host, _cores, _memory, _folder], Add);
        _settings = new SettingFlags(this);
        _settings.AddKeyFlag();
    }

    protected override int Run(ParseResult line)
    {
        var options = new WorkerOptions(
            line.GetRequiredValue(_masters),
            line.GetValue(_host),
            line.GetValue(_cores),
            Offered(line.GetValue(_memory)),
            line.GetRequiredValue(_folder));
        using var daemon = new Daemon();
        using var worker = new Worker(options, _settings.Read(line), TextWriter.Synchronized(Terminal.Error));
        return daemon.Wait();
    }

    private static long Offered(string? size) => size is null
        ? Math.Max(1L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - (1L << 30))
        : Setting.Bytes("--memory", size, "The memory of a worker.").Parse(size);
}
