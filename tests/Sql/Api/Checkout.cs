using System.Runtime.CompilerServices;

namespace Frames.Sql.Tests.Api;

/// <summary>The files of the repository that tests keep current.</summary>
internal static class Checkout
{
    public static string PathOf(string relative) =>
        Path.GetFullPath(Path.Combine(ThisFile(), "..", "..", "..", "..", relative));

    /// <summary>Fails unless a file has some text. With FRAMES_UPDATE_DOCS=1, it is given that text first.</summary>
    public static void AssertCurrent(string relative, string text)
    {
        if (Environment.GetEnvironmentVariable("FRAMES_UPDATE_DOCS") == "1")
        {
            File.WriteAllText(PathOf(relative), text);
        }

        Assert.Equal(File.ReadAllText(PathOf(relative)), text);
    }

    private static string ThisFile([CallerFilePath] string path = "") => path;
}
