using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Nested;

/// <summary>
/// The rows of a flat vector, ready to be compared one at a time in SQL's order. Numbers become 64-bit words that order
/// as they do, so that one loop serves all types. Only rows that are not null may be compared.
/// </summary>
/// <remarks>Callers pass only rows of the vector, and there is a word for each.</remarks>
internal readonly unsafe struct SlotKeys
{
    private readonly StringView* _texts;

    public SlotKeys(ColumnVector flat, Arena arena, bool keepsSignOfZero = false)
    {
        var zero = keepsSignOfZero ? -0.0 : 0.0;
        Vector = flat;
        Validity = flat.Validity;
        _texts = flat.Physical == PhysicalType.Bytes ? (StringView*)flat.Data : null;
        Words = !HasWords(flat.Type) ? null
            : flat.Physical == PhysicalType.Double ? OfFloats((double*)flat.Data, flat.Length, zero, arena)
            : flat.Physical == PhysicalType.Float ? OfFloats((float*)flat.Data, flat.Length, zero, arena)
            : Integers.AsInt64(flat, arena);
    }

    public ColumnVector Vector { get; }

    public ulong* Validity { get; }

    /// <summary>A word for each row, if the type <see cref="HasWords"/>.</summary>
    public long* Words { get; }

    public static bool HasWords(DataType type) =>
        type.Physical.IsInteger() || type.Physical is PhysicalType.Float or PhysicalType.Double;

    /// <summary>The number that a word of a float or a double stands for.</summary>
    public static double ToDouble(long word) => BitConverter.Int64BitsToDouble(Flip(word));

    [MethodImpl(Hot.Inline)]
    public bool IsValid(int row) => Bitmap.IsValid(Validity, row);

    [MethodImpl(Hot.Inline)]
    public bool AreEqual(int row, in SlotKeys other, int otherRow) =>
        Words != null ? Words[row] == other.Words[otherRow]
        : _texts != null ? _texts[row].Equals(other._texts[otherRow])
        : Ordering.Compare(Vector, row, other.Vector, otherRow) == 0;

    [MethodImpl(Hot.Inline)]
    public bool IsLess(int row, in SlotKeys other, int otherRow) =>
        Words != null ? Words[row] < other.Words[otherRow]
        : _texts != null ? _texts[row].CompareTo(other._texts[otherRow]) < 0
        : Ordering.Compare(Vector, row, other.Vector, otherRow) < 0;

    [MethodImpl(Hot.Inline)]
    private static long Flip(long bits) => bits ^ ((bits >> 63) >>> 1);

    [MethodImpl(Hot.Loop)]
    private static long* OfFloats<T>(T* values, int count, double zero, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const long NaN = 0x7FF8_0000_0000_0000;
        var words = arena.Allocate<long>(count);
        for (var row = 0; row < count; row++)
        {
            var value = double.CreateTruncating(values[row]) + zero;
            words[row] = double.IsNaN(value) ? NaN : Flip(BitConverter.DoubleToInt64Bits(value));
        }

        return words;
    }
}
