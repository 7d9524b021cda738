namespace Frames.Integration.Tests;

/// <summary>Types into the shells, in a real terminal.</summary>
public sealed class TerminalTests
{
    private const string Endless = "SELECT sum(hash(id)) FROM range(1000000000000000)";

    [Fact]
    public void The_sql_shell_completes_fits_cancels_and_remembers()
    {
        const string Prompt = "sql> ";
        using var shell = new Tmux("sql --conf spark.ui.port=0");
        shell.AwaitCursorAfter(Prompt);
        shell.Type("CREATE TEMPORARY VIEW planets AS");
        shell.Press("Enter");
        shell.AwaitCursorAfter("     ");
        Enter(shell, "SELECT repeat('x', 300) AS diameter;", " s)", Prompt);
        Complete(shell, "SELECT * FROM plane", "A table or a view.", "planets");
        Complete(shell, " WHERE diame", "A column of planets", "diameter");
        Enter(shell, " > '';", "xxx...|", Prompt);
        Interrupt(shell, $"{Endless};", Prompt);
        Enter(shell, "SELECT 6 * 7 AS n;", "|42 |", Prompt);
        shell.Press("Up");
        shell.AwaitCursorAfter("sql> SELECT 6 * 7 AS n;");
    }

    [Fact]
    public void The_csharp_shell_completes_cancels_and_leaves()
    {
        const string Prompt = "frames> ";
        using var shell = new Tmux("shell --conf spark.ui.port=0");
        shell.AwaitCursorAfter(Prompt);
        Complete(shell, "sc.AppN", "FramesContext.AppName", "sc.AppName");
        Enter(shell, ".ToUpperInvariant()", "FRAMES SHELL", Prompt);
        Interrupt(shell, $"spark.Sql(\"{Endless}\")", Prompt);
        Enter(shell, "missing + 1", "CS0103", Prompt);
        shell.Type("new[] { 6,");
        shell.Press("Enter");
        shell.AwaitCursorAfter("     ");
        Enter(shell, "7 }.Sum() * 1001", "13013", Prompt);
        shell.Press("C-d");
        shell.Await("left with 0");
    }

    private static void Enter(Tmux shell, string text, string answer, string prompt)
    {
        shell.Type(text);
        shell.Press("Enter");
        shell.Await(answer);
        shell.AwaitCursorAfter(prompt);
    }

    private static void Complete(Tmux shell, string text, string help, string completed)
    {
        shell.Type(text);
        shell.Await(help);
        shell.Press("Tab");
        shell.AwaitCursorAfter(completed);
    }

    private static void Interrupt(Tmux shell, string text, string prompt)
    {
        shell.Type(text);
        shell.Press("Enter");
        shell.Await("[Stage");
        shell.Press("C-c");
        shell.Await("Cancelled.");
        shell.AwaitCursorAfter(prompt);
    }
}
