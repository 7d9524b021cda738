using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;

namespace Frames.Sql;

/// <summary>The operations that choose, compute and rename a DataFrame's columns.</summary>
public static class DataFrameColumns
{
    /// <summary>Computes columns. With an aggregate among them, the result is one row.</summary>
    public static DataFrame Select(this DataFrame frame, params Column[] columns) =>
        frame.Derive(context => new Select(context.Build(columns), [frame.Query]));

    /// <summary>Keeps the named columns.</summary>
    public static DataFrame Select(this DataFrame frame, IEnumerable<string> names) =>
        frame.Select([.. names.Select(Functions.Col)]);

    /// <summary>Computes columns that are written in SQL.</summary>
    public static DataFrame SelectExpr(this DataFrame frame, params string[] expressions) =>
        frame.Select([.. expressions.Select(Functions.Expr)]);

    /// <summary>Adds a column, or replaces the one of that name.</summary>
    public static DataFrame WithColumn(this DataFrame frame, string name, Column value) =>
        frame.WithColumns((name, value));

    /// <summary>Adds columns, or replaces those of their names.</summary>
    public static DataFrame WithColumns(this DataFrame frame, params (string Name, Column Value)[] columns) =>
        frame.Derive((context, environment) =>
        {
            if (Names.FirstRepeated(columns.Select(column => column.Name), environment.NameComparer) is { } repeated)
            {
                throw new FramesException("COLUMN_ALREADY_EXISTS", $"{Names.Quote(repeated)} is given twice.");
            }

            var values = columns.ToDictionary(
                column => column.Name, column => context.Build(column.Value.As(column.Name)), environment.NameComparer);
            var kept = frame.Query.Columns.Select(column => values.GetValueOrDefault(column.Name, column));
            var added = columns.Select(column => column.Name).Except(frame.Columns, environment.NameComparer);
            return new Select([.. kept, .. added.Select(name => values[name])], [frame.Query]);
        });

    /// <summary>Renames a column.</summary>
    /// <exception cref="FramesException">There is no such column.</exception>
    public static DataFrame WithColumnRenamed(this DataFrame frame, string name, string newName) =>
        frame.WithColumnsRenamed((name, newName));

    /// <summary>Renames columns, all in one step.</summary>
    /// <exception cref="FramesException">One of them does not exist.</exception>
    public static DataFrame WithColumnsRenamed(this DataFrame frame, params (string Name, string NewName)[] names)
    {
        var renamed = names.ToLookup(name => frame.ColumnNamed(name.Name), name => name.NewName);
        return frame.ToDF([.. frame.Query.Columns.Select(column => renamed[column].LastOrDefault(column.Name))]);
    }

    /// <summary>Gives all columns new names, in order.</summary>
    public static DataFrame ToDF(this DataFrame frame, params string[] names)
    {
        var columns = frame.Query.Columns;
        return names.Length == columns.Count
            ? frame.With(
                frame.Query with { Columns = [.. columns.Zip(names, (column, name) => column with { Name = name })] })
            : throw new FramesException(
                "ASSIGNMENT_ARITY_MISMATCH", $"There are {columns.Count} columns, but {names.Length} names.");
    }

    /// <summary>Leaves out columns. As in Spark, a name that no column has is ignored.</summary>
    public static DataFrame Drop(this DataFrame frame, params Column[] columns) =>
        frame.Derive((context, environment) =>
        {
            var (dropped, index) = (context.Build(columns), new ColumnIndex([], environment));
            return frame.Query with { Columns = [.. frame.Query.Columns.Where(column => !dropped.Any(Means(column)))] };

            Func<Expression, bool> Means(ColumnRef column) => item => item is ColumnName { Parts: var parts }
                ? environment.SameName(string.Join('.', parts), column.Name)
                    || (environment.SameName(parts[^1], column.Name) && index.HasQualifier(column, parts[..^1]))
                : column.Equals(item);
        });

    /// <summary>Names the DataFrame, so that <c>Col("name.column")</c> finds its columns after a join.</summary>
    public static DataFrame As(this DataFrame frame, string name) => frame.With(frame.Query.Named([name]));

    /// <inheritdoc cref="As(DataFrame, string)"/>
    public static DataFrame Alias(this DataFrame frame, string name) => frame.As(name);

    /// <summary>The one value of a DataFrame of one column, or null if it has no row, for use in another.</summary>
    public static Column Scalar(this DataFrame frame) =>
        new(_ => new SubquerySyntax(SubqueryKind.Scalar, frame.Query.Copy(), []));

    /// <summary>Turns columns into rows, with one row for each value, null or not.</summary>
    /// <param name="frame">The input.</param>
    /// <param name="ids">The columns that stay.</param>
    /// <param name="values">The columns that become rows. If there are none, all others do.</param>
    /// <param name="variableName">The name of the column that says where a value came from.</param>
    /// <param name="valueName">The name of the column of values.</param>
    public static DataFrame Unpivot(
        this DataFrame frame, string[] ids, string[] values, string variableName, string valueName)
    {
        var kept = ids.Select(frame.ColumnNamed).ToSeq();
        var turned = (values.Length == 0 ? frame.Query.Columns.Except(kept) : values.Select(frame.ColumnNamed)).ToSeq();
        if (turned.IsEmpty)
        {
            throw new FramesException("UNPIVOT_REQUIRES_VALUE_COLUMNS", "No column is left to turn into rows.");
        }

        var groups = turned.Map(column => ((Seq<Expression>)[column], (string?)null));
        var input = frame.Query with { Columns = [.. kept, .. turned] };
        return frame.Derive(_ => new Unpivot([valueName], variableName, groups, IncludeNulls: true, [input]));
    }

    /// <summary>The column of a name, and not a field of one.</summary>
    internal static ColumnRef ColumnNamed(this DataFrame frame, string name) => frame.Locate(name) is (var column, [])
        ? column
        : throw new FramesException("UNSUPPORTED_FEATURE.NESTED_COLUMN", $"{name} is a field, and not a whole column.");
}
