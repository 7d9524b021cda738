using Frames.Catalyst.Expressions;
using Frames.Sql.Execution.Rows;

namespace Frames.Sql.Execution;

/// <summary>
/// Operators that sort, shuffle or join want their keys as columns. This computes those that are not.
/// </summary>
internal sealed class KeyColumns(Operator source)
{
    private readonly List<Alias> _computed = [];

    /// <summary>The same rows with just the given columns.</summary>
    public static Operator Restore(Operator planned, Seq<ColumnRef> columns) => planned.Output == columns
        ? planned
        : new ProjectOperator([.. columns], planned) { EstimatedRows = planned.EstimatedRows };

    /// <summary>The column that will hold a key. A sort order stays one, on that column.</summary>
    public Expression Add(Expression key)
    {
        if (key is ColumnRef or SortOrder)
        {
            return key.MapChildren(Add);
        }

        _computed.Add(new(key, "key"));
        return _computed[^1].ToColumn();
    }

    /// <summary>The source, with the computed keys after its own columns.</summary>
    public Operator Input() => _computed.Count == 0
        ? source
        : new ProjectOperator([.. source.Output, .. _computed], source) { EstimatedRows = source.EstimatedRows };
}
