using System.ComponentModel;
using System.Diagnostics;
using System.Formats.Tar;
using System.IO.Compression;
using System.Xml.Linq;
using Frames.Cluster.Yarn;
using Frames.Core.Configuration;
using Frames.Core.IO;

namespace Frames.Cluster.Submission;

/// <summary>Gathers an application's files, archives and packages in a temporary folder.</summary>
internal sealed class Staging(FramesConf conf) : IDisposable
{
    internal static readonly Setting<string> Files = Setting.Text(
        "spark.files",
        "",
        "Files that frames submit and shell give to every process, with commas between. PATH#NAME renames one.");

    internal static readonly Setting<string> Archives = Setting.Text(
        "spark.archives",
        "",
        "ZIP and tar archives that frames submit and shell unpack for every process. PATH#NAME names the folder.");

    internal static readonly Setting<string> Assemblies = Setting.Text(
        "spark.jars", "", "More assemblies that code under frames submit or shell may use, with commas between.");

    internal static readonly Setting<string> Packages = Setting.Text(
        "spark.jars.packages",
        "",
        "NuGet packages that frames submit and shell add, each as NAME:VERSION. This needs the .NET SDK.");

    private readonly ScratchSpace _scratch = new(conf);

    /// <summary>The folder of the files and unpacked archives, or null if there are none.</summary>
    public string? StageFiles()
    {
        List<(string Entry, bool IsArchive)> entries =
        [
            .. ListOf(Files, YarnSettings.Files).Select(entry => (entry, false)),
            .. ListOf(Archives, YarnSettings.Archives).Select(entry => (entry, true)),
        ];
        var folder = entries.Count == 0 ? null : _scratch.CreateFolder("files");
        foreach (var (entry, isArchive) in entries)
        {
            var parts = File.Exists(entry) ? [entry] : entry.Split('#', 2);
            var (source, target) = (
                Existing(parts[0]),
                SafePaths.Inside(folder!, parts is [_, var alias] ? alias : Path.GetFileName(parts[0])));
            try
            {
                Directory.CreateDirectory(isArchive ? target : Path.GetDirectoryName(target)!);
                (isArchive ? Unpack : (Action<string, string>)File.Copy)(source, target);
            }
            catch (Exception cause) when (cause is IOException or InvalidDataException or UnauthorizedAccessException)
            {
                throw new FramesException("INVALID_APPLICATION", $"Cannot add {entry}. {cause.Message}", cause);
            }
        }

        return folder;
    }

    public string[] StageLibraries() =>
        [.. ListOf(Assemblies).Select(Existing), .. ListOf(Packages) is [_, ..] packages ? Restore(packages) : []];

    public static string Existing(string path) =>
        File.Exists(path)
            ? Path.GetFullPath(path)
            : throw new FramesException("PATH_NOT_FOUND", $"There is no file at {path}.");

    public void Dispose() => _scratch.Dispose();

    // Both readers refuse an entry whose name leads out of the folder.
    private static void Unpack(string archive, string folder)
    {
        using var stream = File.OpenRead(archive);
        var first = stream.ReadByte();
        stream.Position = 0;
        if (first == 'P' && !archive.EndsWith(".tar", StringComparison.OrdinalIgnoreCase))
        {
            ZipFile.ExtractToDirectory(stream, folder);
            return;
        }

        TarFile.ExtractToDirectory(
            first == 0x1F ? new GZipStream(stream, CompressionMode.Decompress) : stream, folder, overwriteFiles: false);
    }

    private string[] ListOf(params Setting<string>[] settings) =>
        string.Join(',', settings.Select(conf.Get))
            .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    /// <summary>
    /// Has the SDK publish an empty project that references the packages, with the user's own feeds and cache.
    /// </summary>
    private string[] Restore(string[] packages)
    {
        var folder = _scratch.CreateFolder("packages");
        var references = packages.Select(package => package.Split(':', '/') is [var name, var version]
            ? new XElement("PackageReference", new XAttribute("Include", name), new XAttribute("Version", version))
            : throw new FramesException("INVALID_CONF_VALUE", $"The package '{package}' is not NAME:VERSION."));
        new XElement(
            "Project",
            new XAttribute("Sdk", "Microsoft.NET.Sdk"),
            new XElement("PropertyGroup", new XElement("TargetFramework", $"net{Environment.Version.ToString(2)}")),
            new XElement("ItemGroup", references)).Save(Path.Combine(folder, "packages.csproj"));
        var start = new ProcessStartInfo(
            "dotnet", ["publish", "--output", "out", "--nologo", "--verbosity", "quiet", "--disable-build-servers"])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
        };
        try
        {
            using var sdk = Process.Start(start)!;
            var report = sdk.StandardOutput.ReadToEnd();
            sdk.WaitForExit();
            return sdk.ExitCode == 0
                ? Directory.GetFiles(Path.Combine(folder, "out"), "*.dll")
                : throw new FramesException(
                    "CANNOT_RESTORE_PACKAGES", $"The packages cannot be restored. {report.Trim()}");
        }
        catch (Win32Exception cause)
        {
            throw new FramesException(
                "CANNOT_RESTORE_PACKAGES", "Packages need the .NET SDK, and dotnet cannot be started.", cause);
        }
    }
}
