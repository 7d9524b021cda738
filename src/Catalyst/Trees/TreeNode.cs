using System.Runtime.CompilerServices;

namespace Frames.Catalyst.Trees;

/// <summary>
/// An immutable tree. A transformation returns the very same object where it changed nothing, which is how a rule
/// runner sees that it is done. Nodes compare by their record members, and not by <see cref="Position"/>.
/// </summary>
internal abstract record TreeNode<T>
    where T : TreeNode<T>
{
    /// <summary>The query text that the node came from, for errors.</summary>
    public QueryPosition? Position { get; init; }

    /// <summary>
    /// How the query wrote a node that was lowered to others, given a way to name its parts. Like
    /// <see cref="Position"/>, it is no part of what the node means.
    /// </summary>
    public Func<Func<T, string>, string>? Spelling { get; init; }

    public abstract Seq<T> Children { get; }

    /// <summary>A copy with other children, given in the order of <see cref="Children"/>.</summary>
    public abstract T WithChildren(Seq<T> children);

    public T MapChildren(Func<T, T> map)
    {
        StackGuard.Check();
        return TreeLists.TryMap(Children, map, out var mapped) ? WithChildren(mapped) : (T)this;
    }

    /// <summary>Applies a rule to every node, children first.</summary>
    public T TransformUp(Func<T, T> rule)
    {
        return Visit((T)this);

        T Visit(T node) => rule(node.MapChildren(Visit));
    }

    /// <summary>Applies a rule to every node, and then to the children of what it returned.</summary>
    public T TransformDown(Func<T, T> rule)
    {
        return Visit((T)this);

        T Visit(T node) => rule(node).MapChildren(Visit);
    }

    /// <summary>This node and all below it, parents first and left to right.</summary>
    public IEnumerable<T> Nodes()
    {
        var pending = new Stack<T>();
        pending.Push((T)this);
        while (pending.TryPop(out var node))
        {
            yield return node;
            var children = node.Children;
            for (var i = children.Count - 1; i >= 0; i--)
            {
                pending.Push(children[i]);
            }
        }
    }

    /// <summary>Whether this node, or one below it, passes the test.</summary>
    public bool Contains(Func<T, bool> test)
    {
        StackGuard.Check();
        if (test((T)this))
        {
            return true;
        }

        foreach (var child in Children)
        {
            if (child.Contains(test))
            {
                return true;
            }
        }

        return false;
    }

    public virtual bool Equals(TreeNode<T>? other) => other is not null && EqualityContract == other.EqualityContract;

    public override int GetHashCode() => EqualityContract.GetHashCode();
}

internal static class TreeLists
{
    /// <summary>Maps a list, and says whether any item came back as another object.</summary>
    public static bool TryMap<T>(Seq<T> items, Func<T, T> map, out Seq<T> mapped)
        where T : class
    {
        T[]? changed = null;
        for (var i = 0; i < items.Count; i++)
        {
            var item = map(items[i]);
            if (!ReferenceEquals(item, items[i]))
            {
                changed ??= items.Span.ToArray();
                changed[i] = item;
            }
        }

        mapped = changed is null ? items : new(changed);
        return changed is not null;
    }
}

/// <summary>
/// Turns a recursion that is about to overflow the stack, which would end the process, into an error.
/// </summary>
internal static class StackGuard
{
    public static void Check()
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new FramesException("QUERY_TOO_COMPLEX", "The query is nested too deeply. Split it into steps.");
        }
    }
}
