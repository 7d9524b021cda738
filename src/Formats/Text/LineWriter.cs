using System.IO.Compression;
using System.Text;
using Frames.Columnar.Text;
using Frames.Formats.Files;

namespace Frames.Formats.Text;

/// <summary>
/// Writes a file that has a line for each row, in the encoding and compression that the options name.
/// </summary>
internal abstract class LineWriter(Stream stream, LineWriter.Output output) : FileWriter
{
    private readonly Stream _stream = output.Wrap(stream);

    /// <summary>What has not been written to the file yet.</summary>
    protected Utf8Builder Text { get; } = new();

    public sealed override void Write(Batch batch)
    {
        var columns = batch.Columns();
        for (var row = 0; row < batch.RowCount; row++)
        {
            AppendRow(columns, row);
            EndLine();
        }
    }

    public sealed override void Finish()
    {
        Drain();
        _stream.Dispose();
    }

    protected abstract void AppendRow(ColumnVector[] columns, int row);

    private void EndLine()
    {
        if (Text.Append(output.LineEnd).Length >= 64 << 10)
        {
            Drain();
        }
    }

    private void Drain()
    {
        Output.Guard(() => _stream.Write(Text.Written));
        Text.Clear();
    }

    /// <summary>The options that all text formats have.</summary>
    internal sealed class Output(FormatOptions options, bool withMark = false)
    {
        private readonly int _codePage = options.Get(TextOptions.CodePage) ?? Encoding.UTF8.CodePage;
        private readonly TextCompression _compression = options.Get(TextOptions.Compression) switch
        {
            null or "none" => TextCompression.None,
            "gzip" => TextCompression.Gzip,
            "zstd" => TextCompression.Zstd,
            var other => throw new FramesException(
                "CODEC_NOT_AVAILABLE", $"Text may be compressed with gzip or zstd, not {other}."),
        };

        public byte[] LineEnd { get; } =
            Encoding.UTF8.GetBytes(options.Get(TextOptions.LineEnd) ?? (withMark ? "\r\n" : "\n"));

        public string Suffix =>
            _compression switch { TextCompression.Gzip => ".gz", TextCompression.Zstd => ".zst", _ => "" };

        /// <summary>Writes to a stream from <see cref="Wrap"/>, whose encoding may refuse some text.</summary>
        public static void Guard(Action write)
        {
            try
            {
                write();
            }
            catch (EncoderFallbackException cause)
            {
                throw new FramesException(
                    "MALFORMED_CHARACTER_CODING", $"The option encoding cannot hold some text. {cause.Message}", cause);
            }
        }

        public Stream Wrap(Stream file)
        {
            var stream = _compression switch
            {
                TextCompression.Gzip => new GZipStream(file, CompressionLevel.Optimal),
                TextCompression.Zstd => new ZstdSharp.CompressionStream(file, leaveOpen: false),
                _ => file,
            };
            var encoding = Encodings.Strict(_codePage);
            var isUtf8 = _codePage == Encoding.UTF8.CodePage;
            stream.Write(withMark || !isUtf8 ? encoding.Preamble : []);
            return isUtf8 ? stream : Encoding.CreateTranscodingStream(stream, encoding, Encoding.UTF8);
        }
    }
}
