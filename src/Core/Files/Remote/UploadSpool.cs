using Frames.Core.IO;

namespace Frames.Core.Files.Remote;

/// <summary>Gathers a file on the local disk, so that its upload can be retried.</summary>
/// <param name="store">Where it goes.</param>
/// <param name="path">Its path there.</param>
/// <param name="isWanted">If given, says when it is closed whether to upload it.</param>
internal sealed class UploadSpool(ObjectStore store, string path, Func<bool>? isWanted = null) : SequentialStream
{
    private readonly FileStream _file = new(
        Path.GetTempFileName(),
        FileMode.Open,
        FileAccess.ReadWrite,
        FileShare.None,
        1 << 16,
        FileOptions.DeleteOnClose);

    public override bool CanWrite => true;

    public override void Write(ReadOnlySpan<byte> buffer) => _file.Write(buffer);

    public void Upload() => store.Upload(path, _file);

    protected override void Dispose(bool disposing)
    {
        base.Dispose(disposing);
        if (disposing && _file.CanRead)
        {
            using (_file)
            {
                if (isWanted?.Invoke() is true)
                {
                    Upload();
                }
            }
        }
    }
}
