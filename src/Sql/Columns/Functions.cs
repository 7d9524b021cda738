using Frames.Catalyst.Syntax;

namespace Frames.Sql;

/// <summary>
/// The SQL functions, for <c>using static Frames.Sql.Functions;</c>. A string is a column's name where a parameter is
/// a <see cref="Column"/>, and text where it is an <see cref="Operand"/>.
/// </summary>
/// <remarks>This part has those with a form of their own. The other is generated from the function library.</remarks>
public static partial class Functions
{
    /// <summary>
    /// The column of a name. Dots lead to a table's column or a struct's field, and backticks protect a name that has
    /// one. <c>*</c> is all columns.
    /// </summary>
    public static Column Col(string name)
    {
        var parts = ColumnContext.SplitName(name);
        return new(name.EndsWith('*') && parts[^1] == "*" ? new Star(parts[..^1], []) : new ColumnName(parts));
    }

    /// <summary>A constant, which may be null, a list or a dictionary. A column stays as it is.</summary>
    public static Column Lit(object? value) => value switch
    {
        Column column => column,
        Operand operand => operand.Column,
        _ => new Column(ClrValues.ToLiteral(value)),
    };

    /// <summary>
    /// An expression in SQL. Never build its text from what users typed: pass that through <see cref="Lit"/>.
    /// </summary>
    public static Column Expr(string sql)
    {
        ArgumentNullException.ThrowIfNull(sql);
        return new(context => context.Reader.ReadExpression(sql));
    }

    /// <summary>Calls any function by its name: a built-in one, a registered one or one written in SQL.</summary>
    public static Column CallFunction(string name, params Column[] arguments)
    {
        var parts = ColumnContext.SplitName(name);
        return new(context => new CallSyntax(parts, context.Build(arguments)));
    }

    /// <summary>A value where a condition holds, and else null. <c>When</c> and <c>Otherwise</c> can follow.</summary>
    public static Column When(Column condition, Operand value) =>
        new(context => new CaseSyntax(context.Build([condition, value.Column])));

    /// <summary>Marks a DataFrame as small enough to send to every task of a join.</summary>
    public static DataFrame Broadcast(DataFrame frame) => frame.Hint("broadcast");

    /// <inheritdoc cref="ColumnOperations.Asc"/>
    public static Column Asc(Column key) => key.Asc();

    /// <inheritdoc cref="ColumnOperations.Desc"/>
    public static Column Desc(Column key) => key.Desc();

    /// <summary>The number of rows in which the value is not null. <c>Count("*")</c> counts all rows.</summary>
    public static Column Count(Column value) => Column.Call("count", value);

    /// <summary>The number of different values, or combinations of values, with no null.</summary>
    public static Column CountDistinct(params Column[] values) => Distinct(Column.Call("count", values));

    /// <summary>The sum of the different values.</summary>
    public static Column SumDistinct(Column value) => Distinct(Column.Call("sum", value));

    /// <summary>1 in the rows of a rollup or cube that sum over a key, and else 0.</summary>
    public static Column Grouping(Column key) => Column.Call("grouping", key);

    /// <summary>The results of <see cref="Grouping"/> for all keys, as the bits of one number.</summary>
    public static Column GroupingId() => Column.Call("grouping_id");

    /// <summary>Text without the spaces, or without any of the given characters, at both ends.</summary>
    public static Column Trim(Column text, string characters = " ") =>
        Column.Call("trim", characters == " " ? [text] : [Lit(characters), text]);

    /// <summary>Text without the spaces, or without any of the given characters, at the start.</summary>
    public static Column Ltrim(Column text, string characters = " ") =>
        Column.Call("ltrim", characters == " " ? [text] : [Lit(characters), text]);

    /// <summary>Text without the spaces, or without any of the given characters, at the end.</summary>
    public static Column Rtrim(Column text, string characters = " ") =>
        Column.Call("rtrim", characters == " " ? [text] : [Lit(characters), text]);

    /// <summary>A function of each element of an array.</summary>
    public static Column Transform(Column array, Func<Column, Column> function) =>
        Column.Call("transform", array, Lambda(function));

    /// <summary>A function of each element of an array and its position, from 0.</summary>
    public static Column Transform(Column array, Func<Column, Column, Column> function) =>
        Column.Call("transform", array, Lambda(function));

    /// <summary>The elements of an array that pass a test.</summary>
    public static Column Filter(Column array, Func<Column, Column> test) => Column.Call("filter", array, Lambda(test));

    /// <summary>Whether any element of an array passes a test.</summary>
    public static Column Exists(Column array, Func<Column, Column> test) => Column.Call("exists", array, Lambda(test));

    /// <summary>Whether all elements of an array pass a test.</summary>
    public static Column Forall(Column array, Func<Column, Column> test) => Column.Call("forall", array, Lambda(test));

    /// <summary>Folds the elements of an array into one value, and perhaps finishes that.</summary>
    public static Column Aggregate(
        Column array, Operand start, Func<Column, Column, Column> merge, Func<Column, Column>? finish = null) =>
        Column.Call("aggregate", array, start.Column, Lambda(merge), Lambda(finish ?? (total => total)));

    /// <summary>Sorts an array, by a function that gives -1, 0 or 1 for two elements if there is one.</summary>
    public static Column ArraySort(Column array, Func<Column, Column, Column>? compare = null) =>
        Column.Call("array_sort", compare is null ? [array] : [array, Lambda(compare)]);

    /// <summary>A function of the elements at each position of two arrays.</summary>
    public static Column ZipWith(Column left, Column right, Func<Column, Column, Column> function) =>
        Column.Call("zip_with", left, right, Lambda(function));

    /// <summary>The entries of a map whose key and value pass a test.</summary>
    public static Column MapFilter(Column map, Func<Column, Column, Column> test) =>
        Column.Call("map_filter", map, Lambda(test));

    /// <summary>A map whose keys are a function of each key and value.</summary>
    public static Column TransformKeys(Column map, Func<Column, Column, Column> function) =>
        Column.Call("transform_keys", map, Lambda(function));

    /// <summary>A map whose values are a function of each key and value.</summary>
    public static Column TransformValues(Column map, Func<Column, Column, Column> function) =>
        Column.Call("transform_values", map, Lambda(function));

    /// <summary>A map whose values are a function of each key and its values in two maps.</summary>
    public static Column MapZipWith(Column left, Column right, Func<Column, Column, Column, Column> function) =>
        Column.Call("map_zip_with", left, right, Lambda(3, values => function(values[0], values[1], values[2])));

    private static Column Distinct(Column call) =>
        call.Map((syntax, _) => (CallSyntax)syntax with { IsDistinct = true });

    private static Column Lambda(Func<Column, Column> body) => Lambda(1, values => body(values[0]));

    private static Column Lambda(Func<Column, Column, Column> body) => Lambda(2, values => body(values[0], values[1]));

    private static Column Lambda(int count, Func<Column[], Column> body) =>
        new(context => context.Lambda(count, body).Build(context));
}
