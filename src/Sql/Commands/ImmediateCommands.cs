using Frames.Catalyst.Analysis;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;

namespace Frames.Sql.Commands;

/// <summary>EXECUTE IMMEDIATE.</summary>
internal sealed class ImmediateCommands(StatementRun run)
{
    private const int MaxNesting = 10;

    public DataFrame Run(ExecuteImmediate execute)
    {
        if (run.Nesting == MaxNesting)
        {
            throw new FramesException(
                "NESTED_EXECUTE_IMMEDIATE", $"EXECUTE IMMEDIATE nests at most {MaxNesting} deep.");
        }

        var inner = new StatementRun(run.Session, Parameters(execute.Arguments)) { Nesting = run.Nesting + 1 };
        var statement = inner.Environment.Reader.ReadStatement(Text(execute.Text));
        if (execute.Into.IsEmpty)
        {
            return inner.Run(statement);
        }

        if (statement is not QueryStatement query)
        {
            throw new FramesException(
                "INVALID_STATEMENT_FOR_EXECUTE_INTO", "With INTO, the statement must be a query.");
        }

        new VariableCommands(run).Assign(execute.Into, inner.Environment.Resolve(query.Query));
        return run.Rows([], []);
    }

    private string Text(Expression text) => run.Environment.Fold(text) switch
    {
        { Type: StringType, Value: string sql } => sql,
        { Type: StringType } =>
            throw new FramesException("NULL_QUERY_STRING_EXECUTE_IMMEDIATE", "The text of EXECUTE IMMEDIATE is null."),
        _ => throw new FramesException(
            "INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE", "EXECUTE IMMEDIATE needs a constant or variable STRING."),
    };

    /// <summary>Each argument is there by its place and, if it has an alias or is a variable, by that name.</summary>
    private Dictionary<string, Expression> Parameters(Seq<Expression> arguments)
    {
        var parameters = new Dictionary<string, Expression>();
        foreach (var (place, argument) in arguments.Index())
        {
            var value = run.Environment.Fold(argument) ?? throw new FramesException(
                "UNSUPPORTED_EXPR_FOR_PARAMETER", "USING takes only constants and variables.").At(argument);
            parameters[ParameterMarker.NameAt(place)] = value;
            if (argument is ColumnName variable)
            {
                parameters.TryAdd(variable.Parts[^1], value);
            }
            else if (argument is Aliased { Names: [var name] } && !parameters.TryAdd(name, value))
            {
                throw new FramesException(
                    "EXEC_IMMEDIATE_DUPLICATE_ARGUMENT_ALIASES", $"Two arguments are named {Names.Quote(name)}.");
            }
        }

        return parameters;
    }
}
