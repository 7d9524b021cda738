namespace Frames.Columnar.Types;

/// <summary>What one slot of a flat vector holds.</summary>
internal enum PhysicalType
{
    /// <summary>A byte that is 0 or 1.</summary>
    Boolean,
    Int8,
    Int16,
    Int32,
    Int64,
    Int128,
    Float,
    Double,

    /// <summary>A <see cref="Vectors.StringView"/>.</summary>
    Bytes,

    /// <summary>A <see cref="CalendarInterval"/>.</summary>
    Interval,

    /// <summary>A <see cref="Vectors.ListView"/>: a range of rows in the vector's children.</summary>
    List,

    /// <summary>Nothing: the row's fields are the same row of each child.</summary>
    Struct,
}

internal static class PhysicalTypes
{
    /// <summary>The bytes in one slot.</summary>
    public static int Width(this PhysicalType type) => type switch
    {
        PhysicalType.Struct => 0,
        PhysicalType.Boolean or PhysicalType.Int8 => 1,
        PhysicalType.Int16 => 2,
        PhysicalType.Int32 or PhysicalType.Float => 4,
        PhysicalType.Int64 or PhysicalType.Double or PhysicalType.List => 8,
        _ => 16,
    };

    /// <summary>Whether a slot is a signed integer of at most 64 bits, or a boolean.</summary>
    public static bool IsInteger(this PhysicalType type) => type <= PhysicalType.Int64;

    public static bool IsNested(this PhysicalType type) => type >= PhysicalType.List;
}
