using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>Builds and limits vectors of arrays and maps.</summary>
internal static unsafe class Lists
{
    /// <summary>The most elements in an array that a function makes.</summary>
    public const int MaxLength = 1 << 24;

    /// <summary>
    /// The slots and nulls of a flat nested vector, over other children. Those are as long as its own, so the slots
    /// stay in bounds.
    /// </summary>
    public static ColumnVector WithChildren(ColumnVector flat, DataType type, params ColumnVector[] children) =>
        new(type, type.Physical, flat.Length, flat.Data, flat.Validity, children);

    public static int CheckLength(Int128 length) =>
        length <= MaxLength ? (int)Int128.Max(length, 0) : throw new FramesException(
            "COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER",
            $"The array would have {length} elements; the limit is {MaxLength}.");
}
