using System.Reflection;
using Frames.Core.Serialization;
using Frames.Core.Shuffle;

namespace Frames.Core.Closures;

/// <summary>How an object travels.</summary>
internal enum NodeKind : byte
{
    /// <summary>As some or all of its fields.</summary>
    Object,
    Array,
    Text,

    /// <summary>A boxed struct, as its bytes.</summary>
    Plain,

    /// <summary>A type, method, field or property, by name.</summary>
    Member,

    /// <summary>As the static field that holds it.</summary>
    Singleton,

    /// <summary>As its method and its target.</summary>
    Delegate,

    /// <summary>As a function that makes it again.</summary>
    Recipe,
}

/// <summary>One object of a graph.</summary>
/// <param name="id">Its number, from 1. The number 0 stands for null.</param>
/// <param name="value">The object.</param>
/// <param name="kind">How it travels.</param>
/// <param name="holder">The object and field through which it was first reached, for error messages.</param>
internal sealed class Node(int id, object value, NodeKind kind, (Node? Node, FieldInfo? Field) holder)
{
    public int Id => id;

    public object Value => value;

    public NodeKind Kind => kind;

    public (Node? Node, FieldInfo? Field) Holder => holder;

    /// <summary>
    /// What each field that travels held when it was read, or an array's items. Null marks one left behind.
    /// </summary>
    public object?[] Slots { get; set; } = [];

    /// <summary>The objects that this one refers to.</summary>
    public List<Node> Edges => field ??= [];

    public bool IsWhole { get; set; }
}

/// <summary>
/// All that must travel with an object. Each field is read once, into a snapshot, so that other threads may go on using
/// the originals. It is walked without recursion, since lineages and lists can be long.
/// </summary>
internal sealed class ObjectGraph
{
    private const int MaxPathSteps = 8;

    private readonly Dictionary<object, Node> _byIdentity = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<(Node, FieldUsage)> _trimmed = [];
    private readonly Stack<(Node Node, FieldUsage? Usage)> _pending = new();
    private readonly object _root;

    /// <exception cref="FramesException">Something that is reached cannot travel.</exception>
    public ObjectGraph(object root)
    {
        _root = root;
        Reach(root, null, null, usage: null);
        while (_pending.TryPop(out var next))
        {
            Expand(next.Node, next.Usage);
        }
    }

    /// <summary>What a slot holds for null.</summary>
    public static object Null { get; } = new();

    /// <summary>The root, and then the others.</summary>
    public List<Node> Nodes { get; } = [];

    private static NodeKind KindOf(object value, TypeLayout layout) => value switch
    {
        string => NodeKind.Text,
        MemberInfo => NodeKind.Member,
        Array => NodeKind.Array,
        Delegate function => function.HasSingleTarget ? NodeKind.Delegate : NodeKind.Recipe,
        _ when layout.IsPlain => NodeKind.Plain,
        _ when layout.SingletonField(value) is not null => NodeKind.Singleton,
        _ => layout.Recipe is null ? NodeKind.Object : NodeKind.Recipe,
    };

    private static FramesException Refuse(Type type, string reason, Node? holder, FieldInfo? field)
    {
        // The path starts at the nearest function, whose author is the one who can change it. A recipe is not theirs.
        List<string> steps = [];
        while (holder is { Kind: not NodeKind.Delegate } or { Holder.Node.Kind: NodeKind.Recipe })
        {
            if (holder.Kind == NodeKind.Delegate && steps.Count > 0)
            {
                steps.RemoveAt(0);
            }

            if (field is not null && !field.Name.StartsWith("CS$", StringComparison.Ordinal))
            {
                steps.Insert(0, field.Name == "<>4__this" ? "this" : Fields.NameOf(field));
            }

            field = holder.Holder.Field;
            holder = holder.Holder.Node;
        }

        var path =
            string.Join('.', steps.Count > MaxPathSteps ? [.. steps[..(MaxPathSteps - 2)], "…", steps[^1]] : steps);
        var user = holder?.Value is Delegate function ? $"A function in {PlaceOf(function.Method)}" : "A task";
        return new FramesException(
            "NOT_SERIALIZABLE",
            $"{user} uses {(path.Length > 0 ? $"'{path}'" : "its target")}, which cannot be sent to another process: "
            + $"a {type.Name} "
            + $"{reason}. Create it inside the function, copy what is needed to a local variable, "
            + $"or mark the field [NonSerialized].");
    }

    /// <summary>
    /// The class and method in which a function was written. The compiler puts those names in its own.
    /// </summary>
    private static string PlaceOf(MethodInfo method)
    {
        var owner = method.DeclaringType?.Name is ['<', ..] ? method.DeclaringType.DeclaringType : method.DeclaringType;
        return $"{owner?.Name}.{method.Name.TrimStart('<').Split('>')[0]}";
    }

    private Node Reach(object value, Node? holder, FieldInfo? field, FieldUsage? usage)
    {
        var layout = TypeLayout.Of(value.GetType());
        if (!_byIdentity.TryGetValue(value, out var node))
        {
            node = new Node(Nodes.Count + 1, value, KindOf(value, layout), (holder, field));
            if (node.Kind != NodeKind.Singleton && layout.Refusal is { } reason)
            {
                throw Refuse(layout.Type, reason, holder, field);
            }

            _byIdentity.Add(value, node);
            Nodes.Add(node);
        }

        holder?.Edges.Add(node);
        usage = node.Kind == NodeKind.Object && usage?.CanTrim(layout.Type) == true ? usage : null;
        if (!node.IsWhole && (usage is null || _trimmed.Add((node, usage))))
        {
            node.IsWhole = usage is null;
            _pending.Push((node, usage));
        }

        return node;
    }

    private void Expand(Node node, FieldUsage? usage)
    {
        switch (node.Kind, node.Value)
        {
            case (NodeKind.Object, _):
                ExpandFields(node, usage);
                break;
            case (NodeKind.Array, Array array)
                when array.GetType().GetElementType() is { } item && !TypeLayout.Of(item).IsPlain:
                node.Slots = [.. array.Cast<object?>().Select(value => Capture(value, item, node, null, null))];
                break;
            case (NodeKind.Recipe, var value):
                var recipe = value is Delegate combined
                    ? Recipes.OfMulticast(combined)
                    : TypeLayout.Of(value.GetType()).Recipe!(value);
                node.Slots = [Reach(recipe, node, null, null)];
                break;
            case (NodeKind.Delegate, Delegate { Method.DeclaringType: null }):
                throw Refuse(node.Value.GetType(), "was compiled at run time", node.Holder.Node, node.Holder.Field);
            case (NodeKind.Delegate, Delegate { Target: { } target, Method: var method }):
                node.Slots =
                    [Reach(target, node, null, method.IsStatic || target is ValueType ? null : FieldUsage.Of(method))];
                break;
        }
    }

    private void ExpandFields(Node node, FieldUsage? usage)
    {
        var fields = TypeLayout.Of(node.Value.GetType()).Fields;
        node.Slots = node.Slots.Length == 0 ? new object?[fields.Length] : node.Slots;
        for (var i = 0; i < fields.Length; i++)
        {
            // A stage ends at the shuffles that it reads, and needs nothing of what wrote them.
            var field = fields[i];
            var isUpstream = node.Value is ShuffleDependency && node.Value != _root
                && field.FieldType.IsAssignableTo(typeof(Rdd));
            var isLink = FieldUsage.IsLink(field);
            if (!isUpstream && (usage?.Reads(field) ?? true) && (node.Slots[i] is null || isLink))
            {
                var value = node.Value is Exception error && field.Name == TypeLayout.RemoteTraceField
                    ? error.StackTrace + Environment.NewLine
                    : field.GetValue(node.Value);
                node.Slots[i] = Capture(value, field.FieldType, node, field, isLink ? usage : null);
            }
        }
    }

    /// <summary>
    /// A value as a slot holds it: a node, a boxed plain struct, or an array of a struct's own slots.
    /// </summary>
    private object Capture(object? value, Type declared, Node holder, FieldInfo? field, FieldUsage? usage)
    {
        if (value is null)
        {
            return Null;
        }

        var layout = TypeLayout.Of(Nullable.GetUnderlyingType(declared) ?? declared);
        if (!declared.IsValueType && !Fields.IsPointer(declared))
        {
            return Reach(value, holder, field, usage);
        }

        return layout.Refusal is { } reason ? throw Refuse(declared, reason, holder, field)
            : layout.IsPlain ? value
            : Array.ConvertAll(layout.Fields, inner =>
                Capture(inner.GetValue(value), inner.FieldType, holder, field, null));
    }
}
