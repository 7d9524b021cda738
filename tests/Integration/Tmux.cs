using System.Diagnostics;
using System.Globalization;

namespace Frames.Integration.Tests;

/// <summary>The tool in a terminal, in a tmux server of its own.</summary>
internal sealed class Tmux : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly string _folder = Directory.CreateTempSubdirectory("frames-test-").FullName;

    public Tmux(string arguments)
    {
        var frames = Path.Combine(AppContext.BaseDirectory, "Frames.Cli.dll");
        var line = $"XDG_DATA_HOME='{_folder}' dotnet '{frames}' {arguments}; echo left with $?; cat";
        Run("new-session", "-d", "-x", "120", "-y", "50", "-c", _folder, line);
    }

    /// <summary>
    /// Sends each key once the last has been shown, since many at once would be taken as pasted text.
    /// </summary>
    public void Type(string text)
    {
        for (var typed = 1; typed <= text.Length; typed++)
        {
            Run("send-keys", "-H", $"{(int)text[typed - 1]:x2}");
            AwaitCursorAfter(text[..typed]);
        }
    }

    public void Press(string key) => Run("send-keys", key);

    public void Await(string text) =>
        Until(text, () => Run("capture-pane", "-p").Contains(text, StringComparison.Ordinal));

    public void AwaitCursorAfter(string text) => Until(text, () =>
    {
        var lines = Run("display-message", "-p", "#{cursor_x}\n#{cursor_y}", ";", "capture-pane", "-p").Split('\n');
        var (x, y) =
            (int.Parse(lines[0], CultureInfo.InvariantCulture), int.Parse(lines[1], CultureInfo.InvariantCulture));
        return lines[2 + y].PadRight(x)[..x].EndsWith(text, StringComparison.Ordinal);
    });

    public void Dispose()
    {
        Run("kill-server");
        Directory.Delete(_folder, recursive: true);
    }

    private void Until(string expected, Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(10))
        {
            if (clock.Elapsed > Patience)
            {
                Assert.Fail($"'{expected}' is not where it should be:\n{Run("capture-pane", "-p")}");
            }
        }
    }

    private string Run(params string[] arguments)
    {
        string[] own = ["-u", "-f", "/dev/null", "-S", Path.Combine(_folder, "socket")];
        using var tmux =
            Process.Start(new ProcessStartInfo("tmux", [.. own, .. arguments]) { RedirectStandardOutput = true })!;
        return tmux.StandardOutput.ReadToEnd();
    }
}
