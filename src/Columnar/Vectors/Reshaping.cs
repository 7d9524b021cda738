using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;

namespace Frames.Columnar.Vectors;

/// <summary>
/// Changes which rows a vector has, or how they are stored. Strings and list elements are never copied.
/// </summary>
internal static unsafe class Reshaping
{
    public static ColumnVector Flatten(this ColumnVector vector, Arena arena) => vector.Shape switch
    {
        VectorShape.Flat => vector,
        VectorShape.Constant => vector.Storage.Take(Selection.Repeat(0, vector.Length, arena), arena),
        _ => vector.Storage.Take(vector.Indices, arena),
    };

    /// <summary>The given rows, in the same shape.</summary>
    public static ColumnVector Take(this ColumnVector vector, Selection rows, Arena arena)
    {
        if (!vector.IsFlat)
        {
            return vector.IsConstant
                ? ColumnVector.Constant(vector, rows.Count)
                : ColumnVector.Coded(vector.Storage, vector.Indices.Take(rows, arena));
        }

        var width = vector.Physical.Width();
        var data = arena.Allocate<byte>((long)rows.Count * width);
        Gather.Slots(vector.Data, width, rows, data);
        var children = vector.Physical == PhysicalType.Struct
            ? Array.ConvertAll(vector.Children, field => field.Take(rows, arena))
            : vector.Children;
        return new(
            vector.Type, vector.Physical, rows.Count, data, Gather.Validity(vector.Validity, rows, arena), children);
    }

    /// <summary>The given rows, and null for each row number that is negative.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector TakeOrNull(this ColumnVector vector, Selection rows, Arena arena)
    {
        if (vector.Length == 0)
        {
            return ColumnVector.Nulls(vector.Type, rows.Count, arena);
        }

        if (!rows.Span.ContainsAnyInRange(int.MinValue, -1))
        {
            return vector.Take(rows, arena).Flatten(arena);
        }

        var present = Bitmap.Allocate(rows.Count, set: false, arena);
        var safe = Selection.Allocate(rows.Count, arena);
        for (var i = 0; i < rows.Count; i++)
        {
            present[i >> 6] |= (rows.Rows[i] >= 0 ? 1UL : 0) << i;
            safe.Rows[i] = Math.Max(0, rows.Rows[i]);
        }

        var taken = vector.Take(safe, arena).Flatten(arena);
        return taken.WithValidity(Bitmap.Intersect(taken.Validity, present, rows.Count, arena));
    }

    /// <summary>A range of rows, in the same shape.</summary>
    public static ColumnVector Slice(this ColumnVector vector, int start, int count, Arena arena)
    {
        if (count == vector.Length)
        {
            return vector;
        }

        if (!vector.IsFlat)
        {
            return vector.IsConstant
                ? ColumnVector.Constant(vector, count)
                : ColumnVector.Coded(vector.Storage, vector.Indices.Slice(start, count));
        }

        var children = vector.Physical == PhysicalType.Struct
            ? Array.ConvertAll(vector.Children, field => field.Slice(start, count, arena))
            : vector.Children;
        var data = vector.Data + ((long)start * vector.Physical.Width());
        return new(
            vector.Type, vector.Physical, count, data, Bitmap.Slice(vector.Validity, start, count, arena), children);
    }

    /// <summary>A flat vector, or a constant left as it is: the two shapes that kernels loop over.</summary>
    public static ColumnVector Decode(this ColumnVector vector, Arena arena) =>
        vector.IsConstant ? vector : vector.Flatten(arena);

    /// <summary>A flat or constant vector with 128-bit slots, from one of 64-bit or 128-bit slots.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Widen(this ColumnVector vector, Arena arena)
    {
        vector = vector.Decode(arena);
        if (vector.Physical == PhysicalType.Int128)
        {
            return vector;
        }

        if (vector.IsConstant)
        {
            return ColumnVector.Constant(vector.Storage.Slice(0, 1, arena).Widen(arena), vector.Length);
        }

        var wide = arena.Allocate<Int128>(vector.Length);
        var narrow = (long*)vector.Data;
        for (var row = 0; row < vector.Length; row++)
        {
            wide[row] = narrow[row];
        }

        return new(vector.Type, PhysicalType.Int128, vector.Length, wide, vector.Validity);
    }

    /// <summary>A flat vector of decimals with 64-bit slots if all its values fit, else the vector itself.</summary>
    [MethodImpl(Hot.Loop)]
    public static ColumnVector Narrow(this ColumnVector vector, Arena arena)
    {
        if (vector.Physical != PhysicalType.Int128)
        {
            return vector;
        }

        var narrow = arena.Allocate<long>(vector.Length);
        var wide = (Int128*)vector.Data;
        for (var row = 0; row < vector.Length; row++)
        {
            narrow[row] = (long)wide[row];
            if (narrow[row] != wide[row] && Bitmap.IsValid(vector.Validity, row))
            {
                return vector;
            }
        }

        return new(vector.Type, PhysicalType.Int64, vector.Length, narrow, vector.Validity);
    }

    /// <summary>A field of a struct vector. It is null wherever the struct is.</summary>
    public static ColumnVector Field(this ColumnVector vector, int ordinal, Arena arena)
    {
        var structs = vector.Flatten(arena);
        var field = structs.Children[ordinal];
        return field.WithValidity(Bitmap.Intersect(field.Validity, structs.Validity, structs.Length, arena));
    }
}
