using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Memory;

namespace Frames.Sql.Codecs;

/// <summary>A codec that stores its values as another does.</summary>
internal interface IWrapperCodec
{
    Codec Inner { get; }
}

internal sealed class NullableCodec<T>(Codec<T> inner) : Codec<T?>(inner.Type), IWrapperCodec
    where T : struct
{
    public Codec Inner => inner;

    public override void Read(ColumnVector vector, Span<T?> values, string column, Arena arena)
    {
        var present = new T[values.Length];
        inner.Read(vector, present, column, arena);
        for (var row = 0; row < values.Length; row++)
        {
            values[row] = vector.IsNull(row) ? null : present[row];
        }
    }

    public override void Write(VectorBuilder builder, T? value, string column) =>
        inner.Write(builder, value!.Value, column);
}

/// <summary>Stores an enum as its number, so that it compares and sorts as in C#.</summary>
internal sealed class EnumCodec<TEnum, TNumber>(Codec<TNumber> inner) : Codec<TEnum>(inner.Type)
    where TEnum : struct, Enum
    where TNumber : struct
{
    public override void Read(ColumnVector vector, Span<TEnum> values, string column, Arena arena) =>
        inner.Read(vector, MemoryMarshal.Cast<TEnum, TNumber>(values), column, arena);

    public override void Write(VectorBuilder builder, TEnum value, string column) =>
        inner.Write(builder, Unsafe.BitCast<TEnum, TNumber>(value), column);
}

/// <summary>One group of a GroupBy, with its items gathered.</summary>
internal sealed record Group<TKey, T>(TKey Key, List<T> Items) : IGrouping<TKey, T>
{
    public IEnumerator<T> GetEnumerator() => Items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

internal sealed class GroupCodec<TKey, T>(Codec<Group<TKey, T>> inner)
    : Codec<IGrouping<TKey, T>>(inner.Type), IWrapperCodec
{
    public Codec Inner => inner;

    public override void Read(ColumnVector vector, Span<IGrouping<TKey, T>> values, string column, Arena arena)
    {
        var groups = new Group<TKey, T>[values.Length];
        inner.Read(vector, groups, column, arena);
        for (var row = 0; row < values.Length; row++)
        {
            values[row] = groups[row];
        }
    }

    public override void Write(VectorBuilder builder, IGrouping<TKey, T> value, string column) =>
        inner.Write(builder, new(value.Key, [.. value]), column);
}
