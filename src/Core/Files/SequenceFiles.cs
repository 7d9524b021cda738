using System.IO.Compression;
using Frames.Core.Serialization;

namespace Frames.Core.Files;

/// <summary>
/// Hadoop's SequenceFile, version 6. It reads plain, record-compressed and block-compressed files with the zlib and
/// gzip codecs, and writes plain ones. A split owns the records after each sync marker that starts within it.
/// </summary>
internal static class SequenceFiles
{
    private const int SyncEscape = -1;
    private const int SyncLength = 16;
    private const int SyncInterval = 100 * 1024;

    private static ReadOnlySpan<byte> Magic => "SEQ\x06"u8;

    public static void Write<TKey, TValue>(IEnumerable<(TKey, TValue)> pairs, Stream stream)
    {
        var (keys, values) = (Writables.For<TKey>(), Writables.For<TValue>());
        var sync = Guid.NewGuid().ToByteArray();
        var (output, record) = (new ByteWriter(), new ByteWriter());
        output.WriteBytes(Magic);
        Writables.WriteText(output, keys.ClassName);
        Writables.WriteText(output, values.ClassName);
        output.WriteBytes([0, 0]);
        Writables.WriteInt(output, 0);
        output.WriteBytes(sync);
        foreach (var (key, value) in pairs)
        {
            if (output.Length >= SyncInterval)
            {
                output.DrainTo(stream);
                Writables.WriteInt(output, SyncEscape);
                output.WriteBytes(sync);
            }

            record.Clear();
            keys.Write(record, key ?? throw NullError());
            var keyLength = record.Length;
            values.Write(record, value ?? throw NullError());
            Writables.WriteInt(output, record.Length);
            Writables.WriteInt(output, keyLength);
            output.WriteBytes(record.Written);
        }

        output.DrainTo(stream);
    }

    public static IEnumerable<(TKey, TValue)> Read<TKey, TValue>(FileSplit split, TaskContext task)
    {
        var header = ReadHeader(split.File);
        var (keys, values) = (Writables.For<TKey>(header.KeyClass), Writables.For<TValue>(header.ValueClass));
        var start = split.Start == 0 ? header.Length : FindSync(split, header);
        using var reader = task.Own(new ByteReader(split.File.OpenStream(start)));
        while (!reader.IsAtEnd)
        {
            task.CancellationToken.ThrowIfCancellationRequested();
            var position = start + reader.Position;
            var length = Writables.ReadInt(reader);
            if (length != SyncEscape)
            {
                var key = reader.ReadBytes(Writables.ReadInt(reader)).ToArray();
                yield return (Decode(keys, key), Decode(values, header.Inflate(reader.ReadBytes(length - key.Length))));
                continue;
            }

            if (position >= split.End)
            {
                yield break;
            }

            if (!reader.ReadBytes(SyncLength).SequenceEqual(header.Sync))
            {
                throw new InvalidDataException($"The sync marker at byte {position} is damaged.");
            }

            if (header.InBlocks && !reader.IsAtEnd)
            {
                var count = Writables.ReadLength(reader);
                foreach (var pair in ReadColumn(reader, header, keys, count)
                    .Zip(ReadColumn(reader, header, values, count)))
                {
                    yield return pair;
                }
            }
        }
    }

    private static FramesException NullError() => new("UNSUPPORTED_WRITABLE", "A sequence file cannot hold null.");

    private static T Decode<T>(Writable<T> writable, ReadOnlySpan<byte> bytes)
    {
        try
        {
            return writable.Read(bytes);
        }
        catch (Exception cause) when (cause is ArgumentOutOfRangeException or IndexOutOfRangeException)
        {
            throw new InvalidDataException($"A record is too short for its {writable.Name}.", cause);
        }
    }

    // A block holds its keys and then its values, each as one buffer of lengths and one of bytes.
    private static List<T> ReadColumn<T>(ByteReader reader, Header header, Writable<T> writable, int count)
    {
        using var lengths =
            new ByteReader(new MemoryStream(header.Inflate(reader.ReadBytes(Writables.ReadLength(reader)))));
        using var bytes =
            new ByteReader(new MemoryStream(header.Inflate(reader.ReadBytes(Writables.ReadLength(reader)))));
        List<T> column = [];
        while (column.Count < count)
        {
            column.Add(Decode(writable, bytes.ReadBytes(Writables.ReadLength(lengths))));
        }

        return column;
    }

    private static Header ReadHeader(FileEntry file)
    {
        using var reader = new ByteReader(file.OpenStream());
        if (file.Length < Magic.Length || !reader.ReadBytes(Magic.Length).SequenceEqual(Magic))
        {
            throw new InvalidDataException("It is not a sequence file of version 6.");
        }

        var (keyClass, valueClass) = (Writables.ReadText(reader), Writables.ReadText(reader));
        var (compressed, inBlocks) = (reader.Read<byte>() != 0, reader.Read<byte>() != 0);
        var codec = compressed ? Writables.ReadText(reader).Split('.')[^1] : null;
        for (var texts = 2L * Writables.ReadInt(reader); texts > 0; texts--)
        {
            Writables.ReadText(reader);
        }

        return new Header(
            keyClass, valueClass, codec, inBlocks, reader.ReadBytes(SyncLength).ToArray(), reader.Position);
    }

    private static long FindSync(FileSplit split, Header header)
    {
        byte[] marker = [0xFF, 0xFF, 0xFF, 0xFF, .. header.Sync];
        var window = new byte[SyncInterval];
        using var file = split.File.Open();
        for (var offset =
            Math.Max(split.Start, header.Length); offset < split.End; offset += window.Length - marker.Length)
        {
            var bytes = window.AsSpan(0, (int)Math.Min(window.Length, split.File.Length - offset));
            file.ReadExactly(bytes, offset);
            if (bytes.IndexOf(marker) is >= 0 and var found)
            {
                return offset + found;
            }
        }

        return split.File.Length;
    }

    private sealed record Header(
        string KeyClass, string ValueClass, string? Codec, bool InBlocks, byte[] Sync, long Length)
    {
        public byte[] Inflate(ReadOnlySpan<byte> bytes)
        {
            if (Codec is null)
            {
                return bytes.ToArray();
            }

            var packed = new MemoryStream(bytes.ToArray());
            using Stream stream = Codec switch
            {
                "DefaultCodec" or "DeflateCodec" => new ZLibStream(packed, CompressionMode.Decompress),
                "GzipCodec" => new GZipStream(packed, CompressionMode.Decompress),
                _ => throw new InvalidDataException($"It is compressed with {Codec}. Frames reads zlib and gzip."),
            };
            var plain = new MemoryStream();
            stream.CopyTo(plain);
            return plain.ToArray();
        }
    }
}
