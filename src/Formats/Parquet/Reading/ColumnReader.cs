using Frames.Formats.Files;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// Reads one column of a row group as the type that the table gives it. A nested column is put together from its
/// leaves: each node finds its slots, its nulls and its list lengths in the levels of the first leaf below it. Struct
/// fields match by name, and one that the file lacks is null.
/// </summary>
internal sealed class ColumnReader : IDisposable
{
    private readonly List<LeafReader> _leaves = [];
    private readonly Func<SchemaNode, DataType, LeafReader> _open;
    private readonly Part _root;
    private long _position;

    public ColumnReader(SchemaNode node, DataType type, Func<SchemaNode, DataType, LeafReader> open)
    {
        _open = open;
        _root = Plan(node, type);
    }

    public long Bytes => _leaves.Sum(leaf => leaf.Bytes);

    /// <summary>Reads rows that start at or after the end of those last read.</summary>
    public unsafe ColumnVector Read(long start, int rows, Arena arena)
    {
        foreach (var leaf in _leaves)
        {
            leaf.Skip(start - _position);
        }

        _position = start + rows;
        var vector = _root.Leaf?.Read(rows, arena) ?? Assemble(_root, rows, arena, out _);
        ReadErrors.Require(vector.Length == rows, "A column's levels do not match its row group.");
        return vector;
    }

    public void Dispose() => _leaves.ForEach(leaf => leaf.Dispose());

    private Part Plan(SchemaNode node, DataType type)
    {
        if (node.Leaf is not null && (node.Type is NullType || SchemaMerging.CanWiden(node.Type, type)))
        {
            _leaves.Add(_open(node, type));
            return new Part(node, type, [], _leaves[^1]);
        }

        if (node.Leaf is not null || node.Type.GetType() != type.GetType())
        {
            throw new InvalidDataException($"It holds {node.Name} as {node.Type}, which cannot be read as {type}.");
        }

        var children = type is StructType wanted
            ? wanted.Fields.Select(field => node.Child(field.Name) is { } child ? Plan(child, field.DataType) : null)
                .ToArray()
            : [.. node.Children.Select((child, i) => Plan(child, type.ChildTypes[i]))];

        // A struct that has none of the wanted fields still needs a leaf, for its nulls.
        return new Part(node, type, children.Any(child => child is not null)
            ? children
            : [.. children, Plan(node.FirstLeaf, node.FirstLeaf.Type)]);
    }

    private static ColumnVector Assemble(Part part, int rows, Arena arena, out LeafRows levels)
    {
        if (part.Leaf is not null)
        {
            levels = part.Leaf.ReadWithLevels(rows, arena);
            return levels.Values.Take(Slots(part.Node, levels, arena), arena);
        }

        levels = default;
        var children = new ColumnVector?[part.Children.Length];
        for (var i = 0; i < children.Length; i++)
        {
            children[i] = part.Children[i] is { } child ? Assemble(child, rows, arena, out levels) : null;
        }

        var slots = Slots(part.Node, levels, arena);
        ColumnVector[] vectors =
        [
            .. part.Type.ChildTypes.Select((type, i) =>
                children[i] ?? ColumnVector.Nulls(type, slots.Count, arena).Flatten(arena)),
        ];
        var vector = ColumnVector.Allocate(part.Type, slots.Count, arena, vectors);
        var childLength = part.Type is StructType ? slots.Count : FillLists(vector, part.Node, slots, levels);
        ReadErrors.Require(
            vectors.All(child => child.Length == childLength), "The parts of a nested column do not match.");
        for (var slot = 0; slot < slots.Count; slot++)
        {
            if (levels.Definition(slots.Span[slot]) < part.Node.Defined)
            {
                vector.SetNull(slot, arena);
            }
        }

        return vector;
    }

    /// <summary>The entries at which a node starts a value or a null.</summary>
    private static Selection Slots(SchemaNode node, LeafRows levels, Arena arena)
    {
        var slots = Selection.Allocate(levels.Values.Length, arena);
        var count = 0;
        for (var entry = 0; entry < slots.Count; entry++)
        {
            slots.Span[count] = entry;
            count += Starts(node, levels, entry) ? 1 : 0;
        }

        return slots.Slice(0, count);
    }

    private static bool Starts(SchemaNode node, LeafRows levels, int entry) =>
        levels.Repetition(entry) <= node.Slots.Repetition && levels.Definition(entry) >= node.Slots.Definition;

    private static int FillLists(ColumnVector vector, SchemaNode node, Selection slots, LeafRows levels)
    {
        var lists = vector.Values<ListView>();
        var elements = 0;
        for (var slot = 0; slot < lists.Length; slot++)
        {
            var offset = elements;
            var end = slot + 1 < lists.Length ? slots.Span[slot + 1] : levels.Values.Length;
            for (var entry = slots.Span[slot]; entry < end; entry++)
            {
                elements += Starts(node.Children[0], levels, entry) ? 1 : 0;
            }

            lists[slot] = new ListView(offset, elements - offset);
        }

        return elements;
    }

    private sealed record Part(SchemaNode Node, DataType Type, Part?[] Children, LeafReader? Leaf = null);
}
