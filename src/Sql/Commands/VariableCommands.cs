using System.Collections.Concurrent;
using Frames.Catalyst.Analysis;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;
using Frames.Core.Configuration;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>DECLARE, SET VARIABLE and DROP VARIABLE.</summary>
internal sealed class VariableCommands(StatementRun run)
{
    private ConcurrentDictionary<string, Variable> Variables => run.Catalog.Variables;

    /// <summary>The variable that some parts name, or null if their qualifier is not that of variables.</summary>
    public static string? NameOf(Seq<string> parts) => parts.Map(part => part.ToLowerInvariant()) switch
    {
        [_] or ["session", _] or ["system", "session", _] => parts[^1],
        _ => null,
    };

    public void Run(DeclareVariables declare)
    {
        var names = declare.Names.Map(parts => NameOf(parts) ?? throw Unresolved(parts));
        RequireDistinct(names, "DUPLICATE_VARIABLE_NAME_INSIDE_DECLARE");
        if (!declare.Replace && names.FirstOrDefault(Variables.ContainsKey) is { } taken)
        {
            throw new FramesException(
                "VARIABLE_ALREADY_EXISTS", $"The variable {Names.Quote(taken)} exists. Use DECLARE OR REPLACE.");
        }

        var initial = declare.Default ?? Literal.Null(DataTypes.Null);
        var resolved = run.Environment.ResolveStandalone(initial);
        if (resolved.Contains(node => node is Subquery))
        {
            throw new FramesException(
                "INVALID_DEFAULT_VALUE.SUBQUERY_EXPRESSION", "The default of a variable cannot hold a subquery.");
        }

        var variable = new Variable(Convert(resolved, declare.Type ?? resolved.Type), initial);
        foreach (var name in names)
        {
            Variables[name] = variable;
        }
    }

    public void Run(DropVariable drop)
    {
        if (!Variables.TryRemove(NameOf(drop.Name) ?? throw Unresolved(drop.Name), out _) && !drop.IfExists)
        {
            throw new FramesException("VARIABLE_NOT_FOUND", $"There is no variable {Names.Quote(drop.Name)}.");
        }
    }

    public void Run(SetVariables set)
    {
        var query = DefaultValues.Fill(set.Query, Existing(set.Names).Map(target => target.Variable.Default));
        Assign(set.Names, run.Environment.Resolve(query));
    }

    /// <summary>Assigns a query's one row, or nulls. All values are computed first, so an error changes none.</summary>
    public void Assign(Seq<Seq<string>> names, Resolved query)
    {
        var targets = Existing(names);
        if (query.Columns.Count != targets.Count)
        {
            throw new FramesException(
                "ASSIGNMENT_ARITY_MISMATCH", $"{query.Columns.Count} values do not fit {targets.Count} variables.");
        }

        // A variable is the usual place for a key.
        var rows = run.Frame(new(new Limit(2, 0, query.ToPlan()))).KnownAs(Secrets.Mask).CollectValues();
        if (rows.Count > 1)
        {
            throw new FramesException("ROW_SUBQUERY_TOO_MANY_ROWS", "The query for an assignment has several rows.");
        }

        var values = query.Columns.Select((column, i) =>
            Convert(new Literal(rows.FirstOrDefault()?[i], column.Type), targets[i].Variable.Value.Type)).ToList();
        foreach (var ((name, variable), value) in targets.Zip(values))
        {
            Variables[name] = variable with { Value = value };
        }
    }

    private static FramesException Unresolved(Seq<string> parts) =>
        new("UNRESOLVED_VARIABLE", $"There is no variable {Names.Quote(parts)}.");

    private static void RequireDistinct(Seq<string> names, string errorClass)
    {
        if (Names.FirstRepeated(names, StringComparer.OrdinalIgnoreCase) is { } repeated)
        {
            throw new FramesException(errorClass, $"The statement names the variable {Names.Quote(repeated)} twice.");
        }
    }

    private Seq<(string Name, Variable Variable)> Existing(Seq<Seq<string>> names)
    {
        var found = names.Map(parts => NameOf(parts) is { } name && Variables.TryGetValue(name, out var variable)
            ? (Name: name, variable)
            : throw Unresolved(parts));
        RequireDistinct(found.Map(target => target.Name), "DUPLICATE_ASSIGNMENTS");
        return found;
    }

    private Literal Convert(Expression value, DataType type) =>
        new(ConstantEvaluator.Evaluate(run.Binding.ExplicitCast(value, type)), Cast.Plain(type));
}
