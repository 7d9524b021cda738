using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;

namespace Frames.Columnar.Vectors;

internal enum VectorShape
{
    /// <summary>One slot for each row.</summary>
    Flat,

    /// <summary>Every row is the one row of <see cref="ColumnVector.Dictionary"/>.</summary>
    Constant,

    /// <summary>Each row is a 32-bit index into <see cref="ColumnVector.Dictionary"/>.</summary>
    Dictionary,
}

/// <summary>
/// A column of values. It is a view: an <see cref="Arena"/> or a reader owns the memory and decides how long it lives.
/// Only the code that allocates a vector writes to it, before handing it on.
/// <list type="bullet">
/// <item>Nulls live in flat vectors only. A null row of a dictionary-coded vector points at a null entry.</item>
/// <item>A dictionary and the children of a nested vector are flat. One dictionary object means the same values for
/// as long as it is seen, so work done on it can be kept.</item>
/// <item>The slot under a null holds any number, but always a string or list view that is safe to follow.</item>
/// <item>Decimals of up to 18 digits are 64-bit. Wider ones are 64-bit or 128-bit: see <see cref="Physical"/>.</item>
/// </list>
/// </summary>
internal sealed unsafe class ColumnVector
{
    /// <summary>A flat vector over existing memory, which must be readable for 64 bytes past its end.</summary>
    public ColumnVector(
        DataType type, PhysicalType physical, int length, void* data, ulong* validity, ColumnVector[]? children = null)
    {
        Type = type;
        Physical = physical;
        Length = length;
        Data = (byte*)data;
        Validity = validity;
        Children = children ?? [];
        Debug.Assert(Children.All(child => child.IsFlat), "Children are flat.");
    }

    private ColumnVector(VectorShape shape, ColumnVector dictionary, int* indices, int length)
        : this(dictionary.Type, dictionary.Physical, length, indices, null)
    {
        Debug.Assert(dictionary.IsFlat, "A dictionary is flat.");
        Shape = shape;
        Dictionary = dictionary;
    }

    public DataType Type { get; }

    public PhysicalType Physical { get; }

    public VectorShape Shape { get; }

    public int Length { get; }

    /// <summary>The slots of a flat vector, or the indices of a dictionary-coded one.</summary>
    public byte* Data { get; }

    /// <summary>A flat vector's <see cref="Bitmap"/> of rows that are not null.</summary>
    public ulong* Validity { get; private set; }

    /// <summary>A flat vector's elements (array), keys and values (map), or fields (struct).</summary>
    public ColumnVector[] Children { get; }

    public ColumnVector? Dictionary { get; }

    public bool IsFlat => Shape == VectorShape.Flat;

    public bool IsConstant => Shape == VectorShape.Constant;

    /// <summary>The flat vector that holds this vector's values: its dictionary, or itself.</summary>
    public ColumnVector Storage => Dictionary ?? this;

    public bool MayHaveNulls => Storage.Validity != null;

    public Selection Indices => new((int*)Data, Length);

    /// <summary>A flat vector with no nulls, for the caller to fill. String and list slots start empty.</summary>
    public static ColumnVector Allocate(DataType type, int length, Arena arena, params ColumnVector[] children) =>
        Allocate(type, type.Physical, length, arena, children);

    public static ColumnVector Allocate(
        DataType type, PhysicalType physical, int length, Arena arena, params ColumnVector[] children)
    {
        var bytes = (long)length * physical.Width();
        var data = arena.Allocate<byte>(bytes);
        if (physical is PhysicalType.Bytes or PhysicalType.List)
        {
            NativeMemory.Clear(data, (nuint)bytes);
        }

        return new(type, physical, length, data, null, children);
    }

    /// <summary>Repeats the first row of a vector.</summary>
    public static ColumnVector Constant(ColumnVector value, int length)
    {
        Debug.Assert(value.Shape != VectorShape.Dictionary, "The first row is the storage's first row.");
        return new(VectorShape.Constant, value.Storage, null, length);
    }

    public static ColumnVector Nulls(DataType type, int length, Arena arena) =>
        Constant(BoxedValues.ToVector(type, [null], arena), length);

    /// <summary>Numbers that count from a first one in steps.</summary>
    [MethodImpl(Kernels.Hot.Loop)]
    public static ColumnVector Counting(long next, long step, int count, Arena arena)
    {
        var values = Allocate(DataTypes.Long, count, arena);
        foreach (ref var value in values.Values<long>())
        {
            (value, next) = (next, next + step);
        }

        return values;
    }

    /// <summary>The given rows of a flat vector, without copying them.</summary>
    public static ColumnVector Coded(ColumnVector dictionary, Selection indices) =>
        new(VectorShape.Dictionary, dictionary, indices.Rows, indices.Count);

    /// <summary>The slots of a flat vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Values<T>()
        where T : unmanaged
    {
        Debug.Assert(IsFlat && sizeof(T) == Physical.Width(), "The slots are values of this type.");
        return new(Data, Length);
    }

    /// <summary>The row of <see cref="Storage"/> that holds a row's value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StorageRow(int row) => Shape == VectorShape.Flat ? row : IsConstant ? 0 : ((int*)Data)[row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsNull(int row) => MayHaveNulls && !Bitmap.Get(Storage.Validity, StorageRow(row));

    /// <summary>One row's slot, whatever the vector's shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly T Get<T>(int row)
        where T : unmanaged => ref Dictionary is { } entries
            ? ref entries.Values<T>()[IsConstant ? 0 : ((int*)Data)[row]]
            : ref Values<T>()[row];

    /// <summary>One row's value, if it is stored as an integer of up to 64 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long GetInteger(int row) => Physical == PhysicalType.Int64 ? Get<long>(row)
        : Physical == PhysicalType.Int32 ? Get<int>(row)
        : GetSmallInteger(row);

    /// <summary>One row's unscaled decimal, whichever width the vector has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Int128 GetDecimal(int row) => Physical == PhysicalType.Int64 ? Get<long>(row) : Get<Int128>(row);

    /// <summary>Marks a row of a vector that the caller has just allocated.</summary>
    public void SetNull(int row, Arena arena)
    {
        if (Validity == null)
        {
            Validity = Bitmap.Allocate(Length, set: true, arena);
        }

        Bitmap.Clear(Validity, row);
    }

    /// <summary>The same slots with other nulls. The vector must be flat.</summary>
    public ColumnVector WithValidity(ulong* validity) => new(Type, Physical, Length, Data, validity, Children);

    /// <summary>The same slots, read as another type that is stored alike.</summary>
    public ColumnVector WithType(DataType type) => type == Type ? this
        : IsFlat ? new(type, Physical, Length, Data, Validity, RetypeChildren(type))
        : new(Shape, Dictionary!.WithType(type), (int*)Data, Length);

    private long GetSmallInteger(int row) => Physical == PhysicalType.Int16 ? Get<short>(row) : Get<sbyte>(row);

    private ColumnVector[] RetypeChildren(DataType type) =>
        [.. Children.Select((child, i) => child.WithType(type.ChildTypes[i]))];
}
