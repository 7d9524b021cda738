using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Core.Serialization;

namespace Frames.Core.Closures;

/// <summary>
/// Writes an <see cref="ObjectGraph"/> for <see cref="ClosureReader"/>: first what it takes to create each object, and
/// then their contents. Unlike <see cref="Serializer{T}"/> it keeps identity and cycles, and handles functions. The
/// bytes pass between processes of one application, and are never stored.
/// </summary>
internal sealed class ClosureWriter
{
    /// <summary>What precedes a field's value. A field that is left behind, or null, has none.</summary>
    public const byte Absent = 0, Present = 1;

    private readonly ByteWriter _output = new();
    private readonly Dictionary<MemberInfo, int> _members = [];

    private ClosureWriter(ObjectGraph graph)
    {
        _output.WriteVarint((ulong)graph.Nodes.Count);
        graph.Nodes.ForEach(WriteHeader);
        foreach (var node in FillOrder(graph))
        {
            _output.WriteVarint((ulong)node.Id);
            WriteContents(node);
        }

        _output.WriteVarint(0);
    }

    public static byte[] Write(object root) => Write(new ObjectGraph(root));

    public static byte[] Write(ObjectGraph graph) => new ClosureWriter(graph)._output.Written.ToArray();

    /// <summary>The storage of an array of plain structs. Its length is that of the array's own items.</summary>
    public static Span<byte> BytesOf(Array array, TypeLayout item) =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(array), checked(array.Length * item.Size));

    /// <summary>
    /// The objects to fill, each after those that it refers to, so that a recipe finds its ingredients complete. An
    /// object that refers back to a recipe of which it is itself an ingredient is filled last.
    /// </summary>
    private static List<Node> FillOrder(ObjectGraph graph)
    {
        List<Node> order = [], late = [];
        var (isSeen, isDone) = (new bool[graph.Nodes.Count + 1], new bool[graph.Nodes.Count + 1]);
        Stack<(Node Node, int Edge)> path = new([(graph.Nodes[0], 0)]);
        isSeen[1] = true;
        while (path.TryPop(out var step))
        {
            var (node, edge) = step;
            if (node.Slots.Length > 0 && edge < node.Edges.Count)
            {
                path.Push((node, edge + 1));
                if (!isSeen[node.Edges[edge].Id] && (isSeen[node.Edges[edge].Id] = true))
                {
                    path.Push((node.Edges[edge], 0));
                }

                continue;
            }

            isDone[node.Id] = true;
            if (node.Kind is NodeKind.Object or NodeKind.Array)
            {
                (node.Slots.Length > 0 && node.Edges.Exists(IsUnfinishedRecipe) ? late : order).Add(node);
            }
        }

        return [.. order, .. late];

        bool IsUnfinishedRecipe(Node node) => node.Kind == NodeKind.Recipe
            ? !isDone[node.Id]
            : node is { Kind: NodeKind.Delegate, Slots: [Node target] } && IsUnfinishedRecipe(target);
    }

    private void WriteHeader(Node node)
    {
        var layout = TypeLayout.Of(node.Value.GetType());
        _output.Write(node.Kind);
        switch (node.Kind, node.Value)
        {
            case (NodeKind.Text, string text):
                _output.WriteString(text);
                break;
            case (NodeKind.Member, MemberInfo member):
                WriteMember(member);
                break;
            case (NodeKind.Singleton, _):
                WriteMember(layout.SingletonField(node.Value)!);
                break;
            case (NodeKind.Recipe, _):
                _output.WriteVarint((ulong)((Node)node.Slots[0]!).Id);
                break;
            case (NodeKind.Delegate, Delegate function):
                WriteMember(layout.Type);
                WriteMember(function.Method);
                _output.WriteVarint((ulong)(node.Slots is [Node target] ? target.Id : 0));
                break;
            case (NodeKind.Array, Array array):
                WriteMember(layout.Type);
                for (var axis = 0; axis < array.Rank; axis++)
                {
                    _output.WriteVarint((ulong)array.GetLength(axis));
                }

                break;
            default:
                WriteMember(layout.Type);
                _output.WriteBytes(layout.IsPlain ? Unboxed(node.Value, layout) : []);
                break;
        }
    }

    // A box holds its struct where any class holds its first field.
    private static Span<byte> Unboxed(object box, TypeLayout layout) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<StrongBox<byte>>(box).Value, layout.Size);

    private void WriteContents(Node node)
    {
        if (node.Value is Array array && TypeLayout.Of(array.GetType().GetElementType()!) is { IsPlain: true } item)
        {
            _output.WriteBytes(BytesOf(array, item));
        }
        else
        {
            Array.ForEach(node.Slots, WriteSlot);
        }
    }

    private void WriteSlot(object? slot)
    {
        var isAbsent = slot is null || slot == ObjectGraph.Null;
        _output.Write(isAbsent ? Absent : Present);
        if (slot is Node node)
        {
            _output.WriteVarint((ulong)node.Id);
        }
        else if (slot is object[] fields)
        {
            Array.ForEach(fields, WriteSlot);
        }
        else if (!isAbsent)
        {
            _output.WriteBytes(Unboxed(slot!, TypeLayout.Of(slot!.GetType())));
        }
    }

    /// <summary>Writes a member's name the first time, and its number after that.</summary>
    private void WriteMember(MemberInfo member)
    {
        _output.WriteVarint((ulong)_members.GetValueOrDefault(member));
        if (_members.TryAdd(member, _members.Count + 1))
        {
            _output.WriteString(MemberNames.NameOf(member));
        }
    }
}
