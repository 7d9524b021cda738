using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Core.Shuffle;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>
/// Writes blocks column by column: integers in as few bytes as their range needs, strings as their lengths and then
/// their bytes, and the rest as it lies in memory. The bytes never outlive the application that wrote them and the
/// streams carry checksums, so the format has no version or checks.
/// </summary>
/// <param name="layouts">The column types of each kind of block.</param>
internal sealed unsafe class BlockCodec(params Seq<DataType>[] layouts) : IBlockCodec<Block>
{
    public long SizeOf(Block block) => block.Bytes;

    public int RowsIn(Block block) => block.Rows.RowCount;

    public void Write(Block block, Stream stream) => Write(block.Rows, stream, block.Layout);

    /// <summary>Writes a batch of flat vectors.</summary>
    public static void Write(Batch rows, Stream stream, int layout = 0)
    {
        using var scratch = new Arena(Arena.LargestShared);
        WriteValue(stream, new BlockHeader(layout, rows.RowCount));
        foreach (var column in rows.Columns())
        {
            WriteVector(column, stream, scratch);
        }
    }

    /// <summary>The bytes of any batch.</summary>
    public byte[] ToBytes(Batch rows)
    {
        using var copy = BatchBuilder.CopyOf(rows, layouts[0]);
        using var bytes = new MemoryStream();
        Write(copy.Build(), bytes);
        return bytes.ToArray();
    }

    /// <summary>What <see cref="ToBytes"/> gave, as a stream of borrowed batches.</summary>
    public IEnumerable<Batch> FromBytes(IEnumerable<byte[]> blocks) =>
        blocks.SelectMany(bytes => ReadAll(() => new MemoryStream(bytes), 1));

    public Block Read(Stream stream)
    {
        using var scratch = new Arena(Arena.LargestShared);
        var arena = new Arena();
        try
        {
            var (layout, rowCount) = ReadValue<BlockHeader>(stream);
            var rows =
                new Batch(rowCount, [.. layouts[layout].Select(type => ReadVector(type, stream, arena, scratch))]);
            return new(rows, arena) { Layout = layout };
        }
        catch
        {
            arena.Dispose();
            throw;
        }
    }

    /// <summary>Reads a number of blocks as a stream of borrowed batches, and then closes the stream.</summary>
    public IEnumerable<Batch> ReadAll(Func<Stream> open, int blocks)
    {
        using var stream = open();
        for (var i = 0; i < blocks; i++)
        {
            using var block = Read(stream);
            yield return block.Rows;
        }
    }

    private static bool IsPacked(PhysicalType physical) => physical is PhysicalType.Int32 or PhysicalType.Int64;

    private static void WriteVector(ColumnVector vector, Stream stream, Arena scratch)
    {
        scratch.Reset();
        var validityWords = vector.Validity == null ? 0 : Bitmap.Words(vector.Length);
        WriteValue(stream, new VectorHeader(vector.Length, vector.Physical, validityWords));
        WriteBytes(stream, (byte*)vector.Validity, 8L * validityWords);
        if (vector.Physical == PhysicalType.Bytes)
        {
            WriteStrings(vector.Values<StringView>(), stream, scratch);
        }
        else if (IsPacked(vector.Physical))
        {
            WriteIntegers(Integers.AsInt64(vector, scratch), vector.Length, stream, scratch);
        }
        else
        {
            WriteBytes(stream, vector.Data, (long)vector.Length * vector.Physical.Width());
        }

        Array.ForEach(vector.Children, child => WriteVector(child, stream, scratch));
    }

    private static ColumnVector ReadVector(DataType type, Stream stream, Arena arena, Arena scratch)
    {
        scratch.Reset();
        var (length, physical, validityWords) = ReadValue<VectorHeader>(stream);
        var validity = validityWords == 0 ? null : (ulong*)ReadBytes(stream, 8L * validityWords, arena);
        var slots = physical switch
        {
            PhysicalType.Bytes => ReadStrings(stream, length, arena, scratch),
            PhysicalType.Int64 => ReadIntegers(stream, length, arena, scratch),
            PhysicalType.Int32 =>
                Integers.Narrow(ReadIntegers(stream, length, scratch, scratch), length, physical, arena),
            _ => ReadBytes(stream, (long)length * physical.Width(), arena),
        };
        ColumnVector[] children = [.. type.ChildTypes.Select(child => ReadVector(child, stream, arena, scratch))];
        return new(type, physical, length, slots, validity, children);
    }

    private static void WriteIntegers(long* values, int count, Stream stream, Arena scratch)
    {
        var stored = Integers.MagnitudeBits(values, count) switch
        {
            < 8 => PhysicalType.Int8,
            < 16 => PhysicalType.Int16,
            < 32 => PhysicalType.Int32,
            _ => PhysicalType.Int64,
        };
        stream.WriteByte((byte)stored);
        WriteBytes(stream, (byte*)Integers.Narrow(values, count, stored, scratch), (long)count * stored.Width());
    }

    private static long* ReadIntegers(Stream stream, int count, Arena arena, Arena scratch)
    {
        var stored = (PhysicalType)ReadValue<byte>(stream);
        var slots = ReadBytes(stream, (long)count * stored.Width(), stored == PhysicalType.Int64 ? arena : scratch);
        return Integers.AsInt64(new(DataTypes.Long, stored, count, slots, null), arena);
    }

    [MethodImpl(Hot.Loop)]
    private static void WriteStrings(Span<StringView> views, Stream stream, Arena scratch)
    {
        var lengths = scratch.Allocate<long>(views.Length);
        var total = 0L;
        for (var i = 0; i < views.Length; i++)
        {
            total += lengths[i] = views[i].Length;
        }

        var bytes = scratch.Allocate<byte>(total);
        var next = bytes;
        foreach (ref readonly var view in views)
        {
            view.Span.CopyTo(new(next, view.Length));
            next += view.Length;
        }

        WriteIntegers(lengths, views.Length, stream, scratch);
        WriteValue(stream, total);
        WriteBytes(stream, bytes, total);
    }

    [MethodImpl(Hot.Loop)]
    private static void* ReadStrings(Stream stream, int count, Arena arena, Arena scratch)
    {
        var lengths = ReadIntegers(stream, count, scratch, scratch);
        var next = ReadBytes(stream, ReadValue<long>(stream), arena);
        var views = arena.Allocate<StringView>(count);
        for (var i = 0; i < count; next += lengths[i++])
        {
            views[i] = StringView.Over(next, (int)lengths[i]);
        }

        return views;
    }

    private static void WriteBytes(Stream stream, byte* bytes, long length)
    {
        for (var done = 0L; done < length; done += int.MaxValue)
        {
            stream.Write(new(bytes + done, (int)Math.Min(int.MaxValue, length - done)));
        }
    }

    private static byte* ReadBytes(Stream stream, long length, Arena arena)
    {
        var bytes = arena.Allocate<byte>(length);
        for (var done = 0L; done < length; done += int.MaxValue)
        {
            stream.ReadExactly(new(bytes + done, (int)Math.Min(int.MaxValue, length - done)));
        }

        return bytes;
    }

    private static void WriteValue<T>(Stream stream, T value)
        where T : unmanaged => WriteBytes(stream, (byte*)&value, sizeof(T));

    private static T ReadValue<T>(Stream stream)
        where T : unmanaged
    {
        T value = default;
        stream.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    private readonly record struct BlockHeader(int Layout, int RowCount);

    private readonly record struct VectorHeader(int Length, PhysicalType Physical, int ValidityWords);
}
