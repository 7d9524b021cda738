using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Operators;

/// <summary>
/// Resolves hints and DISTRIBUTE BY. As in Spark, a hint that is unknown or names no table is ignored.
/// </summary>
internal static class HintResolver
{
    public static bool MovesRows(Hinted hint) =>
        hint.Name is "COALESCE" or "REPARTITION" or "REPARTITION_BY_RANGE" or "REBALANCE";

    public static Resolved Resolve(Hinted hint, QueryEnvironment environment) =>
        MovesRows(hint) ? Partitioning(hint, environment) : Strategy(hint, environment);

    public static Resolved Resolve(DistributeBy distribute, QueryEnvironment environment) =>
        Shuffle(environment.Resolve(distribute.Input), distribute.Keys, partitions: null, environment);

    /// <summary>Gives a relation the strategy that a hint asks for its name.</summary>
    public static Resolved Mark(Resolved relation, string name, QueryEnvironment environment) =>
        environment.Hints.TryGetValue(name, out var strategy) ? relation with { Hint = strategy } : relation;

    private static Resolved Strategy(Hinted hint, QueryEnvironment environment)
    {
        var strategy = hint.Name switch
        {
            "BROADCAST" or "BROADCASTJOIN" or "MAPJOIN" => JoinStrategy.Broadcast,
            "MERGE" or "MERGEJOIN" or "SHUFFLE_MERGE" => JoinStrategy.SortMerge,
            "SHUFFLE_HASH" => JoinStrategy.ShuffleHash,
            "SHUFFLE_REPLICATE_NL" => JoinStrategy.NestedLoop,
            _ => JoinStrategy.Any,
        };
        if (strategy == JoinStrategy.Any)
        {
            return environment.Resolve(hint.Input);
        }

        var tables = hint.Arguments.OfType<ColumnName>()
            .Select(table => KeyValuePair.Create(table.Parts[^1], strategy));
        var result = (environment with { Hints = environment.Hints.SetItems(tables) }).Resolve(hint.Input);
        return hint.Arguments.IsEmpty ? result with { Hint = strategy } : result;
    }

    private static Resolved Partitioning(Hinted hint, QueryEnvironment environment)
    {
        var input = environment.Resolve(hint.Input);
        return (hint.Name, hint.Arguments) switch
        {
            ("COALESCE", [Literal { Value: int count and > 0 }]) =>
                input with { Plan = new Repartition([], count, Shuffles: false, input.Plan) },
            ("COALESCE", _) or (_, [Literal { Value: int and <= 0 }, ..]) => throw new FramesException(
                "INVALID_HINT_PARAMETER", $"{hint.Name} needs a number of partitions above 0."),
            (_, [Literal { Value: int count }, .. var keys]) =>
                Shuffle(input, KeysOf(hint, keys), Repartition.WithinLimit(count), environment),
            var (_, keys) => Shuffle(input, KeysOf(hint, keys), partitions: null, environment),
        };
    }

    private static Seq<Expression> KeysOf(Hinted hint, Seq<Expression> keys) => hint.Name == "REPARTITION_BY_RANGE"
        ? keys.Map<Expression>(key => key as SortOrder ?? new SortOrder(key))
        : keys.Map(key => key is SortOrder ? throw new FramesException(
            "INVALID_HINT_PARAMETER", $"Only partitioning by range takes a direction, as {key} has.") : key);

    private static Resolved Shuffle(Resolved input, Seq<Expression> keys, int? partitions, QueryEnvironment environment)
    {
        var scope = new Scope(environment, input, Clause.OrderBy);
        var resolved =
            keys.Map(key => key is SortOrder ? scope.Resolve(key) : CollationCoercion.Key(scope.Resolve(key)));
        return input with { Plan = new Repartition(resolved, partitions, Shuffles: true, input.Plan) };
    }
}
