using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>Checks rows of a key column against the stored keys that a hash table proposes for them.</summary>
internal static unsafe class KeyEquality
{
    /// <summary>A flat vector in which equal floating-point values have equal bits: one NaN, and no -0.0.</summary>
    public static ColumnVector Canonical(ColumnVector key, Arena arena)
    {
        var call = new KernelCall([key], key.Length, key.Type, arena);
        return (key.Physical switch
        {
            PhysicalType.Double => call.Map<double, double, Canonicalize<double>>(default),
            PhysicalType.Float => call.Map<float, float, Canonicalize<float>>(default),
            _ => key,
        }).Flatten(arena);
    }

    /// <summary>
    /// Sets the mark of each selected row whose value is not the stored one at the row's id. Both vectors are flat,
    /// with an id for each key and a mark for each selected row.
    /// </summary>
    public static void MarkDifferent(ColumnVector keys, Selection rows, ColumnVector stored, int* ids, bool* marks)
    {
        switch (keys.Physical != stored.Physical ? PhysicalType.Struct : keys.Physical)
        {
            case PhysicalType.Boolean or PhysicalType.Int8:
                Mark<byte>(keys, rows, stored, ids, marks);
                break;
            case PhysicalType.Int16:
                Mark<short>(keys, rows, stored, ids, marks);
                break;
            case PhysicalType.Int32 or PhysicalType.Float:
                Mark<int>(keys, rows, stored, ids, marks);
                break;
            case PhysicalType.Int64 or PhysicalType.Double:
                Mark<long>(keys, rows, stored, ids, marks);
                break;
            case PhysicalType.Bytes:
                Mark<StringView>(keys, rows, stored, ids, marks);
                break;
            default:
                for (var i = 0; i < rows.Count; i++)
                {
                    marks[i] |= Ordering.Compare(keys, rows.Rows[i], stored, ids[rows.Rows[i]]) != 0;
                }

                break;
        }
    }

    [MethodImpl(Hot.Loop)]
    private static void Mark<T>(ColumnVector keys, Selection rows, ColumnVector stored, int* ids, bool* marks)
        where T : unmanaged, IEquatable<T>
    {
        var values = (T*)keys.Data;
        var storedValues = (T*)stored.Data;
        if (keys.Validity == null && stored.Validity == null)
        {
            for (var i = 0; i < rows.Count; i++)
            {
                var row = rows.Rows[i];
                marks[i] |= !values[row].Equals(storedValues[ids[row]]);
            }

            return;
        }

        for (var i = 0; i < rows.Count; i++)
        {
            var row = rows.Rows[i];
            var isValid = Bitmap.IsValid(keys.Validity, row);
            marks[i] |= isValid != Bitmap.IsValid(stored.Validity, ids[row])
                || (isValid && !values[row].Equals(storedValues[ids[row]]));
        }
    }

    private readonly struct Canonicalize<T> : IOperation<T, T>
        where T : IFloatingPointIeee754<T>
    {
        public bool Apply(in T value, out T result)
        {
            result = T.IsNaN(value) ? T.NaN : value + T.Zero;
            return true;
        }
    }
}
