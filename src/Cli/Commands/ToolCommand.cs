using System.CommandLine;
using Frames.Cli.Output;
using Frames.Core;

namespace Frames.Cli.Commands;

/// <summary>A command of the tool. An error in it is printed for a person, and makes the exit code 1.</summary>
internal abstract class ToolCommand : Command
{
    protected ToolCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        SetAction(line =>
        {
            var exitCode = 1;
            ErrorReport.Guard(terminal, () => (exitCode = Run(line)) == 0);
            return exitCode;
        });
    }

    protected Terminal Terminal { get; }

    /// <summary>Does the command's work, and gives the exit code.</summary>
    /// <exception cref="FramesException">It failed.</exception>
    protected abstract int Run(ParseResult line);
}
