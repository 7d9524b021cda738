using System.CommandLine;
using Frames.Cli.Shells;
using Frames.Core;
using Frames.Core.Events;
using Frames.Sql;

namespace Frames.Cli;

/// <summary><c>frames shell</c>: its options, and the session that it starts.</summary>
internal static class ShellCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("shell", "Runs C# and SQL, a statement at a time, with a session ready.");
        var settings = new SettingFlags(command);
        settings.AddResourceFlags();
        command.SetAction(line => ErrorReport.Guard(terminal, () => Run(settings.Read(line, null), terminal)) ? 0 : 1);
        return command;
    }

    private static bool Run(FramesConf conf, Terminal terminal)
    {
        using var session = FramesSession.Builder()
            .AppName("frames shell")
            .Config(Monitoring.Ui.Key, terminal.IsInteractive ? "true" : "false")
            .Config(conf)
            .GetOrCreate();
        var language = new CSharpLanguage(session, terminal);
        return terminal.IsInteractive
            ? Conversation.Hold(language, session.Context, terminal)
            : RunPiped(language, terminal);
    }

    /// <summary>Runs all of the input, and says whether all of it succeeded.</summary>
    private static bool RunPiped(CSharpLanguage language, Terminal terminal)
    {
        var (pending, succeeded) = ("", true);
        while (terminal.Input.ReadLine() is { } line)
        {
            pending += line + "\n";
            if (language.IsComplete(pending))
            {
                succeeded &= language.Run(pending);
                pending = "";
            }
        }

        return (pending.Length == 0 || language.Run(pending)) && succeeded;
    }
}
