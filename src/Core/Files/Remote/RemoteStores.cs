using System.Reflection;

namespace Frames.Core.Files.Remote;

/// <summary>Finds the store for a path's scheme.</summary>
internal static class RemoteStores
{
    public static FileStore Connect(string scheme, string path, FramesConf conf) => scheme switch
    {
        "http" or "https" => new HttpStore(path, conf),
        "webhdfs" or "swebhdfs" => new WebHdfsStore(path, conf),
        "s3" or "s3a" => FromPackage("Frames.S3", "S3Store", path, conf),
        "wasb" or "wasbs" or "abfs" or "abfss" => FromPackage("Frames.Azure", "BlobStore", path, conf),
        _ => throw new FramesException(
            "UNSUPPORTED_FILE_SYSTEM",
            $"Frames has no file system for {scheme}:// paths."
            + (scheme == "hdfs" ? " Use webhdfs:// with the name node's HTTP port." : "")),
    };

    // The clouds' SDKs are large, so their stores are packages of their own, which Core knows only by name.
    private static FileStore FromPackage(string package, string store, string path, FramesConf conf) =>
        (FileStore)Activator.CreateInstance(
            Type.GetType($"{package}.{store}, {package}") ?? throw new FramesException(
                "UNSUPPORTED_FILE_SYSTEM", $"To use paths of this kind, reference the package {package}."),
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.DoNotWrapExceptions,
            binder: null,
            [path, conf],
            culture: null)!;
}
