using System.CommandLine;
using Frames.Cluster.Submission;
using Frames.Core;
using Frames.Core.Events;

namespace Frames.Cli.Commands;

/// <summary><c>frames submit</c>, with the flags of spark-submit.</summary>
internal sealed class SubmitCommand : ToolCommand
{
    private const string Verb = "submit";

    private static readonly string[] Switches = ["--supervise", "--verbose", "-v", "--help", "-h", "-?"];

    private readonly Argument<string[]> _program =
        new("app.dll arguments") { Description = "The application, and then its own arguments." };
    private readonly Option<string> _class =
        new("--class") { Description = "The class whose Main method to run.", HelpName = "name" };
    private readonly Option<string> _status =
        new("--status") { Description = "Prints the state of a submitted driver.", HelpName = "id" };
    private readonly Option<string> _kill =
        new("--kill") { Description = "Stops a submitted driver.", HelpName = "id" };
    private readonly Option<bool> _supervise = new("--supervise")
    {
        Description = "In cluster mode, starts the driver again if it fails.",
        Arity = ArgumentArity.Zero,
    };

    private readonly SettingFlags _settings;

    public SubmitCommand(Terminal terminal)
        : base(Verb, "Runs an application, here or on a cluster.", terminal)
    {
        Add(_program);
        Array.ForEach<Option>([_class, _status, _kill], Add);
        _settings = new SettingFlags(this);
        _settings.AddResourceFlags();
        _settings.AddApplicationFlags();
        _settings.Add("--driver-cores", "spark.driver.cores", "The driver's cores in cluster mode.");
        _settings.Add(_supervise, "spark.driver.supervise");
    }

    /// <summary>
    /// Marks where the application starts in a command line, so that the flags after it are left to it.
    /// </summary>
    public static string[] SetApart(string[] arguments)
    {
        var at = 1;
        while (at < arguments.Length && arguments[at] is ['-', ..] and not "--" and var flag)
        {
            at += Switches.Contains(flag) || flag.Contains('=') ? 1 : 2;
        }

        return arguments is [Verb, ..] && at < arguments.Length && arguments[at] != "--"
            ? [.. arguments[..at], "--", .. arguments[at..]]
            : arguments;
    }

    protected override int Run(ParseResult line)
    {
        var conf = _settings.Read(line, Terminal.Error);
        if (conf.Get(Monitoring.Ui.Key) is null && conf.Get(Submitter.Mode) == DeployMode.Client)
        {
            conf.Set(Monitoring.Ui.Key, "true");
        }

        var submitter = new Submitter(conf, Terminal.Output, Terminal.Error);
        return (line.GetValue(_status), line.GetValue(_kill), line.GetValue(_program) ?? []) switch
        {
            ({ } id, null, []) => submitter.Status(id),
            (null, { } id, []) => submitter.Kill(id),
            (null, null, [var assembly, .. var arguments]) => submitter.Run(assembly, line.GetValue(_class), arguments),
            _ => throw new FramesException(
                "INVALID_COMMAND", "Give one of an application, --status and --kill. See frames submit --help."),
        };
    }
}
