using System.CommandLine;
using Frames.Cli.Shells;
using Frames.Core;
using Frames.Sql;

namespace Frames.Cli;

/// <summary><c>frames sql</c>: its options, and the choice of where statements come from.</summary>
internal sealed class SqlCommand
{
    private readonly Option<string> _execute =
        new("--execute", "-e") { Description = "Statements to run, with ; between them.", HelpName = "sql" };
    private readonly Option<string> _file =
        new("--file", "-f") { Description = "A file of statements to run.", HelpName = "path" };
    private readonly Option<string> _master =
        new("--master") { Description = "Where jobs run, such as local[4].", HelpName = "url" };
    private readonly Option<string[]> _conf =
        new("--conf", "-c") { Description = "A setting. It may be repeated.", HelpName = "key=value" };
    private readonly Option<string> _format =
        new("--format") { Description = "How results are printed.", DefaultValueFactory = _ => "table" };
    private readonly Option<string> _protocol =
        new("--protocol") { Description = "Answers a tool: one JSON line in, one JSON line out." };

    public static Command Create(Terminal terminal) => new SqlCommand().Describe(terminal);

    private Command Describe(Terminal terminal)
    {
        _format.AcceptOnlyFromAmong("table", "csv", "json");
        _protocol.AcceptOnlyFromAmong("jsonl");
        var command = new Command(
            "sql",
            "Runs SQL from -e, from -f or from standard input.")
            {
                _execute,
                _file,
                _master,
                _conf,
                _format,
                _protocol
            };
        command.Validators.Add(line =>
        {
            if (new[] { _execute, _file, _protocol }.Count(option => line.GetResult(option) is not null) > 1)
            {
                line.AddError("Give only one of -e, -f and --protocol.");
            }
        });
        command.SetAction(line => DeepStack.Run(() => ErrorReport.Guard(terminal, () => Run(line, terminal)) ? 0 : 1));
        return command;
    }

    private bool Run(ParseResult line, Terminal terminal)
    {
        var builder = FramesSession.Builder().AppName("frames sql");
        foreach (var setting in line.GetValue(_conf) ?? [])
        {
            _ = setting.Split('=', 2) is [{ Length: > 0 } key, var value]
                ? builder.Config(key, value)
                : throw new FramesException("INVALID_CONF_VALUE", $"--conf needs key=value, not '{setting}'.");
        }

        using var session = (line.GetValue(_master) is { } master ? builder.Master(master) : builder).GetOrCreate();
        if (line.GetValue(_protocol) is not null)
        {
            new JsonLinesProtocol(session, terminal).Serve();
            return true;
        }

        var runner = new ScriptRunner(session, terminal, ResultWriters.Named(line.GetValue(_format)!));
        return (line.GetValue(_execute) ?? ReadFile(line.GetValue(_file))) is { } script ? runner.Run(script)
            : terminal.IsInteractive ? Converse(session, terminal, line.GetValue(_format)!)
            : runner.Run(terminal.Input.ReadToEnd());
    }

    private static bool Converse(FramesSession session, Terminal terminal, string format)
    {
        var runner =
            new ScriptRunner(session, terminal, format == "table" ? FittedTable.Write : ResultWriters.Named(format));
        return Conversation.Hold(new SqlLanguage(session, runner), session.Context, terminal);
    }

    private static string? ReadFile(string? path)
    {
        try
        {
            return path is null ? null : File.ReadAllText(path);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new FramesException("PATH_NOT_FOUND", $"The file '{path}' cannot be read: {cause.Message}", cause);
        }
    }
}
