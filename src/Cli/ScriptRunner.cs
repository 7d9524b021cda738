using Frames.Catalyst.Parsing;
using Frames.Core;
using Frames.Sql;

namespace Frames.Cli;

/// <summary>Runs the statements of a script, or those that a person types, and prints their results.</summary>
internal sealed class ScriptRunner(FramesSession session, Terminal terminal, Action<DataFrame, TextWriter> write)
{
    /// <summary>Runs statements until one fails, and says whether none did.</summary>
    public bool Run(string script) =>
        Scripts.Split(script).All(statement => ErrorReport.Guard(terminal, () => Run(statement), statement));

    /// <summary>Prompts for statements until the input ends. An error ends only its own statement.</summary>
    public bool Converse()
    {
        var typed = "";
        while (true)
        {
            terminal.Error.Write(typed.Length == 0 ? "frames> " : "      > ");
            if (terminal.Input.ReadLine() is not { } line
                || (typed.Length == 0 && line.Trim().TrimEnd(';') is "exit" or "quit"))
            {
                return true;
            }

            typed += typed.Length == 0 && string.IsNullOrWhiteSpace(line) ? "" : line + "\n";
            if (Scripts.IsComplete(typed))
            {
                Run(typed);
                typed = "";
            }
        }
    }

    private bool Run(QueryPosition statement)
    {
        var result = session.Sql(statement.Text.Substring(statement.Start, statement.Length));
        if (result.Schema.Fields.Count > 0)
        {
            write(result, terminal.Output);
            terminal.Output.Flush();
        }

        return true;
    }
}
