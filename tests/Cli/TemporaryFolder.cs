namespace Frames.Cli.Tests;

internal sealed class TemporaryFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("frames-test-").FullName;

    /// <summary>Writes a file in it, and gives the file's path.</summary>
    public string Save(string name, string text)
    {
        var file = new FileInfo(System.IO.Path.Combine(Path, name));
        file.Directory!.Create();
        File.WriteAllText(file.FullName, text);
        return file.FullName;
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
