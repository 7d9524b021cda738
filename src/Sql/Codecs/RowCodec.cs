using Frames.Catalyst.Expressions;
using Frames.Columnar.Memory;

namespace Frames.Sql.Codecs;

/// <summary>
/// Moves whole rows: an object's members are the columns, and any other value is the one column <c>value</c>.
/// </summary>
internal static class RowCodec<T>
{
    public static Seq<ColumnRef> NewColumns() => CodecFactory.For<T>() is ObjectCodec<T> objects
        ? [.. objects.Layout.Members.Zip(objects.Members, (member, codec) =>
            new ColumnRef(member.Column, codec.Type, codec.CanBeNull))]
        : [new("value", CodecFactory.For<T>().Type, CodecFactory.For<T>().CanBeNull)];

    /// <summary>
    /// The objects of a batch that has a column for each member or, if it is not flat, one for the whole.
    /// </summary>
    public static T[] Read(Batch batch, bool isFlat)
    {
        using var arena = new Arena();
        var codec = CodecFactory.For<T>();
        return isFlat && codec is ObjectCodec<T> objects
            ? objects.ReadMembers(batch.Columns(), batch.RowCount, "", arena)
            : (T[])codec.ReadColumn(batch[0], "value", allowsNull: true, arena);
    }

    /// <summary>The objects, as a stream of borrowed batches with the columns of <see cref="NewColumns"/>.</summary>
    public static IEnumerable<Batch> Write(IEnumerable<T> items)
    {
        using var arena = new Arena();
        var codec = CodecFactory.For<T>();
        foreach (var chunk in items.Chunk(Batch.TargetRows))
        {
            arena.Reset();
            yield return new Batch(chunk.Length, codec is ObjectCodec<T> objects
                ? WriteMembers(objects, chunk, arena)
                : [codec.WriteColumn(chunk, "value", arena)]);
        }
    }

    private static ColumnVector[] WriteMembers(ObjectCodec<T> codec, T[] items, Arena arena)
    {
        VectorBuilder[] columns =
            [.. codec.Members.Select(member => new VectorBuilder(member.Type, arena, items.Length))];
        foreach (var item in items)
        {
            codec.WriteMembers(
                columns, item ?? throw new FramesException("NOT_NULL_ASSERT_VIOLATION", "A whole row cannot be null."));
        }

        return Array.ConvertAll(columns, column => column.Build());
    }
}
