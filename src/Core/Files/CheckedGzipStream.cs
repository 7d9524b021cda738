using System.IO.Compression;
using Frames.Core.IO;

namespace Frames.Core.Files;

/// <summary>
/// Decompresses gzip, and notices a file that is cut short, which <see cref="GZipStream"/> takes for a clean end. A
/// small member of our own is fed in after the file. It comes out whole only if the file ended between two members.
/// </summary>
internal sealed class CheckedGzipStream : SequentialStream
{
    private const int SealLength = 16;

    private readonly byte[] _seal = Guid.NewGuid().ToByteArray();
    private readonly byte[] _buffer = new byte[(64 << 10) + SealLength];
    private readonly Sealed _input;
    private readonly GZipStream _gzip;
    private int _start;
    private int _end;

    public CheckedGzipStream(Stream compressed)
    {
        var member = new MemoryStream();
        using (var writer = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
        {
            writer.Write(_seal);
        }

        member.Position = 0;
        _input = new Sealed(compressed, member);
        _gzip = new GZipStream(_input, CompressionMode.Decompress);
    }

    public override bool CanRead => true;

    public override int Read(Span<byte> buffer)
    {
        // The last bytes are always held back, since they may be the seal.
        while (_end - _start <= SealLength)
        {
            _buffer.AsSpan(_start.._end).CopyTo(_buffer);
            (_start, _end) = (0, _end - _start);
            var read = Decompress(_buffer.AsSpan(_end));
            if (read == 0)
            {
                return _buffer.AsSpan(0, _end).SequenceEqual(_seal) ? 0 : throw Damaged(null);
            }

            _end += read;
        }

        var count = Math.Min(buffer.Length, _end - _start - SealLength);
        _buffer.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _gzip.Dispose();
        _input.Dispose();
        base.Dispose(disposing);
    }

    private static InvalidDataException Damaged(Exception? cause) =>
        new("Its gzip data is damaged or cut short.", cause);

    private int Decompress(Span<byte> target)
    {
        try
        {
            return _gzip.Read(target);
        }
        catch (InvalidDataException cause)
        {
            throw Damaged(cause);
        }
    }

    private sealed class Sealed(Stream content, Stream seal) : SequentialStream
    {
        public override bool CanRead => true;

        public override int Read(Span<byte> buffer) =>
            content.Read(buffer) is > 0 and var read ? read : seal.Read(buffer);

        protected override void Dispose(bool disposing)
        {
            content.Dispose();
            base.Dispose(disposing);
        }
    }
}
