using System.Text;

namespace Frames.Catalyst.Trees;

/// <summary>Draws a tree as lines of text, in the style of Spark's plans.</summary>
internal static class TreeText
{
    public static string Draw<T>(T root, Func<T, string> label, Func<T, IReadOnlyList<T>> childrenOf)
    {
        var text = new StringBuilder();
        Visit(root, "", "");
        return text.ToString(0, text.Length - 1);

        void Visit(T node, string lead, string indent)
        {
            StackGuard.Check();
            text.Append(lead).Append(label(node)).Append('\n');
            var children = childrenOf(node);
            for (var i = 0; i < children.Count; i++)
            {
                var isLast = i == children.Count - 1;
                Visit(children[i], indent + (isLast ? "+- " : ":- "), indent + (isLast ? "   " : ":  "));
            }
        }
    }
}
