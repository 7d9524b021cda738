using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves hints. As in Spark, one that is unknown or names no table is ignored.</summary>
internal static class HintResolver
{
    public static bool MovesRows(Hinted hint) =>
        hint.Name is "COALESCE" or "REPARTITION" or "REPARTITION_BY_RANGE" or "REBALANCE";

    public static Resolved Resolve(Hinted hint, QueryEnvironment environment)
    {
        if (MovesRows(hint))
        {
            var input = environment.Resolve(hint.Input);
            int? count = hint.Arguments is [Literal { Value: int partitions }, ..] ? partitions : null;
            return count < 1 || (hint.Name == "COALESCE" && (count is null || hint.Arguments.Count > 1))
                ? throw new FramesException(
                    "INVALID_HINT_PARAMETER", $"{hint.Name} needs a number of partitions above 0.")
                : hint.Name == "COALESCE"
                    ? input with { Plan = new Repartition([], count, Shuffles: false, input.Plan) }
                    : Repartition(input, hint.Arguments[(count is null ? 0 : 1)..], count, environment);
        }

        var strategy = hint.Name switch
        {
            "BROADCAST" or "BROADCASTJOIN" or "MAPJOIN" => JoinStrategy.Broadcast,
            "MERGE" or "MERGEJOIN" or "SHUFFLE_MERGE" => JoinStrategy.SortMerge,
            "SHUFFLE_HASH" => JoinStrategy.ShuffleHash,
            "SHUFFLE_REPLICATE_NL" => JoinStrategy.NestedLoop,
            _ => JoinStrategy.Any,
        };
        var tables = hint.Arguments.OfType<ColumnName>().Where(_ => strategy != JoinStrategy.Any)
            .Select(table => KeyValuePair.Create(table.Parts[^1], strategy));
        var result = (environment with { Hints = environment.Hints.SetItems(tables) }).Resolve(hint.Input);
        return hint.Arguments.IsEmpty ? result with { Hint = strategy } : result;
    }

    /// <summary>Gives a relation the strategy that a hint asks for its name.</summary>
    public static Resolved Mark(Resolved relation, string name, QueryEnvironment environment) =>
        environment.Hints.TryGetValue(name, out var strategy) ? relation with { Hint = strategy } : relation;

    public static Resolved Repartition(
        Resolved input, Seq<Expression> keys, int? partitions, QueryEnvironment environment)
    {
        var scope = new Scope(environment, input, Clause.OrderBy);
        return input with
        {
            Plan = new Repartition(
            keys.Map(key => CollationCoercion.Key(scope.Resolve(key))), partitions, Shuffles: true, input.Plan)
        };
    }
}
