using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core.Shuffle;

namespace Frames.Sql.Execution.Exchanges;

/// <summary>
/// Writes blocks as their buffers lie in memory, with the bytes of long strings after their views. The bytes never
/// outlive the application that wrote them and the streams carry checksums, so the format has no version or checks.
/// </summary>
/// <param name="layouts">The column types of each kind of block.</param>
internal sealed unsafe class BlockCodec(params Seq<DataType>[] layouts) : IBlockCodec<Block>
{
    public long SizeOf(Block block) => block.Bytes;

    public void Write(Block block, Stream stream) => Write(block.Rows, stream, block.Layout);

    /// <summary>Writes a batch of flat vectors.</summary>
    public static void Write(Batch rows, Stream stream, int layout = 0)
    {
        WriteValue(stream, (layout, rows.RowCount));
        foreach (var column in rows.Columns())
        {
            WriteVector(column, stream);
        }
    }

    public Block Read(Stream stream)
    {
        var arena = new Arena();
        try
        {
            var (layout, rowCount) = ReadValue<(int, int)>(stream);
            var rows = new Batch(rowCount, [.. layouts[layout].Select(type => ReadVector(type, stream, arena))]);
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

    private static void WriteVector(ColumnVector vector, Stream stream)
    {
        WriteValue(
            stream,
            new Header(vector.Length, vector.Physical, vector.Validity == null ? 0 : Bitmap.Words(vector.Length)));
        stream.Write(new(vector.Validity, vector.Validity == null ? 0 : 8 * Bitmap.Words(vector.Length)));
        stream.Write(new(vector.Data, checked(vector.Length * vector.Physical.Width())));
        if (vector.Physical == PhysicalType.Bytes)
        {
            WriteLongStrings(vector.Values<StringView>(), stream);
        }

        Array.ForEach(vector.Children, child => WriteVector(child, stream));
    }

    private static ColumnVector ReadVector(DataType type, Stream stream, Arena arena)
    {
        var (length, physical, validityWords) = ReadValue<Header>(stream);
        var validity = validityWords == 0 ? null : (ulong*)ReadBytes(stream, 8L * validityWords, arena);
        var data = ReadBytes(stream, (long)length * physical.Width(), arena);
        if (physical == PhysicalType.Bytes)
        {
            ReadLongStrings(new(data, length), stream, arena);
        }

        return new(
            type,
            physical,
            length,
            data,
            validity,
            [.. type.ChildTypes.Select(child => ReadVector(child, stream, arena))]);
    }

    /// <summary>Strings that a builder copied lie side by side, so most of them go out in a few writes.</summary>
    [MethodImpl(Hot.Loop)]
    private static void WriteLongStrings(Span<StringView> views, Stream stream)
    {
        var (start, length) = (0UL, 0);
        foreach (var view in views)
        {
            if (view.IsInline)
            {
                continue;
            }

            if (view.Tail != start + (uint)length || length > Block.TargetBytes)
            {
                stream.Write(new((byte*)start, length));
                (start, length) = (view.Tail, 0);
            }

            length += view.Length;
        }

        stream.Write(new((byte*)start, length));
    }

    [MethodImpl(Hot.Loop)]
    private static void ReadLongStrings(Span<StringView> views, Stream stream, Arena arena)
    {
        var total = 0L;
        foreach (var view in views)
        {
            total += view.IsInline ? 0 : view.Length;
        }

        var next = ReadBytes(stream, total, arena);
        foreach (ref var view in views)
        {
            if (!view.IsInline)
            {
                view = StringView.Over(next, view.Length);
                next += view.Length;
            }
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
        where T : unmanaged => stream.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    private static T ReadValue<T>(Stream stream)
        where T : unmanaged
    {
        T value = default;
        stream.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    private readonly record struct Header(int Length, PhysicalType Physical, int ValidityWords);
}
