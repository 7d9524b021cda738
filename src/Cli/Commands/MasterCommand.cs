using System.CommandLine;
using Frames.Cli.MasterUi;
using Frames.Cluster.Standalone;
using Frames.Cluster.Transport;

namespace Frames.Cli.Commands;

/// <summary>
/// <c>frames master</c>: a standalone cluster's master and its web UI. Its log goes to standard error.
/// </summary>
internal sealed class MasterCommand : ToolCommand
{
    private readonly Option<string> _host =
        new("--host") { Description = "The address to listen on.", DefaultValueFactory = _ => Address.Loopback };
    private readonly Option<ushort> _port = new("--port", "-p")
    {
        Description = "The port. 0 means any free one.",
        DefaultValueFactory = _ => MasterClient.DefaultPort,
    };

    private readonly Option<string> _peers =
        new("--masters") { Description = "All masters that stand in for each other, this one too.", HelpName = "url" };
    private readonly Option<string> _recovery =
        new("--recovery-dir") { Description = "A folder that keeps drivers over a restart.", HelpName = "path" };
    private readonly SettingFlags _settings;

    public MasterCommand(Terminal terminal)
        : base("master", "Runs the master of a standalone cluster.", terminal)
    {
        Array.ForEach<Option>([_host, _port, _peers, _recovery], Add);
        _settings = new SettingFlags(this);
        _settings.AddKeyFlag();
        _settings.Add("--webui-port", "spark.master.ui.port", "The web UI's port.");
    }

    protected override int Run(ParseResult line)
    {
        var (conf, log) = (_settings.Read(line), TextWriter.Synchronized(Terminal.Error));
        var options = new MasterOptions(
            new Address(line.GetRequiredValue(_host), line.GetValue(_port)),
            line.GetValue(_peers) is { } url ? MasterClient.Parse(url) : [],
            line.GetValue(_recovery));
        using var daemon = new Daemon();
        using var master = new Master(options, conf, log);
        using var pages = MasterSite.Serve(master, conf);
        log.WriteLine($"The web UI is at {pages.Address}");
        return daemon.Wait();
    }
}
