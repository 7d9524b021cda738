using System.Buffers.Binary;
using System.Text;
using Frames.Core.Serialization;

namespace Frames.Core.Files;

/// <summary>One of Hadoop's Writable classes, and the .NET type that stands for it.</summary>
internal sealed record Writable<T>(string Name, Func<ReadOnlySpan<byte>, T> Read, Action<ByteWriter, T> Write)
{
    public string ClassName => "org.apache.hadoop.io." + Name;
}

/// <summary>The Writable types that sequence files may hold, and Hadoop's variable-length integers.</summary>
internal static class Writables
{
    // Of two entries for one .NET type, the first is the one that is written.
    private static readonly object[] _all =
    [
        new Writable<string>("Text", bytes => Encoding.UTF8.GetString(bytes[VarintSize(bytes[0])..]), WriteText),
        new Writable<int>("IntWritable", BinaryPrimitives.ReadInt32BigEndian, WriteInt),
        new Writable<long>("LongWritable", BinaryPrimitives.ReadInt64BigEndian, WriteLong),
        new Writable<int>("VIntWritable", bytes => (int)DecodeVarint(bytes), (w, value) => WriteVarint(w, value)),
        new Writable<long>("VLongWritable", DecodeVarint, WriteVarint),
        new Writable<short>(
            "ShortWritable", BinaryPrimitives.ReadInt16BigEndian, (w, v) =>
                w.Write(BinaryPrimitives.ReverseEndianness(v))),
        new Writable<sbyte>("ByteWritable", bytes => (sbyte)bytes[0], (w, value) => w.Write(value)),
        new Writable<bool>("BooleanWritable", bytes => bytes[0] != 0, (w, value) => w.Write(value)),
        new Writable<float>(
            "FloatWritable", BinaryPrimitives.ReadSingleBigEndian, (w, v) =>
                WriteInt(w, BitConverter.SingleToInt32Bits(v))),
        new Writable<double>(
            "DoubleWritable", BinaryPrimitives.ReadDoubleBigEndian, (w, v) =>
                WriteLong(w, BitConverter.DoubleToInt64Bits(v))),
        new Writable<byte[]>("BytesWritable", bytes => bytes[sizeof(int)..].ToArray(), WriteBytes),
        new Writable<ValueTuple>("NullWritable", _ => default, (_, _) => { }),
    ];

    public static Writable<T> For<T>() => _all.OfType<Writable<T>>().FirstOrDefault() ?? throw new FramesException(
        "UNSUPPORTED_WRITABLE",
        $"A sequence file cannot hold a {typeof(T).Name}. Its keys and values may be string, int, long, short, sbyte, "
        + "bool, float, double, byte[], or ValueTuple for NullWritable.");

    public static Writable<T> For<T>(string className) =>
        _all.OfType<Writable<T>>().FirstOrDefault(writable => writable.ClassName == className)
        ?? throw new InvalidDataException($"It holds {className}, which cannot be read as {typeof(T).Name}.");

    public static void WriteInt(ByteWriter writer, int value) =>
        writer.Write(BinaryPrimitives.ReverseEndianness(value));

    public static int ReadInt(ByteReader reader) => BinaryPrimitives.ReverseEndianness(reader.Read<int>());

    public static void WriteText(ByteWriter writer, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        WriteVarint(writer, bytes.Length);
        writer.WriteBytes(bytes);
    }

    public static string ReadText(ByteReader reader) => Encoding.UTF8.GetString(reader.ReadBytes(ReadLength(reader)));

    public static int ReadLength(ByteReader reader)
    {
        var first = reader.Read<byte>();
        return (int)Math.Clamp(DecodeVarint([first, .. reader.ReadBytes(VarintSize(first) - 1)]), -1, int.MaxValue);
    }

    // A value from -112 to 127 is its own byte. Otherwise the first byte gives the sign and the count of big-endian
    // bytes, and a negative value is stored as its complement.
    private static int VarintSize(byte first) => (sbyte)first switch
    {
        >= -112 => 1,
        >= -120 and var marker => -111 - marker,
        var marker => -119 - marker,
    };

    private static long DecodeVarint(ReadOnlySpan<byte> bytes)
    {
        long magnitude = 0;
        foreach (var next in bytes[1..VarintSize(bytes[0])])
        {
            magnitude = magnitude << 8 | next;
        }

        return (sbyte)bytes[0] switch { >= -112 and var small => small, >= -120 => magnitude, _ => ~magnitude };
    }

    private static void WriteVarint(ByteWriter writer, long value)
    {
        if (value is >= -112 and <= 127)
        {
            writer.Write((sbyte)value);
            return;
        }

        var magnitude = value < 0 ? ~value : value;
        var count = sizeof(long) - (int)long.LeadingZeroCount(magnitude) / 8;
        writer.Write((sbyte)((value < 0 ? -120 : -112) - count));
        while (count-- > 0)
        {
            writer.Write((byte)(magnitude >> (8 * count)));
        }
    }

    private static void WriteLong(ByteWriter writer, long value) =>
        writer.Write(BinaryPrimitives.ReverseEndianness(value));

    private static void WriteBytes(ByteWriter writer, byte[] bytes)
    {
        WriteInt(writer, bytes.Length);
        writer.WriteBytes(bytes);
    }
}
