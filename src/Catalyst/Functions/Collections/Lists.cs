using Frames.Columnar.Nested;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>Builds and limits vectors of arrays and maps.</summary>
internal static unsafe class Lists
{
    /// <summary>
    /// The slots and nulls of a flat nested vector, over other children. Those are as long as its own, so the slots
    /// stay in bounds.
    /// </summary>
    public static ColumnVector WithChildren(ColumnVector flat, DataType type, params ColumnVector[] children) =>
        new(type, type.Physical, flat.Length, flat.Data, flat.Validity, children);

    public static int CheckLength(Int128 length) =>
        length <= ListShapes.MaxLength ? (int)Int128.Max(length, 0) : throw ListShapes.TooLong(length);
}
