using System.IO.Compression;
using Frames.Cli.Shells;
using Frames.Sql;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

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

    [Fact]
    public void Files_archives_and_libraries_reach_the_script_and_its_tasks()
    {
        using var folder = new TemporaryFolder();
        var (file, archive) = (folder.Save("packed/a.txt", "text"), Path.Combine(folder.Path, "all.zip"));
        ZipFile.CreateFromDirectory(Path.GetDirectoryName(file)!, archive);

        // The feed is a folder, so the restore asks no server. It works in spark.local.dir, where NuGet finds this.
        folder.Save("NuGet.Config", """
            <configuration>
              <config><add key="globalPackagesFolder" value="restored" /></config>
              <packageSources><clear /><add key="here" value="." /></packageSources>
              <auditSources><clear /></auditSources>
            </configuration>
            """);
        Compile("Packed", Path.Combine(folder.Path, "package/lib/net10.0"));
        folder.Save("package/Packed.nuspec", """
            <package><metadata>
              <id>Packed</id><version>1.0.0</version><authors>Frames</authors><description>A test.</description>
            </metadata></package>
            """);
        ZipFile.CreateFromDirectory(
            Path.Combine(folder.Path, "package"), Path.Combine(folder.Path, "Packed.1.0.0.nupkg"));

        using var shell = new ToolProcess(
            "shell", "--master", "local-cluster[1,1,256]", "--files", file + "#b.txt", "--archives", archive + "#d",
            "--jars", Compile("Loose", folder.Path), "--packages", "Packed:1.0.0",
            "--conf", $"spark.local.dir={folder.Path}", "--conf", "spark.ui.port=0");
        var output = shell.Finish("""
            string Read(string name) => Loose.Mark(Packed.Mark(File.ReadAllText(FramesFiles.Get(name))));
            Read("b.txt")
            sc.Parallelize(new[] { "b.txt", "d/a.txt" }).Map(Read).Collect()
            """);

        Assert.Equal("Loose Packed text\n[Loose Packed text, Loose Packed text]\n", output);
    }

    [Theory]
    [InlineData("PATH_NOT_FOUND", "--assemblies", "missing.dll")]
    [InlineData("PATH_NOT_FOUND", "--files", "missing.txt")]
    [InlineData("INVALID_APPLICATION", "--jars", "Frames.Cli.runtimeconfig.json")]
    [InlineData("INVALID_CONF_VALUE", "--packages", "NoVersion")]
    [InlineData("UNSUPPORTED_DEPLOY_MODE", "--deploy-mode", "cluster")]
    public void A_bad_flag_is_named(string errorClass, params string[] flags)
    {
        var (code, output, errors) = Pipe("1 + 1", flags);

        Assert.Equal((1, ""), (code, output));
        Assert.StartsWith($"[{errorClass}]", errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_failed_job_names_its_line_and_exit_ends_piped_input()
    {
        var (code, output, errors) = Pipe("sc.Range(0, 1).Map(n => 1 / n).Count()\nexit\n1 + 1");

        Assert.Equal((1, ""), (code, output));
        Assert.StartsWith("[TASK_FAILED] Count at shell:1 failed", errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sc.", "AppName")]
    [InlineData("var n = Math.", "Abs")]
    [InlineData("spark.Range(3).", "Show")]
    [InlineData("select 1, ", "substring")]
    public void Suggestions_follow_what_was_typed(string typed, string word)
    {
        using var session = FramesSession.Builder().GetOrCreate();
        var language = new CSharpLanguage(new(), session, new(TextReader.Null, TextWriter.Null, TextWriter.Null));
        Assert.Contains(word, language.Suggest(typed, typed.Length).Select(suggestion => suggestion.Word));
    }

    /// <summary>Makes a library that neither the tool nor the tests have, and gives its path.</summary>
    private static string Compile(string name, string folder)
    {
        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{name}.dll");
        var source = $$"""public static class {{name}} { public static string Mark(string s) => "{{name}} " + s; }""";
        var library = CSharpCompilation.Create(
            name,
            [CSharpSyntaxTree.ParseText(source)],
            ScriptLibraries.Standard(),
            new(OutputKind.DynamicallyLinkedLibrary));
        Assert.True(library.Emit(path).Success);
        return path;
    }

    private static (int, string, string) Pipe(string input, params string[] flags)
    {
        using StringWriter output = new() { NewLine = "\n" }, errors = new();
        var code = Program.Run(
            ["shell", "--conf", "spark.ui.port=0", .. flags], new Terminal(new StringReader(input), output, errors));
        return (code, output.ToString(), errors.ToString());
    }
}
