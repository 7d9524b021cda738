using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Core.Serialization;

namespace Frames.Formats.Parquet.Encodings;

/// <summary>
/// Writes what <see cref="HybridDecoder"/> reads. Only long repeats become runs, since each run costs a branch.
/// </summary>
internal static class HybridEncoder
{
    private const int Group = 8;
    private const int ShortestRun = 64;

    [MethodImpl(Hot.Loop)]
    public static void Write(ReadOnlySpan<int> values, int width, ByteWriter output)
    {
        // A packed run holds whole groups, so a repeat is looked for only at each group's start.
        var packedFrom = 0;
        for (var at = 0; at + ShortestRun <= values.Length;)
        {
            if (values[at] != values[at + ShortestRun - 1]
                || values.Slice(at, ShortestRun).ContainsAnyExcept(values[at]))
            {
                at += Group;
                continue;
            }

            var length = values[at..].IndexOfAnyExcept(values[at]) is >= 0 and var other ? other : values.Length - at;
            WritePacked(values[packedFrom..at], width, output);
            WriteRun(values[at], length, width, output);
            packedFrom = at += length;
        }

        WritePacked(values[packedFrom..], width, output);
    }

    public static void WriteRun(int value, int count, int width, ByteWriter output)
    {
        output.WriteVarint((ulong)count << 1);
        BinaryPrimitives.WriteInt32LittleEndian(output.GetSpan(sizeof(int)), value);
        output.Advance((width + 7) / 8);
    }

    [MethodImpl(Hot.Loop)]
    private static void WritePacked(ReadOnlySpan<int> values, int width, ByteWriter output)
    {
        if (values.IsEmpty)
        {
            return;
        }

        var groups = (values.Length + Group - 1) / Group;
        output.WriteVarint(((ulong)groups << 1) | 1);
        var target = output.GetSpan((groups * width) + sizeof(ulong));
        target[..(groups * width)].Clear();
        var (pending, bits, at) = (0UL, 0, 0);
        foreach (var value in values)
        {
            pending |= (ulong)(uint)value << bits;
            bits += width;
            BinaryPrimitives.WriteUInt64LittleEndian(target[at..], pending);
            (pending, at, bits) = (pending >> (bits & ~7), at + (bits >> 3), bits & 7);
        }

        output.Advance(groups * width);
    }
}
