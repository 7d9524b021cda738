using Frames.Cli.Output;
using Frames.Cli.Shells;
using Frames.Core.Events;
using Frames.Sql;

namespace Frames.Cli.Tests;

public sealed class TerminalOutputTests
{
    [Theory]
    [InlineData(60, "SELECT repeat('漢', 50) a, 7 b", "漢漢...|7  |")]
    [InlineData(30, @"SELECT concat('x', char(27), '[31m\n') a", @"|x\u001B[31m\n|")]
    [InlineData(30, "SELECT repeat('😀', 50) a", "😀...|")]
    [InlineData(30, "SELECT 1234567890 a, DATE '2024-01-31' b, 1234567890 c, 1 d", "|2024-01-31|\n+-")]
    [InlineData(30, "SELECT 1234567890 a, DATE '2024-01-31' b, 1234567890 c, 1 d", "No room for: c, d\n")]
    public void A_table_fits_the_width(int width, string sql, string part)
    {
        var table = Fitted(sql, width);

        Assert.Contains(part, table, StringComparison.Ordinal);
        Assert.InRange(table.IndexOf('\n'), 1, width);
    }

    [Fact]
    public void Help_for_a_function_is_whole() =>
        Assert.Matches("^Function: substr\nUsage: .{60,}\\.\n", Fitted("DESCRIBE FUNCTION substr", width: 20));

    [Fact]
    public void A_value_cannot_command_the_terminal() =>
        Assert.Equal("[a\\u001B[31m\nb, null]", ValueDisplay.Of(new[] { "a\e[31m\nb", null }, isForTerminal: true));

    [Fact]
    public void Output_erases_the_progress_bar_and_is_not_drawn_over()
    {
        using var screen = new StringWriter();
        var progress = new ProgressLine(screen);
        using var output = progress.Beside(screen);
        progress.Hear(new StageStarted(1, 1, "stage", 2));

        progress.Draw(width: 9);
        output.Write("half");
        progress.Draw(width: 9);
        output.Write(" a line\n");
        progress.Draw(width: 9);

        Assert.Equal("\r\e[K[Stage 1\r\e[Khalf a line\n\r\e[K[Stage 1\r", screen.ToString());
    }

    private static string Fitted(string sql, int width)
    {
        using var session = FramesSession.Builder().GetOrCreate();
        using var output = new StringWriter { NewLine = "\n" };
        FittedTable.Write(session.Sql(sql), output, width);
        return output.ToString();
    }
}
