using System.CommandLine;
using Frames.Core;
using Frames.Ui;

namespace Frames.Cli;

/// <summary><c>frames history</c>, which serves pages until its process is stopped.</summary>
internal static class HistoryCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("history", "Shows past applications in the browser, from their event logs.");
        var settings = new SettingFlags(command);
        settings.Add("--dir", "spark.history.fs.logDirectory", "The folder of event logs.");
        settings.Add("--host", "spark.ui.host", "The address to listen on.");
        settings.Add("--port", "spark.history.ui.port", "The port to listen on.");
        command.SetAction(line =>
            ErrorReport.Guard(terminal, () => Serve(settings.Read(line, null), terminal)) ? 0 : 1);
        return command;
    }

    private static bool Serve(FramesConf conf, Terminal terminal)
    {
        using var server = new HistoryServer(conf);
        terminal.Output.WriteLine($"History is at {server.Address}");
        terminal.Output.Flush();
        Thread.Sleep(Timeout.Infinite);
        return true;
    }
}
