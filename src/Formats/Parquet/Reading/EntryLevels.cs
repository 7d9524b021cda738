using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Frames.Columnar.Kernels;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// The levels of some entries of a leaf, which say where the nodes above it have their slots, nulls and elements. Each
/// question is answered by a bitmap of the entries. Repetitions are null if none can repeat.
/// </summary>
/// <remarks>Levels are read eight at a time, and so into the padding of their allocations.</remarks>
internal readonly unsafe struct EntryLevels(int* definitions, int* repetitions, int count)
{
    public int Count => count;

    public ColumnVector Definitions => new(DataTypes.Integer, PhysicalType.Int32, count, definitions, null);

    public ColumnVector Repetitions => new(DataTypes.Integer, PhysicalType.Int32, count, repetitions, null);

    /// <summary>The entries at which a node starts a value or a null.</summary>
    public ulong* Slots(SchemaNode node, Arena arena) => Where(node.Slots.Definition, node.Slots.Repetition, arena);

    /// <summary>The validity of a node's slots, or null if none is null. The bits past the last are clear.</summary>
    [MethodImpl(Hot.Loop)]
    public ulong* Validity(SchemaNode node, ulong* slots, Arena arena)
    {
        var defined = Where(node.Defined, node.Slots.Repetition, arena);
        var words = Bitmap.Words(count);
        if (new Span<ulong>(slots, words).SequenceEqual(new(defined, words)))
        {
            return null;
        }

        var validity = Bitmap.Allocate(count, set: false, arena);
        for (int word = 0, slot = 0; word < words; word++)
        {
            for (var bits = slots[word]; bits != 0; bits &= bits - 1, slot++)
            {
                validity[slot >> 6] |= ((defined[word] >> BitOperations.TrailingZeroCount(bits)) & 1) << slot;
            }
        }

        return validity;
    }

    /// <summary>Writes the range of each slot of a list, and returns the number of elements.</summary>
    [MethodImpl(Hot.Loop)]
    public int FillLists(SchemaNode node, ulong* slots, Span<ListView> lists, Arena arena)
    {
        var elements = Slots(node.Children[0], arena);
        var (slot, start, before) = (0, 0, 0);
        for (var word = 0; word < Bitmap.Words(count); word++)
        {
            for (var bits = slots[word]; bits != 0; bits &= bits - 1, slot++)
            {
                var offset = before + BitOperations.PopCount(elements[word] & (bits - 1) & ~bits);
                lists[Math.Max(slot - 1, 0)] = new(start, offset - start);
                start = offset;
            }

            before += BitOperations.PopCount(elements[word]);
        }

        if (slot > 0)
        {
            lists[slot - 1] = new(start, before - start);
        }

        return before;
    }

    [MethodImpl(Hot.Loop)]
    private ulong* Where(int leastDefinition, int greatestRepetition, Arena arena)
    {
        var bits = arena.Allocate<ulong>(Bitmap.Words(count));
        var (least, greatest) = (Vector256.Create(leastDefinition), Vector256.Create(greatestRepetition));
        for (var i = 0; i < count; i += 8)
        {
            var matches = Vector256.GreaterThanOrEqual(Vector256.Load(definitions + i), least);
            if (repetitions != null)
            {
                matches &= Vector256.LessThanOrEqual(Vector256.Load(repetitions + i), greatest);
            }

            ((byte*)bits)[i >> 3] = (byte)matches.ExtractMostSignificantBits();
        }

        if (count > 0)
        {
            bits[(count - 1) >> 6] &= ulong.MaxValue >> -count;
        }

        return bits;
    }
}
