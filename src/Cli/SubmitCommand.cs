using System.CommandLine;
using Frames.Cluster.Submission;
using Frames.Core;
using Frames.Core.Events;

namespace Frames.Cli;

/// <summary><c>frames submit</c>, with the flags of spark-submit.</summary>
internal sealed class SubmitCommand
{
    private const string Name = "submit";

    private static readonly string[] Switches = ["--supervise", "--verbose", "-v", "--help", "-h", "-?"];

    private readonly Argument<string[]> _program =
        new("app.dll arguments") { Description = "The application, and then its own arguments." };
    private readonly Option<string> _class =
        new("--class") { Description = "The class whose Main method to run.", HelpName = "name" };
    private readonly Option<string> _status =
        new("--status") { Description = "Prints the state of a submitted driver.", HelpName = "id" };
    private readonly Option<string> _kill =
        new("--kill") { Description = "Stops a submitted driver.", HelpName = "id" };
    private readonly Option<bool> _verbose =
        new("--verbose", "-v") { Description = "Says where each setting came from.", Arity = ArgumentArity.Zero };

    public static Command Create(Terminal terminal) => new SubmitCommand().Describe(terminal);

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

        return arguments is [Name, ..] && at < arguments.Length && arguments[at] != "--"
            ? [.. arguments[..at], "--", .. arguments[at..]]
            : arguments;
    }

    private Command Describe(Terminal terminal)
    {
        var command = new Command(
            Name, "Runs an application, here or on a cluster.") { _program, _class, _status, _kill, _verbose };
        var settings = new SettingFlags(command);
        settings.AddResourceFlags();
        settings.Add("--deploy-mode", "spark.submit.deployMode", "Where the driver runs: client or cluster.");
        settings.Add("--files", "spark.files", "Files for every process, with commas between. PATH#NAME renames one.");
        settings.Add("--archives", "spark.archives", "Archives to unpack for every process.");
        settings.Add("--assemblies", "spark.jars", "More assemblies that the application may load.", "--jars");
        settings.Add("--packages", "spark.jars.packages", "NuGet packages, each as NAME:VERSION.");
        settings.Add("--driver-cores", "spark.driver.cores", "The driver's cores in cluster mode.");
        settings.Add(
            new Option<bool>(
                "--supervise")
            {
                Description = "In cluster mode, starts the driver again if it fails.",
                Arity = ArgumentArity.Zero
            },
            "spark.driver.supervise");
        command.SetAction(line =>
        {
            var exitCode = 1;
            ErrorReport.Guard(terminal, () => (exitCode = Run(line, settings, terminal)) == 0);
            return exitCode;
        });
        return command;
    }

    private int Run(ParseResult line, SettingFlags settings, Terminal terminal)
    {
        var conf = settings.Read(line, line.GetValue(_verbose) ? terminal.Error : null);
        if (conf.Get(Monitoring.Ui.Key) is null && conf.Get(Submitter.Mode) == DeployMode.Client)
        {
            conf.Set(Monitoring.Ui.Key, "true");
        }

        var submitter = new Submitter(conf, terminal.Output, terminal.Error);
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
