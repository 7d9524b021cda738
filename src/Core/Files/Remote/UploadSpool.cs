using Frames.Core.IO;

namespace Frames.Core.Files.Remote;

/// <summary>
/// Gathers a file on the local disk, so that its upload can be retried. To a store that takes parts, each is sent
/// while the next is written.
/// </summary>
/// <param name="store">Where it goes.</param>
/// <param name="path">Its path there.</param>
/// <param name="isWanted">If given, says when it is closed whether to upload it.</param>
internal sealed class UploadSpool(ObjectStore store, string path, Func<bool>? isWanted = null) : SequentialStream
{
    private const long FirstPartBytes = 8 << 20;
    private const int MostPartsUnderWay = 4;

    /// <summary>Parts double in size this often, since S3 takes at most 10,000.</summary>
    private const int PartsOfOneSize = 1000;

    private readonly List<Task<string>> _parts = [];
    private FileStream _file = CreateFile();
    private string? _upload;
    private bool _isClosed;

    public override bool CanWrite => true;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (store is IPartedStore parted && _file.Position >= FirstPartBytes << (_parts.Count / PartsOfOneSize))
        {
            SendPart(parted);
        }

        _file.Write(buffer);
    }

    public void Upload()
    {
        if (store is not IPartedStore parted || _upload is not { } upload)
        {
            store.Upload(path, _file);
            return;
        }

        SendPart(parted);
        var receipts = Task.WhenAll(_parts).GetAwaiter().GetResult();
        store.Request(path, _ => parted.JoinPartsAsync(path, upload, receipts));
        _upload = null;
    }

    protected override void Dispose(bool disposing)
    {
        base.Dispose(disposing);
        if (disposing && !_isClosed)
        {
            _isClosed = true;
            try
            {
                if (isWanted?.Invoke() is true)
                {
                    Upload();
                }
            }
            finally
            {
                _file.Dispose();
                DropParts();
            }
        }
    }

    private static FileStream CreateFile() => new(
        Path.GetTempFileName(),
        FileMode.Open,
        FileAccess.ReadWrite,
        FileShare.None,
        1 << 16,
        FileOptions.DeleteOnClose);

    private void SendPart(IPartedStore parted)
    {
        var upload = _upload ??= store.Request(path, _ => parted.BeginPartsAsync(path));
        if (_parts.Count >= MostPartsUnderWay)
        {
            _parts[^MostPartsUnderWay].GetAwaiter().GetResult();
        }

        (var content, var number, _file) = (_file, _parts.Count + 1, CreateFile());
        _parts.Add(Task.Run(async () =>
        {
            using (content)
            {
                return await store.RequestAsync(path, _ => SendAsync(), CancellationToken.None).ConfigureAwait(false);
            }
        }));

        Task<string> SendAsync()
        {
            content.Position = 0;
            return parted.SendPartAsync(path, upload, number, content);
        }
    }

    private void DropParts()
    {
        if (store is IPartedStore parted && _upload is { } upload)
        {
            try
            {
                Task.WaitAny(Task.WhenAll(_parts));
                store.Request(path, _ => parted.DropPartsAsync(path, upload));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The parts are no file, and the error that ended the upload says more than this one.
            }
        }
    }
}
