using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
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

    /// <summary>
    /// Whether it fixes the first partition columns and no others, so that its rows are those of one folder.
    /// </summary>
    public bool IsFolder => Values.Keys.SequenceEqual(Enumerable.Range(FirstKey, Values.Count));

    private int FirstKey => _table.Columns.Count - _table.Files!.PartitionBy.Count;

    /// <summary>The condition that a row of a scan of the table is in these partitions.</summary>
    public Expression Matches(Scan scan) =>
        Predicates.AllOf(Values.Select(value => _run.Binding.Call("<=>", scan.Output[value.Key], value.Value)));

    /// <summary>The folder of these partitions, as a table of the other columns.</summary>
    public TableFiles Folder()
    {
        var files = _table.Files!;
        var spelling = new PartitionFolders(_run.Binding.Conf, files.Options.GetValueOrDefault("timeZone"));
        var folders = Values.Select(value => _run
            .Frame(new(new Project([new Alias(value.Value, "value")], LocalRelation.OneRow)))
            .CollectRows((vector, row) =>
                spelling.NameOf(_table.Columns[value.Key].Name, vector, row))
            .Single()[0]);
        return files with
        {
            Location = string.Join('/', [files.Location, .. folders]),
            PartitionBy = files.PartitionBy[Values.Count..],
        };
    }

    private Expression Constant(Expression value, DataType type) => _run.Binding.Store(
        _run.Binding.ExplicitCast(_run.Environment.ResolveStandalone(value), type), type, "PARTITION");
}
