using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;
using Frames.Formats.Files;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>The values that a PARTITION clause fixes, by the place of their columns in the table.</summary>
internal sealed class PartitionSpec
{
    private readonly StatementRun _run;
    private readonly TableEntry _table;

    public PartitionSpec(Seq<PartitionValue> clause, TableEntry table, StatementRun run)
    {
        (_run, _table) = (run, table);
        foreach (var (name, value) in clause)
        {
            if (run.Environment.PlaceOf(name, table.Files!.PartitionBy) is not { } key)
            {
                throw new FramesException("NON_PARTITION_COLUMN", $"{Names.Quote(name)} does not partition the table.");
            }

            var place = FirstKey + key;
            if (value is not null && !Values.TryAdd(place, Constant(value, table.Columns[place].Type!)))
            {
                throw new FramesException("DUPLICATE_KEY", $"PARTITION names {Names.Quote(name)} twice.");
            }
        }
    }

    public SortedDictionary<int, Expression> Values { get; } = [];

    private int FirstKey => _table.Columns.Count - _table.Files!.PartitionBy.Count;

    /// <summary>The condition that a row of a scan of the table is in these partitions.</summary>
    public Expression Matches(Scan scan) =>
        Predicates.AllOf(Values.Select(value => _run.Binding.Call("<=>", scan.Output[value.Key], value.Value)));

    /// <summary>The same condition, on the values that folders give.</summary>
    public PartitionFilter ToFilter() => new(Values.ToDictionary(
        value => value.Key - FirstKey,
        value => (Func<object?, bool>)(found => ConstantEvaluator.Evaluate(
            _run.Binding.Call("<=>", new Literal(found, _table.Schema.ChildTypes[value.Key]), value.Value)) is true)));

    private Expression Constant(Expression value, DataType type) => _run.Binding.Store(
        _run.Binding.ExplicitCast(_run.Environment.ResolveStandalone(value), type), type, "PARTITION");
}
