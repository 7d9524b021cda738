using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>The place of an expression in its query, which decides what it may hold.</summary>
internal enum Clause
{
    Select,
    Where,
    Join,
    GroupBy,
    Having,
    OrderBy,
    AggregateArgument,
    AggregateFilter,
    GeneratorArgument,
    Values,

    /// <summary>A limit, a default, a variable's value or another expression with no input.</summary>
    Standalone,
}

/// <summary>
/// Where an expression is resolved. A name is, in this order: a lambda's parameter, a preferred alias, a column of the
/// input, a function with no parentheses, another alias, a column of the outer query, a function's argument, a
/// variable.
/// </summary>
internal sealed record Scope(QueryEnvironment Environment, Resolved Input, Clause Clause)
{
    public BindingContext Binding => Environment.Binding;

    public ColumnIndex Columns { get; } = new(Input.Columns, Environment);

    /// <summary>
    /// Takes the aggregates and windows of a SELECT's expressions. It is null where there can be none.
    /// </summary>
    public SelectCalls? Calls { get; init; }

    public bool AllowsAggregates { get; init; }

    public bool AllowsWindows { get; init; }

    public Seq<LambdaVariable> LambdaVariables { get; init; }

    /// <summary>Finds the aliases that win over the input's columns.</summary>
    public Func<Seq<string>, Expression?>? PreferredAliases { get; init; }

    /// <summary>Finds the aliases that the input's columns win over.</summary>
    public Func<Seq<string>, Expression?>? Aliases { get; init; }

    public Expression Resolve(Expression expression) =>
        Environment.Analyzer.Visit(expression, this, ExpressionResolver.Resolve);

    /// <summary>Resolves the condition of WHERE, HAVING or ON.</summary>
    public Expression ResolveCondition(Expression condition) => Resolve(condition) switch
    {
        { Type: BooleanType } resolved => resolved,
        var other when Clause == Clause.Having => Binding.ExplicitCast(other, DataTypes.Boolean),
        var other => throw new FramesException(
            Clause == Clause.Join ? "JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE" : "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN",
            $"A condition must be BOOLEAN, but {Binding.NameOf(other)} is {other.Type.Sql}.")
        { Position = condition.Position },
    };

    /// <summary>
    /// Resolves a part of HAVING or ORDER BY. If the names that win here make no sense of it, as when two aliases share
    /// a name, those of another scope are tried. A subquery is not resolved twice, which could nest without bound.
    /// </summary>
    public T ResolveOr<T>(Expression expression, Scope fallback, Func<Scope, Expression, T> resolve)
    {
        try
        {
            return resolve(this, expression);
        }
        catch (FramesException) when (PreferredAliases is not null
            && !expression.Contains(node => node is SubquerySyntax))
        {
            try
            {
                return resolve(fallback, expression);
            }
            catch (FramesException)
            {
                // The first reading is the one that the user most likely meant.
            }

            throw;
        }
    }

    /// <summary>A column of the input, or a field of one, or null.</summary>
    public Expression? FindColumn(Seq<string> name) =>
        Columns.Find(name) ?? (Input.Hidden.IsEmpty
            ? null
            : new ColumnIndex(Input.Hidden, Environment).Find(name, needsQualifier: true));

    /// <summary>What a name means here, or null.</summary>
    public Expression? Find(Seq<string> name) =>
        FindLambdaVariable(name)
        ?? PreferredAliases?.Invoke(name)
        ?? FindColumn(name)
        ?? FindNiladicFunction(name)
        ?? Aliases?.Invoke(name)
        ?? FindOuterColumn(name)
        ?? Environment.Arguments?.Find(name, Environment)
        ?? FindVariable(name);

    /// <summary>Reads a path of fields from a value.</summary>
    public Expression Extract(Expression value, Seq<string> fields) =>
        fields.Aggregate(value, (parent, field) =>
            Binding.Extract(parent, Literal.Of(field), Environment.IsCaseSensitive));

    private Expression? FindLambdaVariable(Seq<string> name) =>
        !LambdaVariables.IsEmpty
            && LambdaVariables.LastOrDefault(variable => Environment.SameName(variable.Name, name[0])) is { } found
            ? Extract(found, name[1..])
            : null;

    private Expression? FindNiladicFunction(Seq<string> name) =>
        (name.Count == 1 ? name[0].ToLowerInvariant() : null) switch
        {
            ("current_date" or "current_timestamp" or "current_time" or "current_user" or "user" or "session_user")
                and var function =>
                Binding.Call(function),
            "grouping__id" when Calls is not null && AllowsAggregates =>
                Calls.AddGroupingMark([], isId: true, "grouping_id()"),
            _ => null,
        };

    private Expression? FindOuterColumn(Seq<string> name) =>
        Environment.Outer is { } outer
            && (outer.Scope.FindColumn(name) ?? FindOuterAlias(outer.Scope, name)) is { } column
            ? outer.Import(column)
            : null;

    /// <summary>A subquery in HAVING runs above the SELECT list, and so sees its aliases.</summary>
    private static Expression? FindOuterAlias(Scope outer, Seq<string> name) =>
        outer.Clause is Clause.Having or Clause.OrderBy ? outer.PreferredAliases?.Invoke(name) : null;

    private Expression? FindVariable(Seq<string> name)
    {
        string[] prefix = ["system", "session"];
        for (var at = Math.Min(name.Count - 1, prefix.Length); at >= 0 && Environment.Names.SeesTemporary; at--)
        {
            if (name.Span[..at].SequenceEqual(prefix.AsSpan()[^at..], StringComparer.OrdinalIgnoreCase)
                && Environment.Analyzer.Catalog.FindVariable(name[at]) is { } value)
            {
                Environment.Analyzer.TemporaryObjects.Add(name[at]);
                return Extract(value, name[(at + 1)..]);
            }
        }

        return null;
    }
}
