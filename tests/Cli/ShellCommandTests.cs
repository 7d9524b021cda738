using Frames.Cli.Shells;
using Frames.Sql;

namespace Frames.Cli.Tests;

public sealed class ShellCommandTests
{
    [Fact]
    public void Variables_records_and_methods_of_earlier_lines_work_on_a_cluster() => Assert.Equal(
        (0, "1501500\n[Box { N = 3 }, Box { N = 6 }]\n", ""),
        Pipe(
            """
            var k = 3;
            sc.Parallelize(Enumerable.Range(1, 1000)).Map(x => (long)x * k).Reduce((a, b) => a + b)
            record Box(int N);
            Box Pack(int n)
            {
                return new Box(n * k);
            }
            sc.Parallelize(new[] { 1, 2 }).Map(Pack).Collect()
            """,
            "--master",
            "local-cluster[2,1,512]"));

    [Fact]
    public void Sql_and_DataFrames_print_as_tables_and_errors_do_not_end_the_shell()
    {
        var (code, output, errors) = Pipe("""
            create temporary view v as select 7 as n
            missing + 1
            int.Parse("x")
            spark.Sql("TABLE v")
            spark.Table("v").Select(Col("n")).As<int>()
            """);

        Assert.Equal((1, 2), (code, output.Split("|7 ").Length - 1));
        Assert.Matches("(?s)COMPILATION_FAILED.*CS0103.*FormatException", errors);
    }

    [Fact]
    public void Scripts_and_assemblies_are_loaded()
    {
        var script = Path.GetTempFileName();
        File.WriteAllText(script, "int Twice(int n) => 2 * n;");
        var result = Pipe(
            $"#load \"{script}\"\n#r \"{typeof(Assert).Assembly.Location}\"\nusing "
            + $"Xunit;\nTwice(typeof(Assert).Name.Length)");
        File.Delete(script);

        Assert.Equal((0, "12\n", ""), result);
    }

    [Theory]
    [InlineData("sc.", "AppName")]
    [InlineData("var n = Math.", "Abs")]
    [InlineData("spark.Range(3).", "Show")]
    [InlineData("select 1, ", "substring")]
    public void Suggestions_follow_what_was_typed(string typed, string word)
    {
        using var session = FramesSession.Builder().GetOrCreate();
        var language = new CSharpLanguage(session, new Terminal(TextReader.Null, TextWriter.Null, TextWriter.Null));
        Assert.Contains(word, language.Suggest(typed, typed.Length).Select(suggestion => suggestion.Word));
    }

    private static (int, string, string) Pipe(string input, params string[] flags)
    {
        using StringWriter output = new() { NewLine = "\n" }, errors = new();
        var code = Program.Run(["shell", .. flags], new Terminal(new StringReader(input), output, errors));
        return (code, output.ToString(), errors.ToString());
    }
}
