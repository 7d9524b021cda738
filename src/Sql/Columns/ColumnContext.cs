using System.Text;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;

namespace Frames.Sql;

/// <summary>What a <see cref="Column"/> needs to become syntax for one operation on a DataFrame.</summary>
/// <param name="reader">Reads SQL under the session's settings.</param>
/// <param name="find">Says where a column that was taken from an earlier DataFrame is now.</param>
internal sealed class ColumnContext(SqlReader reader, Func<Lineage, ColumnRef, ColumnRef> find)
{
    private int _lambdaVariables;

    public SqlReader Reader => reader;

    /// <summary>A context with no session, for showing a column.</summary>
    public static ColumnContext Detached() =>
        new(new SqlReader(new BindingContext(new FramesConf())), (_, column) => column);

    /// <summary>
    /// Splits a name at its dots. Backticks keep a part whole, and two of them within it stand for one.
    /// </summary>
    public static Seq<string> SplitName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        var (parts, part, isQuoted) = (new List<string>(), new StringBuilder(), false);
        for (var i = 0; i < name.Length; i++)
        {
            if (name[i] == '`' && isQuoted && name.AsSpan(i).StartsWith("``"))
            {
                part.Append(name[i++]);
            }
            else if (name[i] == '`')
            {
                isQuoted = !isQuoted;
            }
            else if (name[i] == '.' && !isQuoted)
            {
                parts.Add(part.ToString());
                part.Clear();
            }
            else
            {
                part.Append(name[i]);
            }
        }

        return isQuoted
            ? throw new FramesException("INVALID_ATTRIBUTE_NAME_SYNTAX", $"The name {name} has an unclosed backtick.")
            : [.. parts, part.ToString()];
    }

    public ColumnRef Find(Lineage owner, ColumnRef column) => find(owner, column);

    public Seq<Expression> Build(IEnumerable<Column> columns) => [.. columns.Select(Build)];

    public Expression Build(Column column)
    {
        ArgumentNullException.ThrowIfNull(column);
        return column.Build(this);
    }

    /// <summary>Keys of a sort. One with no direction is ascending.</summary>
    public Seq<SortOrder> BuildOrder(IEnumerable<Column> keys) => Build(keys).Map(key => key as SortOrder ?? new(key));

    /// <summary>A lambda, with names for its parameters that no column or other lambda has.</summary>
    public Column Lambda(int count, Func<Column[], Column> body)
    {
        var names = Enumerable.Range(0, count).Select(_ => $"lambda#{++_lambdaVariables}").ToSeq();
        var result = body([.. names.Select(name => new Column(new ColumnName([name])))]);
        return new Column(new LambdaSyntax(names, [Build(result)]));
    }
}
