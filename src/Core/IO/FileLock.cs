using System.Diagnostics;

namespace Frames.Core.IO;

/// <summary>
/// Locks that exclude other threads and processes alike. The system frees a lock when its holder dies, so none is ever
/// stale.
/// </summary>
internal static class FileLock
{
    /// <summary>Waits for a lock, which lasts until the stream is closed.</summary>
    /// <param name="path">The lock's file, which is made if it is missing.</param>
    /// <param name="patience">How long to wait before giving up with an <see cref="IOException"/>.</param>
    /// <param name="options">
    /// With <see cref="FileOptions.DeleteOnClose"/> no file stays. The runtime then checks that the file which it has
    /// locked is still the one at the path.
    /// </param>
    /// <param name="cancellation">Ends the wait.</param>
    public static FileStream Take(
        string path, TimeSpan patience, FileOptions options = default, CancellationToken cancellation = default)
    {
        var (started, access) = (Stopwatch.StartNew(), FileAccess.Write);
        while (true)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, access, FileShare.None, bufferSize: 0, options);
            }
            catch (IOException error) when (IsHeld(error))
            {
                if (started.Elapsed >= patience)
                {
                    throw new IOException($"Another writer has held {path} for {patience.TotalSeconds:F0} s.", error);
                }
            }
            catch (UnauthorizedAccessException) when (access == FileAccess.Write)
            {
                // The file may be another user's. Only NFS needs it open for writing.
                access = FileAccess.Read;
            }
            catch (UnauthorizedAccessException) when (OperatingSystem.IsWindows() && started.Elapsed.TotalSeconds < 1)
            {
                // Windows says this of a file that is just being deleted.
            }

            cancellation.ThrowIfCancellationRequested();
            Thread.Sleep(1 + Random.Shared.Next(3));
        }
    }

    /// <summary>Whether an error is a sharing violation on Windows, or EWOULDBLOCK elsewhere.</summary>
    public static bool IsHeld(Exception? error) => error is IOException && error.HResult ==
        (OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35);
}
