using System.Diagnostics;

namespace Frames.Integration.Tests;

/// <summary>Types into the shells, in a tmux server of its own.</summary>
public sealed class TerminalTests : IDisposable
{
    private const string Endless = "SELECT sum(hash(id)) FROM range(1000000000000000)";

    private readonly string _folder = Directory.CreateTempSubdirectory("frames-test-").FullName;

    public void Dispose()
    {
        Tmux("kill-server");
        Directory.Delete(_folder, recursive: true);
    }

    [Fact]
    public void The_sql_shell_completes_fits_cancels_and_remembers()
    {
        Start("sql", "sql>");
        Type("CREATE TEMPORARY VIEW planets AS\nSELECT repeat('x', 300) AS diameter;\n", " s)");
        Type("SELECT * FROM plane", "planets ");
        Type("\t WHERE diame", "A column of planets");
        Type("\t > '';\n", "xxx...|");
        Type($"{Endless};\n", "[Stage");
        Press("C-c", "Cancelled.");
        Type("SELECT 6 * 7 AS n;\n", "|42 |");
        Press("C-l", "sql>");
        Press("Up", "sql> SELECT 6 * 7");
    }

    [Fact]
    public void The_csharp_shell_completes_cancels_and_leaves()
    {
        Start("shell --conf spark.ui.port=0", "frames>");
        Type("s", "│");
        Type("c", "FramesContext");
        Type("\t.", "AppName");
        Type("AppN", "FramesContext.AppName");
        Type("\t.ToUpperInvariant()\n", "FRAMES SHELL");
        Type($"spark.Sql(\"{Endless}\")\n", "[Stage");
        Press("C-c", "Cancelled.");
        Type("new[] { 6,\n7 }.Sum() * 1001\n", "13013");
        Press("C-d", "left with 0");
    }

    private void Start(string command, string prompt)
    {
        var frames = Path.Combine(AppContext.BaseDirectory, "Frames.Cli.dll");
        var line = $"XDG_DATA_HOME='{_folder}' dotnet '{frames}' {command}; echo left with $?; cat";
        Tmux("new-session", "-d", "-x", "120", "-y", "50", "-c", _folder, line);
        Await(prompt);
    }

    /// <summary>Sends one key at a time, since many at once would be taken as pasted text.</summary>
    private void Type(string text, string expected)
    {
        foreach (var key in text)
        {
            Tmux("send-keys", "-H", $"{(key == '\n' ? '\r' : key) + 0:x2}");
            Thread.Sleep(key is '\n' or '\t' ? 1000 : 40);
        }

        Await(expected);
    }

    private void Press(string key, string expected)
    {
        Tmux("send-keys", key);
        Await(expected);
        Thread.Sleep(1000);
    }

    private void Await(string expected)
    {
        var waited = Stopwatch.StartNew();
        string screen;
        while (!(screen = Tmux("capture-pane", "-p")).Contains(expected, StringComparison.Ordinal))
        {
            Assert.True(waited.Elapsed < TimeSpan.FromSeconds(30), $"'{expected}' is not on the screen:\n{screen}");
            Thread.Sleep(200);
        }

        Thread.Sleep(500);
    }

    private string Tmux(params string[] arguments)
    {
        string[] own = ["-u", "-f", "/dev/null", "-S", Path.Combine(_folder, "socket")];
        using var tmux =
            Process.Start(new ProcessStartInfo("tmux", [.. own, .. arguments]) { RedirectStandardOutput = true })!;
        return tmux.StandardOutput.ReadToEnd();
    }
}
