using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves WITH. A CTE is resolved once, and each use refers to that definition.</summary>
internal static class CteResolver
{
    public static readonly Setting<CtePrecedence> Precedence = Setting.Choice<CtePrecedence>(
        "spark.sql.legacy.ctePrecedencePolicy", "CORRECTED",
        "What an inner CTE with the name of an outer one does: it hides it (CORRECTED), "
        + "is ignored (LEGACY) or is an error (EXCEPTION).");

    public enum CtePrecedence
    {
        Corrected,
        Legacy,
        Exception,
    }

    public static Resolved Resolve(With with, QueryEnvironment environment) =>
        Declare(with, environment).Resolve(with.Input);

    /// <summary>The environment in which the CTEs are in reach.</summary>
    public static QueryEnvironment Declare(With with, QueryEnvironment environment)
    {
        if (with.Queries.CountBy(query => query.Name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new FramesException("DUPLICATED_CTE_NAMES", $"WITH defines {Names.Quote(repeated)} twice.");
        }

        foreach (var query in with.Queries)
        {
            var policy = ReferenceEquals(with, environment.NestedQuery) && environment.Ctes.ContainsKey(query.Name)
                ? environment.Conf.Get(Precedence)
                : CtePrecedence.Corrected;
            environment = policy switch
            {
                CtePrecedence.Corrected =>
                    environment with
                    {
                        Ctes = environment.Ctes.SetItem(query.Name, Define(query, with.IsRecursive, environment))
                    },
                CtePrecedence.Legacy => environment,
                _ => throw new FramesException(
                    "AMBIGUOUS_ALIAS_IN_NESTED_CTE",
                    $"{Names.Quote(query.Name)} names two nested CTEs. Rename one, or change {Precedence.Key}."),
            };
        }

        return environment;
    }

    /// <summary>Lifts the row limit of the recursive CTEs that a plan reads, as LIMIT ALL asks.</summary>
    public static Plan WithoutRowLimit(Plan plan) => plan.TransformUp(node => node switch
    {
        RecursiveUnion union => union with { RowLimit = -1 },
        PlanReference use
            when WithoutRowLimit(use.Definition.Plan) is var lifted && !ReferenceEquals(lifted, use.Definition.Plan) =>
            use with { Definition = new(use.Definition.Name, lifted) },
        _ => node,
    });

    /// <summary>Gives a CTE's result the names of its column list, if it has one.</summary>
    public static Resolved Rename(Resolved result, NamedQuery query) =>
        query.Columns.IsEmpty || query.Columns.Count == result.Columns.Count
            ? result.Named([], query.Columns)
            : throw new FramesException(
                "ASSIGNMENT_ARITY_MISMATCH",
                $"{Names.Quote(query.Name)} has {result.Columns.Count} columns, "
                + $"but {query.Columns.Count} names are given.");

    private static Func<Resolved> Define(NamedQuery query, bool isRecursive, QueryEnvironment environment)
    {
        environment = environment with { NestedQuery = query.Query };
        var correlations = environment.Outer?.Uses.Count;
        var plan = (isRecursive
            ? RecursionResolver.Resolve(query, environment)
            : Rename(environment.Resolve(query.Query), query)).ToPlan();

        // A query that reads an outer row, or the last round of a recursion, has no one result to share.
        if (environment.Outer?.Uses.Count != correlations || RecursionResolver.ReadsOpenRecursion(plan))
        {
            return () => new(plan.WithFreshIds());
        }

        var definition = new PlanDefinition(query.Name, plan);
        return () => new(PlanReference.To(definition));
    }
}
