using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Frames.Core.Serialization;

internal sealed class ArraySerializer<T> : Serializer<T[]>
{
    private readonly Serializer<T> _item = Serializer<T>.Default;
    private readonly bool _isPlain = Serializer<T>.IsPlain;

    public override void Write(ByteWriter writer, T[] value)
    {
        writer.WriteVarint((ulong)value.Length);
        if (_isPlain)
        {
            writer.WriteBytes(BytesOf(value));
            return;
        }

        foreach (var item in value)
        {
            _item.Write(writer, item);
        }
    }

    public override T[] Read(ByteReader reader)
    {
        var items = new T[reader.ReadCount()];
        if (_isPlain)
        {
            reader.ReadBytes(BytesOf(items).Length).CopyTo(BytesOf(items));
            return items;
        }

        for (var i = 0; i < items.Length; i++)
        {
            items[i] = _item.Read(reader);
        }

        return items;
    }

    // Only for items without references, and the length is that of the array's own storage.
    private static Span<byte> BytesOf(T[] items) => MemoryMarshal.CreateSpan(
        ref MemoryMarshal.GetArrayDataReference((Array)items), checked(items.Length * Unsafe.SizeOf<T>()));
}

/// <summary>An array of several dimensions, as its lengths and then its items.</summary>
internal sealed class GridSerializer<T> : Serializer<T>
{
    private readonly IBoxedSerializer _item = (IBoxedSerializer)typeof(Serializer<>)
        .MakeGenericType(typeof(T).GetElementType()!).GetProperty(nameof(Default))!.GetValue(null)!;

    public override void Write(ByteWriter writer, T value)
    {
        var grid = (Array)(object)value!;
        Serializer<int[]>.Default.Write(writer, [.. Enumerable.Range(0, grid.Rank).Select(grid.GetLength)]);
        foreach (var item in grid)
        {
            _item.WriteBoxed(writer, item);
        }
    }

    public override T Read(ByteReader reader)
    {
        var lengths = Serializer<int[]>.Default.Read(reader);
        var grid = Array.CreateInstanceFromArrayType(typeof(T), lengths);
        var position = new int[lengths.Length];
        for (var i = 0; i < grid.Length; i++)
        {
            grid.SetValue(_item.ReadBoxed(reader), position);
            for (var axis = lengths.Length - 1; axis >= 0 && ++position[axis] == lengths[axis]; axis--)
            {
                position[axis] = 0;
            }
        }

        return (T)(object)grid;
    }
}

/// <summary>
/// A list, set or dictionary of the base library, as its comparer and its items. Reading adds them anew.
/// </summary>
internal sealed class CollectionSerializer<T, TItem> : Serializer<T>
    where T : ICollection<TItem>, new()
{
    private readonly Serializer<TItem> _item = Serializer<TItem>.Default;
    private readonly PropertyInfo? _comparer = typeof(T).GetProperty("Comparer");

    // The well-known comparers are written by number. Some hold handles or random seeds, and all are singletons.
    private readonly object?[] _known;

    public CollectionSerializer() => _known =
    [
        _comparer?.GetValue(new T()),
        StringComparer.Ordinal,
        StringComparer.OrdinalIgnoreCase,
        StringComparer.InvariantCulture,
        StringComparer.InvariantCultureIgnoreCase,
    ];

    public override void Write(ByteWriter writer, T value)
    {
        var comparer = _comparer?.GetValue(value);
        var number = Array.IndexOf(_known, comparer);
        writer.Write((sbyte)number);
        if (number < 0)
        {
            Serializer<object?>.Default.Write(writer, comparer);
        }

        writer.WriteVarint((ulong)value.Count);
        foreach (var item in value)
        {
            _item.Write(writer, item);
        }
    }

    public override T Read(ByteReader reader)
    {
        var number = reader.Read<sbyte>();
        var collection = number == 0
            ? new T()
            : (T)typeof(T).GetConstructor([_comparer!.PropertyType])!
                .Invoke([number < 0 ? Serializer<object?>.Default.Read(reader) : _known[number]]);
        for (var remaining = reader.ReadCount(); remaining > 0; remaining--)
        {
            collection.Add(_item.Read(reader));
        }

        return collection;
    }
}
