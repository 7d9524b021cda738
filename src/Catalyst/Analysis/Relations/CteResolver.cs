using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Analysis.Relations;

/// <summary>Resolves WITH. A CTE is resolved once, and each use refers to that definition.</summary>
internal static class CteResolver
{
    public static readonly Setting<CtePrecedence> Precedence = Setting.Choice<CtePrecedence>(
        "spark.sql.legacy.ctePrecedencePolicy",
        "CORRECTED",
        "What a CTE at the start of another, or of a subquery expression, does to an outer one of its name: "
        + "it hides that (CORRECTED), is hidden by it (LEGACY), or is an error (EXCEPTION).");

    public enum CtePrecedence
    {
        Corrected,
        Legacy,
        Exception,
    }

    /// <summary>The environment in which the CTEs are in reach.</summary>
    public static QueryEnvironment Declare(With with, QueryEnvironment environment)
    {
        if (Names.FirstRepeated(with.Queries.Select(query => query.Name), StringComparer.OrdinalIgnoreCase) is { } name)
        {
            throw new FramesException("DUPLICATED_CTE_NAMES", $"WITH defines {Names.Quote(name)} twice.");
        }

        foreach (var query in with.Queries)
        {
            var clashes = ReferenceEquals(with, environment.NestedQuery) && environment.Ctes.ContainsKey(query.Name);
            switch (clashes ? environment.Conf.Get(Precedence) : CtePrecedence.Corrected)
            {
                case CtePrecedence.Corrected:
                    var use = Define(query, with.IsRecursive, environment with { NestedQuery = query.Query });
                    environment = environment with { Ctes = environment.Ctes.SetItem(query.Name, use) };
                    break;
                case CtePrecedence.Exception:
                    throw new FramesException(
                        "AMBIGUOUS_ALIAS_IN_NESTED_CTE",
                        $"{Names.Quote(query.Name)} names two nested CTEs. Rename one, or change {Precedence.Key}.");
            }
        }

        return environment;
    }

    /// <summary>Gives a CTE's result the names of its column list, if it has one.</summary>
    public static Resolved Rename(Resolved result, NamedQuery query) =>
        query.Columns.IsEmpty || query.Columns.Count == result.Columns.Count
            ? result.Named([], query.Columns)
            : throw new FramesException(
                "ASSIGNMENT_ARITY_MISMATCH",
                $"{Names.Quote(query.Name)} has {result.Columns.Count} columns, but {query.Columns.Count} names.");

    private static Func<Resolved> Define(NamedQuery query, bool isRecursive, QueryEnvironment environment)
    {
        var outerUses = environment.Outer?.Uses;
        var result = isRecursive ? RecursionResolver.Resolve(query, environment) : environment.Resolve(query.Query);
        var plan = Rename(result, query).ToPlan();

        // A query that reads an outer row, or the last round of a recursion, has no one result to share.
        var isShared = environment.Outer?.Uses == outerUses && environment.Arguments is null
            && !plan.ReadsOpenRecursion();
        var definition = new PlanDefinition(query.Name, plan);
        return () => new(isShared ? PlanReference.To(definition) : plan.WithFreshIds());
    }
}
