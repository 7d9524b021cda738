using System.Collections.Immutable;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;

namespace Frames.Sql.Codecs;

/// <summary>A codec of arrays or maps, with those of the elements, or of the keys and the values.</summary>
internal interface ICollectionCodec
{
    Seq<Codec> Parts { get; }

    /// <summary>
    /// One child's values for all rows of a vector, end to end. It leaves out those that no row covers.
    /// </summary>
    static T[] ReadChild<T>(ColumnVector vector, int child, Codec<T> codec, string column, Arena arena)
    {
        var ranges = Enumerable.Range(0, vector.Length).Where(row => !vector.IsNull(row))
            .Select(row => vector.Get<ListView>(row));
        var rows = Selection.Of([.. ranges.SelectMany(range => Enumerable.Range(range.Offset, range.Length))], arena);
        return rows.Count == 0
            ? []
            : (T[])codec.ReadColumn(vector.Storage.Children[child].Take(rows, arena), column, true, arena);
    }
}

/// <summary>An array, or one of the lists and sets of <see cref="CollectionForms"/>.</summary>
internal sealed class ListCodec<TList, T>(Codec<T> element)
    : Codec<TList>(new ArrayType(element.Type)), ICollectionCodec
    where TList : IEnumerable<T>
{
    private static readonly Func<T[], object> Collect = CollectionForms.OfList<T>(typeof(TList))!;

    public Seq<Codec> Parts => [element];

    public override void Read(ColumnVector vector, Span<TList> values, string column, Arena arena)
    {
        var elements = ICollectionCodec.ReadChild(vector, 0, element, column, arena);
        for (int row = 0, next = 0; row < values.Length; row++)
        {
            if (!vector.IsNull(row))
            {
                var length = vector.Get<ListView>(row).Length;
                values[row] = (TList)Collect(elements[next..(next + length)]);
                next += length;
            }
        }
    }

    public override void Write(VectorBuilder builder, TList value, string column)
    {
        foreach (var item in value is ImmutableArray<T> { IsDefault: true } ? [] : (IEnumerable<T>)value)
        {
            element.Append(builder.Children[0], item, column);
        }

        builder.EndRow();
    }
}

/// <summary>One of the dictionaries of <see cref="CollectionForms"/>.</summary>
internal sealed class MapCodec<TMap, TKey, TValue>(Codec<TKey> keys, Codec<TValue> items)
    : Codec<TMap>(new MapType(keys.Type, items.Type)), ICollectionCodec
    where TMap : IEnumerable<KeyValuePair<TKey, TValue>>
    where TKey : notnull
{
    private static readonly Func<Dictionary<TKey, TValue>, object> Collect =
        CollectionForms.OfMap<TKey, TValue>(typeof(TMap))!;

    public Seq<Codec> Parts => [keys, items];

    public override void Read(ColumnVector vector, Span<TMap> values, string column, Arena arena)
    {
        var allKeys = ICollectionCodec.ReadChild(vector, 0, keys, column, arena);
        var allItems = ICollectionCodec.ReadChild(vector, 1, items, column, arena);
        for (int row = 0, next = 0; row < values.Length; row++)
        {
            if (vector.IsNull(row))
            {
                continue;
            }

            var map = new Dictionary<TKey, TValue>();
            for (var end = next + vector.Get<ListView>(row).Length; next < end; next++)
            {
                map[allKeys[next]] = allItems[next];
            }

            values[row] = (TMap)Collect(map);
        }
    }

    public override void Write(VectorBuilder builder, TMap value, string column)
    {
        foreach (var (key, item) in value)
        {
            keys.Append(builder.Children[0], key, column);
            items.Append(builder.Children[1], item, column);
        }

        builder.EndRow();
    }
}
