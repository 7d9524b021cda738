using System.Text;
using Frames.Cluster.Transport;
using Frames.Core.Configuration;

namespace Frames.Cluster.Standalone;

/// <summary>
/// The key that a standalone cluster's masters, workers and users share. On loopback, one that only this user can read
/// is made by itself. Any other address needs one that was set on purpose.
/// </summary>
internal static class KeyFiles
{
    /// <summary>Names the key, and wins over the setting. A worker sets it for the drivers that it runs.</summary>
    public const string Variable = "FRAMES_KEY_FILE";

    internal static readonly Setting<string> KeyFile = Setting.Text(
        "spark.frames.keyFile",
        "",
        "The file with a standalone cluster's key. On loopback, empty means ~/.frames/cluster.key.");

    public static string PathFor(FramesConf conf, IEnumerable<Address> addresses)
    {
        if ((Environment.GetEnvironmentVariable(Variable) ?? conf.Get(KeyFile)) is { Length: > 0 } chosen)
        {
            return Path.GetFullPath(chosen);
        }

        if (addresses.FirstOrDefault(address => !address.IsLoopback) is { } exposed)
        {
            throw new FramesException(
                "CLUSTER_KEY_REQUIRED",
                $"{exposed.Host} is not a loopback address, and a cluster runs the code that it is sent. "
                + $"Make a key with "
                + $"'frames key FILE', copy it to each machine, and name it with --key or {KeyFile.Key}.");
        }

        var home = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        var path = Path.Combine(home, ".frames", "cluster.key");
        TryCreate(path);
        return path;
    }

    public static ClusterKey Read(string path) => ClusterKey.Parse(Guard(path, () => File.ReadAllText(path)), path);

    /// <summary>Writes a new key that only this user can read. False if the file exists.</summary>
    public static bool TryCreate(string path) => !File.Exists(path) && Guard(path, () =>
    {
        // It is written beside its place and then moved, so that processes which start together agree on one key.
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var draft = $"{path}.{Guid.NewGuid():N}";
        PrivateFile.Write(draft, Encoding.ASCII.GetBytes(ClusterKey.Generate().Pem));
        try
        {
            File.Move(draft, path);
            return true;
        }
        catch (IOException) when (File.Exists(path))
        {
            File.Delete(draft);
            return false;
        }
    });

    private static T Guard<T>(string path, Func<T> access)
    {
        try
        {
            return access();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new FramesException("INVALID_CLUSTER_KEY", $"Cannot use the key file {path}. {cause.Message}", cause);
        }
    }
}

/// <summary>Makes files and folders that may hold secrets, and that only this user can read.</summary>
internal static class PrivateFile
{
    public static DirectoryInfo CreateFolder(string path) => OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(path)
        : Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

    public static void Write(string path, byte[] bytes)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var file = new FileStream(path, options);
        file.Write(bytes);
        file.Flush(flushToDisk: true);
    }
}
