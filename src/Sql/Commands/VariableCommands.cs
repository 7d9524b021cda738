using System.Globalization;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Sql.Commands;

/// <summary>DECLARE, SET VARIABLE, DROP VARIABLE and EXECUTE IMMEDIATE.</summary>
internal sealed class VariableCommands(StatementRun run)
{
    /// <summary>The variable that some parts name, or null if their qualifier is not that of variables.</summary>
    public static string? NameOf(Seq<string> parts) =>
        parts.Map(part => part.ToLowerInvariant()) is ([_] or ["session", _] or ["system", "session", _])
            and [.., var name] ? name : null;

    public void Run(DeclareVariables declare)
    {
        var names = Distinct(
            declare.Names.Map(parts => NameOf(parts) ?? throw Unresolved(parts)),
            "DUPLICATE_VARIABLE_NAME_INSIDE_DECLARE");
        if (!declare.Replace && names.FirstOrDefault(run.Catalog.Variables.ContainsKey) is { } taken)
        {
            throw new FramesException(
                "VARIABLE_ALREADY_EXISTS", $"The variable {Names.Quote(taken)} exists. Use DECLARE OR REPLACE.");
        }

        var initial = declare.Default ?? Literal.Null(DataTypes.Null);
        if (initial.Contains(node => node is SubquerySyntax))
        {
            throw new FramesException(
                "INVALID_DEFAULT_VALUE.SUBQUERY_EXPRESSION", "The default of a variable cannot hold a subquery.");
        }

        var resolved = run.Environment.ResolveStandalone(initial);
        var value =
            Convert(new Literal(ConstantEvaluator.Evaluate(resolved), resolved.Type), declare.Type ?? resolved.Type);
        foreach (var name in names)
        {
            run.Catalog.Variables[name] = (value, initial);
        }
    }

    public void Run(DropVariable drop)
    {
        if (!run.Catalog.Variables.TryRemove(NameOf(drop.Name) ?? throw Unresolved(drop.Name), out _) && !drop.IfExists)
        {
            throw new FramesException("VARIABLE_NOT_FOUND", $"There is no variable {Names.Quote(drop.Name)}.");
        }
    }

    public void Run(SetVariables set)
    {
        var names = Existing(set.Names);
        var query = DefaultValues.Fill(set.Query, i =>
            i < names.Count ? run.Catalog.Variables[names[i]].Default : Literal.Null(DataTypes.Null));
        Assign(names, run.Frame(run.Environment.Resolve(query)));
    }

    public DataFrame Run(ExecuteImmediate execute)
    {
        var text = Evaluate(execute.Text) switch
        {
            { Type: StringType, Value: string sql } => sql,
            { Type: StringType } => throw new FramesException(
                "NULL_QUERY_STRING_EXECUTE_IMMEDIATE", "The text of EXECUTE IMMEDIATE is null."),
            var other =>
                throw new FramesException(
                    "INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE",
                    $"EXECUTE IMMEDIATE needs text, not {other.Type.Sql}."),
        };
        var inner = new StatementRun(run.Session, Parameters(execute.Arguments));
        var statement = inner.Environment.Reader.ReadStatement(text);
        if (statement is ExecuteImmediate)
        {
            throw new FramesException(
                "NESTED_EXECUTE_IMMEDIATE", "EXECUTE IMMEDIATE cannot run another EXECUTE IMMEDIATE.");
        }

        if (execute.Into.IsEmpty)
        {
            return inner.Run(statement);
        }

        Assign(Existing(execute.Into), statement is QueryStatement
            ? inner.Run(statement)
            : throw new FramesException(
                "INVALID_STATEMENT_FOR_EXECUTE_INTO", "With INTO, the statement must be a query."));
        return run.Rows([], []);
    }

    private static FramesException Unresolved(Seq<string> parts) =>
        new("UNRESOLVED_VARIABLE", $"There is no variable {Names.Quote(parts)}.");

    private static Seq<string> Distinct(Seq<string> names, string errorClass) =>
        names.Distinct().Count() == names.Count
            ? names
            : throw new FramesException(errorClass, "The statement names a variable twice.");

    /// <summary>Each argument is there by its place and, if it has an alias or is a variable, by that name.</summary>
    private Dictionary<string, Expression> Parameters(Seq<Expression> arguments)
    {
        var parameters = new Dictionary<string, Expression>();
        foreach (var (i, argument) in (arguments is [CallSyntax { Name: ["struct"], Position: { } place } list]
            && place.Text[place.Start] == '(' ? list.Operands : arguments)
            .Index())
        {
            var value = parameters[i.ToString(CultureInfo.InvariantCulture)] = Evaluate(argument);
            if (argument switch
            {
                Aliased aliased =>
                aliased.Names[0],
                ColumnName variable => variable.Parts[^1],
                _ => null
            } is { } name
                && !parameters.TryAdd(name, value) && argument is Aliased)
            {
                throw new FramesException(
                    "EXEC_IMMEDIATE_DUPLICATE_ARGUMENT_ALIASES", $"Two arguments are named {Names.Quote(name)}.");
            }
        }

        return parameters;
    }

    private Literal Evaluate(Expression expression) => run.Environment.Fold(expression)
        ?? throw new FramesException(
            "UNSUPPORTED_EXPR_FOR_PARAMETER",
            $"EXECUTE IMMEDIATE needs constants and variables, and {expression} is neither.");

    private Seq<string> Existing(Seq<Seq<string>> names) => Distinct(
        names.Map(parts => NameOf(parts) is { } name && run.Catalog.Variables.ContainsKey(name)
            ? name
            : throw Unresolved(parts)), "DUPLICATE_ASSIGNMENTS");

    private Literal Convert(Literal value, DataType type) =>
        new(ConstantEvaluator.Evaluate(run.Binding.ExplicitCast(value, type)), Cast.Plain(type));

    /// <summary>Computes all values before it assigns any, so an error leaves the variables as they were.</summary>
    private void Assign(Seq<string> names, DataFrame result)
    {
        var columns = result.Query.Columns;
        if (columns.Count != names.Count)
        {
            throw new FramesException(
                "ASSIGNMENT_ARITY_MISMATCH", $"{columns.Count} values cannot be assigned to {names.Count} variables.");
        }

        var rows = run.Frame(new(new Limit(2, 0, result.Query.ToPlan()))).CollectValues();
        var row = rows.Count <= 1
            ? rows.FirstOrDefault()
            : throw new FramesException(
                "ROW_SUBQUERY_TOO_MANY_ROWS", "The query for an assignment has more than one row.");
        var variables = run.Catalog.Variables;
        foreach (var (name, value) in names.Select((name, i) =>
            (name, Convert(new(row?[i], columns[i].Type), variables[name].Value.Type))).ToList())
        {
            variables[name] = (value, variables[name].Default);
        }
    }
}
