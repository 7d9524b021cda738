using Frames.Catalyst.Parsing;
using Frames.Cli.Output;
using Frames.Core;
using Frames.Sql;

namespace Frames.Cli;

/// <summary>Runs the statements of a script, and prints their results.</summary>
internal sealed class ScriptRunner(FramesSession session, Terminal terminal, Action<DataFrame, TextWriter> write)
{
    /// <summary>Runs statements until one fails, and says whether none did.</summary>
    public bool Run(string script) =>
        Scripts.Split(script).All(statement => ErrorReport.Guard(terminal, () => Run(statement), statement));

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
