using System.IO.Compression;
using Frames.Cluster.Standalone;

namespace Frames.Cluster.Tests;

public sealed class SubmitTests : IDisposable
{
    private static readonly string[] App =
        ["--class", typeof(SampleApp).FullName!, typeof(SampleApp).Assembly.Location];

    private readonly string _folder = Directory.CreateTempSubdirectory("frames-test-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void Code_beats_flags_which_beat_the_file_and_the_exit_code_is_that_of_the_application()
    {
        var defaults = Save(
            "defaults.conf", "# comment\nspark.app.name file\nspark.test.file = fi\\\n  le\nspark.test.password: x\n");

        using var submit = new Tool(
        [
            "submit", "-v", "--properties-file", defaults, "--name", "flag", "--conf", "spark.test.code=flag", .. App,
            "settings", "spark.test.code", "spark.app.name", "spark.test.file", "--help",
        ]);

        Assert.Equal((7, "code flag file --help"), (submit.ExitCode(), submit.Await("Values: ")));
        Assert.Contains(
            $"spark.test.password=*********(redacted) (from {defaults})", submit.Output, StringComparison.Ordinal);
        Assert.Contains("spark.app.name=flag (from --name)", submit.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Files_and_archives_reach_the_executors_under_their_aliases()
    {
        var archive = Path.Combine(_folder, "data.zip");
        ZipFile.CreateFromDirectory(Path.GetDirectoryName(Save("packed/inner.txt", "two"))!, archive);

        using var submit = new Tool(
        [
            "submit", "--master", "local-cluster[1,1,256]", "--files", Save("a.txt", "one ") + "#b.txt", "--archives",
            archive + "#d",
            .. App, "files", "b.txt", "d/inner.txt",
        ]);

        Assert.Equal((0, "one two"), (submit.ExitCode(), submit.Output.Trim()));
    }

    [Theory]
    [InlineData("PATH_NOT_FOUND", "submit", "missing.dll")]
    [InlineData("INVALID_COMMAND", "submit", "--name", "x")]
    [InlineData("UNSUPPORTED_DEPLOY_MODE", "submit", "--status", "x")]
    [InlineData("INVALID_MASTER_URL", "worker", "http://localhost")]
    public void A_mistake_is_named(string errorClass, params string[] arguments)
    {
        var errors = new StringWriter();

        var exitCode = Cli.Program.Run(arguments, new(TextReader.Null, TextWriter.Null, errors));

        Assert.Equal(1, exitCode);
        Assert.Contains($"[{errorClass}]", errors.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("../x")]
    [InlineData("/x")]
    [InlineData("a/../..")]
    [InlineData("")]
    public void No_name_leads_out_of_its_folder(string name) =>
        Assert.Equal("INVALID_PATH", Assert.Throws<FramesException>(() => SafePaths.Inside(_folder, name)).ErrorClass);

    [Fact]
    public void An_address_beyond_loopback_needs_a_key_that_was_set_on_purpose()
    {
        // An address that is reserved for documentation. It is only compared, and never contacted.
        var error = Assert.Throws<FramesException>(() => KeyFiles.PathFor(new FramesConf(), [new("192.0.2.1", 7077)]));

        Assert.Equal("CLUSTER_KEY_REQUIRED", error.ErrorClass);
    }

    private string Save(string name, string text)
    {
        var path = Path.Combine(_folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
        return path;
    }
}
