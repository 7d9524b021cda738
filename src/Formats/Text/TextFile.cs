using System.Text;
using Frames.Core.Files;
using Frames.Core.IO;
using Frames.Formats.Files;

namespace Frames.Formats.Text;

internal enum TextCompression
{
    None,
    Gzip,
    Zstd,
}

/// <summary>
/// A file of text, seen as UTF-8 whatever its compression and encoding. Offsets count those UTF-8 bytes, after any
/// byte-order mark.
/// </summary>
/// <param name="File">The file.</param>
/// <param name="Compression">How it is compressed.</param>
/// <param name="CodePage">Its encoding.</param>
/// <param name="MarkLength">The length of its byte-order mark.</param>
/// <param name="IsGuess">Whether the encoding is only assumed from the file's start, and may be revised.</param>
internal sealed record TextFile(FileEntry File, TextCompression Compression, int CodePage, int MarkLength, bool IsGuess)
{
    public const int SampleLength = 128 << 10;

    /// <summary>Whether reading can start anywhere without going through what comes before.</summary>
    public bool IsSplittable => Compression == TextCompression.None && CodePage == Encoding.UTF8.CodePage;

    public string Details => Encodings.Strict(CodePage).WebName
        + (Compression == TextCompression.None ? "" : $", {Compression}".ToLowerInvariant());

    /// <param name="file">The file.</param>
    /// <param name="options">May name the encoding.</param>
    /// <param name="detects">Whether text that is not Unicode has its code page detected.</param>
    public static TextFile Inspect(FileEntry file, FormatOptions options, bool detects) => ReadErrors.Guard(file, () =>
    {
        var raw = new TextFile(file, CompressionOf(file), Encoding.UTF8.CodePage, 0, IsGuess: false);
        var start = raw.Sample();
        var (marked, markLength) = Encodings.FromMark(start);
        var named = options.Get(TextOptions.CodePage);
        var known = marked ?? named ?? Encodings.WideWithoutMark(start);
        var text =
            raw with { CodePage = known ?? raw.CodePage, MarkLength = markLength, IsGuess = known is null && detects };
        return text.IsGuess
            && Encodings.FirstInvalid(start, isWhole: start.Length < SampleLength) is >= 0 and var invalid
            ? text.Reconsider(invalid)
            : text;
    });

    /// <summary>Throws if a file is no text, or its compressed data is damaged.</summary>
    public static void Verify(FileEntry file, ReadRequest request)
    {
        if (Inspect(file, request.Options, request.Detects) is { IsSplittable: false } text)
        {
            using var stream = text.Open(0);
            stream.CopyTo(Stream.Null);
        }
    }

    /// <summary>The file's name without the ending that its compression adds.</summary>
    public static string PlainName(FileEntry file) =>
        Path.GetExtension(file.Name).ToUpperInvariant() is ".GZ" or ".GZIP" or ".ZST" or ".ZSTD"
            ? Path.GetFileNameWithoutExtension(file.Name)
            : file.Name;

    /// <summary>The file in the code page that fits the bytes around an offset at which it is not UTF-8.</summary>
    public TextFile Reconsider(long offset) =>
        LegacyEncodings.Detect(Sample(Math.Max(0, offset - (SampleLength / 2)))) is { } codePage
            ? this with { CodePage = codePage, IsGuess = false }
            : throw Error(offset, Encodings.NotUtf8);

    public Stream Open(long offset)
    {
        if (IsSplittable)
        {
            return File.OpenStream(MarkLength + offset);
        }

        Stream stream = new CheckedTextStream(Decompress(File.OpenStream()));
        Skip(stream, MarkLength);
        if (CodePage != Encoding.UTF8.CodePage)
        {
            stream = new CheckedTextStream(
                Encoding.CreateTranscodingStream(stream, Encodings.Strict(CodePage), Encoding.UTF8));
        }

        Skip(stream, offset);
        return stream;
    }

    public byte[] Sample(long offset = 0)
    {
        using var stream = Open(offset);
        var sample = new byte[IsSplittable ? Math.Min(SampleLength, File.Length) : SampleLength];
        return sample[..stream.ReadAtLeast(sample, sample.Length, throwOnEndOfStream: false)];
    }

    /// <summary>An error about the text at an offset. The lines before it are counted only now.</summary>
    public FramesException Error(long offset, string problem, int moreLines = 0)
    {
        using var stream = Open(0);
        var (line, buffer, afterReturn) = (1L + moreLines, new byte[64 << 10], false);
        for (int read; offset > 0
            && (read = stream.Read(buffer, 0, (int)Math.Min(offset, buffer.Length))) > 0; offset -= read)
        {
            var part = buffer.AsSpan(0, read);
            line += part.Count((byte)'\n') + part.Count((byte)'\r') - part.Count("\r\n"u8)
                - (afterReturn && part[0] == '\n' ? 1 : 0);
            afterReturn = part[^1] == '\r';
        }

        return new FramesException("MALFORMED_RECORD_IN_PARSING", $"Cannot read {File.Path}, line {line}. {problem}");
    }

    private static TextCompression CompressionOf(FileEntry file)
    {
        using var stream = file.OpenStream();
        var start = new byte[10];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start switch
        {
            [0x1F, 0x8B, ..] => TextCompression.Gzip,
            [0x28, 0xB5, 0x2F, 0xFD, ..] => TextCompression.Zstd,
            [(byte)'P', (byte)'K', 3, 4, ..] => throw NotText("a ZIP archive or an Excel workbook"),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => throw NotText("an Office document"),
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] => throw NotText("compressed with bzip2"),
            [0xFD, (byte)'7', (byte)'z', ..] => throw NotText("compressed with xz"),
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 0x20, ..] => throw NotText("a Parquet file"),
            _ => TextCompression.None,
        };

        static InvalidDataException NotText(string what) => new($"It is {what}, not text that Frames can read.");
    }

    private static void Skip(Stream stream, long count)
    {
        var buffer = new byte[Math.Min(count, 64 << 10)];
        while (count > 0 && stream.Read(buffer, 0, (int)Math.Min(count, buffer.Length)) is > 0 and var read)
        {
            count -= read;
        }
    }

    private Stream Decompress(Stream stored) => Compression switch
    {
        TextCompression.Gzip => new CheckedGzipStream(stored),
        TextCompression.Zstd => new ZstdSharp.DecompressionStream(stored, leaveOpen: false),
        _ => stored,
    };

    /// <summary>Gives the failures of decompressors and decoders the one type that stands for damage.</summary>
    private sealed class CheckedTextStream(Stream inner) : SequentialStream
    {
        public override bool CanRead => true;

        public override int Read(Span<byte> buffer)
        {
            try
            {
                return inner.Read(buffer);
            }
            catch (DecoderFallbackException cause)
            {
                throw new InvalidDataException(
                    $"It does not fit its encoding. Set the option encoding. {cause.Message}", cause);
            }
            catch (ZstdSharp.ZstdException cause)
            {
                throw new InvalidDataException("Its compressed data is damaged.", cause);
            }
        }

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }
    }
}
