using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions;

/// <summary>One row of a kernel's arguments, read by position. Only the members that give objects allocate.</summary>
internal readonly struct Row(ColumnVector[] arguments, int index)
{
    public int Count => arguments.Length;

    public int Index => index;

    /// <summary>An argument as one of the <see cref="BoxedValues"/>.</summary>
    public object? this[int argument] => arguments[argument].GetValue(index);

    /// <summary>All the arguments, boxed.</summary>
    public object?[] Values()
    {
        var values = new object?[Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = this[i];
        }

        return values;
    }

    public ColumnVector Vector(int argument) => arguments[argument];

    [MethodImpl(Hot.Inline)]
    public bool IsNull(int argument) => arguments[argument].IsNull(index);

    [MethodImpl(Hot.Inline)]
    public T Get<T>(int argument)
        where T : unmanaged => arguments[argument].Get<T>(index);

    [MethodImpl(Hot.Inline)]
    public bool Bool(int argument) => Get<bool>(argument);

    [MethodImpl(Hot.Inline)]
    public int Int(int argument) => Get<int>(argument);

    /// <summary>An argument that is stored as an integer of up to 64 bits.</summary>
    [MethodImpl(Hot.Inline)]
    public long Long(int argument) => arguments[argument].GetInteger(index);

    /// <summary>A float or a double.</summary>
    [MethodImpl(Hot.Inline)]
    public double Double(int argument) =>
        arguments[argument].Physical == PhysicalType.Float ? Get<float>(argument) : Get<double>(argument);

    [MethodImpl(Hot.Inline)]
    public Int128 Decimal(int argument) => arguments[argument].GetDecimal(index);

    /// <summary>A string or binary value. <see cref="StringView.Over(ReadOnlySpan{byte})"/> takes any part.</summary>
    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<byte> Bytes(int argument) => arguments[argument].Get<StringView>(index).Span;

    public string String(int argument) => Utf8Text.Decode(Bytes(argument));

    /// <summary>The elements of an array, or the fields of a struct.</summary>
    public object?[] Items(int argument) => (object?[])this[argument]!;

    public MapValue Map(int argument) => (MapValue)this[argument]!;
}
