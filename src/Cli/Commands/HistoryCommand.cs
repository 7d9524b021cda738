using System.CommandLine;
using Frames.Ui;

namespace Frames.Cli.Commands;

/// <summary><c>frames history</c>, which serves pages until its process is stopped.</summary>
internal sealed class HistoryCommand : ToolCommand
{
    private readonly SettingFlags _settings;

    public HistoryCommand(Terminal terminal)
        : base("history", "Shows past applications in the browser, from their event logs.", terminal)
    {
        _settings = new SettingFlags(this);
        _settings.Add("--dir", "spark.history.fs.logDirectory", "The folder of event logs.");
        _settings.Add("--host", "spark.ui.host", "The address to listen on.");
        _settings.Add("--port", "spark.history.ui.port", "The port to listen on.");
    }

    protected override int Run(ParseResult line)
    {
        using var daemon = new Daemon();
        using var server = new HistoryServer(_settings.Read(line));
        Terminal.Output.WriteLine($"History is at {server.Address}");
        Terminal.Output.Flush();
        return daemon.Wait();
    }
}
