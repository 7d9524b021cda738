namespace Frames.Core.Files;

/// <summary>Finds the store for a path's scheme.</summary>
internal static class RemoteStores
{
    public static FileStore Connect(string scheme, string path, FramesConf conf) =>
        throw new FramesException("UNSUPPORTED_FILE_SYSTEM", $"Frames has no file system for {scheme}:// paths.");
}
