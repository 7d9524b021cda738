using Frames.Catalyst.Analysis;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Core.Configuration;
using Frames.Formats;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>INSERT and TRUNCATE.</summary>
internal sealed class WriteCommands(StatementRun run)
{
    public static readonly Setting<OverwriteScope> PartitionOverwrite = Setting.Choice<OverwriteScope>(
        "spark.sql.sources.partitionOverwriteMode", "STATIC",
        "What INSERT OVERWRITE replaces: all partitions that match its PARTITION clause (STATIC), "
        + "or only those that get rows (DYNAMIC).");

    public enum OverwriteScope
    {
        Static,
        Dynamic,
    }

    private BindingContext Binding => run.Binding;

    public void Run(Insert insert)
    {
        var (name, table) = Target(insert.Name);
        var constants = Constants(insert.Partition, table);
        var rows = Arrange(insert, table, constants);
        var keys = table.Files!.PartitionBy;
        if (insert.Overwrite && keys.Count > constants.Count
            && Binding.Conf.Get(PartitionOverwrite) == OverwriteScope.Dynamic)
        {
            var (old, fresh) = (Existing(table), rows.ToPlan().WithFreshIds());
            var samePartition =
                Predicates.AllOf(old.Output[^keys.Count..].Zip(fresh.Output[^keys.Count..], Comparison.NullSafeEqual));
            rows = new(Union.Of([new Join(JoinType.LeftAnti, old, fresh, samePartition), rows.ToPlan()]));
        }
        else if (insert.Overwrite && constants.Count > 0)
        {
            rows = new(Union.Of([Outside(table, [constants]), rows.ToPlan()]));
        }

        Write(table, rows, insert.Overwrite ? WriteMode.Overwrite : WriteMode.Append);
        run.Catalog.Refresh(name, table);
    }

    public void Run(TruncateTable truncate)
    {
        var (name, table) = Target(truncate.Name);
        if (!table.Files!.IsManaged)
        {
            throw new FramesException(
                "UNSUPPORTED_FEATURE.TABLE_OPERATION", $"{name} does not own its files, so it cannot delete them.");
        }

        Plan kept = truncate.Partitions.IsEmpty
            ? new LocalRelation([.. table.Schema.Fields.Select(field => new ColumnRef(field.Name, field.DataType))], [])
            : Outside(table, truncate.Partitions.Map(partition => Constants(partition, table)));
        Write(table, new(kept), WriteMode.Overwrite);
        run.Catalog.Refresh(name, table);
    }

    /// <summary>Writes rows that have a table's columns to its files.</summary>
    public void Write(TableEntry table, Resolved rows, WriteMode mode)
    {
        var files = table.Files!;
        var request = new WriteRequest(
            files.Format, run.Catalog.Stored.FullPath(files.Location), files.Options, mode, files.PartitionBy);

        // The rows of an overwrite already hold the partitions that stay.
        var conf = Binding.Conf.Clone().Remove(PartitionOverwrite.Key);
        run.Frame(rows).Execute(execution => execution.Consume(batches =>
        {
            DataSinks.Write(batches, table.Schema, request, conf, CancellationToken.None);
            return request;
        }));
    }

    /// <summary>The values that a PARTITION clause fixes, by the place of their column.</summary>
    public Dictionary<int, Expression> Constants(Seq<PartitionValue> partition, TableEntry table) => partition
        .Select(value => (Place: table.Files!.PartitionBy.Contains(value.Column, run.Environment.NameComparer)
            ? PlaceOf(value.Column, table)
            : throw new FramesException(
                "NON_PARTITION_COLUMN", $"The table is not partitioned by {Names.Quote(value.Column)}."), value.Value))
        .Where(value => value.Value is not null)
        .GroupBy(value => value.Place)
        .ToDictionary(values => values.Key, values => values.Count() == 1
            ? Binding.ExplicitCast(
                run.Environment.ResolveStandalone(values.Single().Value!), table.Columns[values.Key].Type!)
            : throw new FramesException(
                "DUPLICATE_KEY", $"PARTITION names {Names.Quote(table.Columns[values.Key].Name)} twice."));

    private (ObjectName Name, TableEntry Entry) Target(Seq<string> name) =>
        run.Catalog.Require(name) is var found && found.Entry.Files is not null
            ? found
            : throw new FramesException(
                "EXPECT_TABLE_NOT_VIEW", $"{found.Name} is a view, and has no rows of its own.");

    private Scan Existing(TableEntry table) => Scan.Of(run.Catalog.Open(table, null));

    /// <summary>The rows of a table that are in none of some partitions.</summary>
    private Filter Outside(TableEntry table, Seq<Dictionary<int, Expression>> partitions)
    {
        var scan = Existing(table);
        var inside = partitions.Select(values =>
            Predicates.AllOf(values.Select(value => Binding.Call("<=>", scan.Output[value.Key], value.Value))));
        return new Filter(new Not(Predicates.AnyOf(inside)), scan);
    }

    private int PlaceOf(string name, TableEntry table) =>
        table.Columns.ToList().FindIndex(column => run.Environment.SameName(column.Name, name)) is var place and >= 0
            ? place
            : throw Suggestions.UnresolvedColumn(
                [name], table.Columns.Map(column => new ColumnRef(column.Name, column.Type!)));

    /// <summary>The rows to insert, with the table's columns in their order and types.</summary>
    private Resolved Arrange(Insert insert, TableEntry table, Dictionary<int, Expression> constants)
    {
        var places = insert.Columns.IsEmpty
            ? [.. Enumerable.Range(0, table.Columns.Count).Except(constants.Keys)]
            : insert.Columns.Map(name => PlaceOf(name, table));
        var query = run.Environment.Resolve(DefaultValues.Fill(insert.Query, i =>
            i < places.Count ? DefaultOf(table.Columns[places[i]]) : Literal.Null(DataTypes.Null)));
        places = insert.ByName ? query.Columns.Map(column => PlaceOf(column.Name, table)) : places;
        if (places.Count != query.Columns.Count)
        {
            throw new FramesException(
                "INSERT_COLUMN_ARITY_MISMATCH."
                    + (places.Count < query.Columns.Count ? "TOO_MANY_DATA_COLUMNS" : "NOT_ENOUGH_DATA_COLUMNS"),
                $"INSERT needs {places.Count} values for each row, but got {query.Columns.Count}.");
        }

        var values = new Dictionary<int, Expression>(constants);
        foreach (var (place, column) in places.Zip(query.Columns))
        {
            values[place] = !values.ContainsKey(place)
                ? column
                : throw new FramesException(
                    "COLUMN_ALREADY_EXISTS", $"INSERT gives {Names.Quote(table.Columns[place].Name)} two values.");
        }

        var stored = table.Columns.Select((column, i) =>
            new Alias(
                Stored(values.GetValueOrDefault(i) ?? run.Environment.ResolveStandalone(DefaultOf(column)), column),
                column.Name));
        return new(new Project([.. stored], query.Plan));
    }

    private Expression DefaultOf(ColumnSyntax column) => column.Default is { } text
        ? new CastSyntax([run.Environment.Reader.ReadExpression(text)], column.Type!)
        : Literal.Null(DataTypes.Null);

    private Expression Stored(Expression value, ColumnSyntax column)
    {
        value = Binding.Store(value, column.Type!, column.Name);
        if (column.Nullable || !value.Nullable)
        {
            return value;
        }

        var refuse = new ScalarFunction("assert_not_null", value.Type, () => _ =>
            throw new FramesException(
                "NOT_NULL_ASSERT_VIOLATION",
                $"{Names.Quote(column.Name)} is NOT NULL, but a row has no value for it."));
        return new Coalesce([value, new Call(refuse with { IsDeterministic = false }, [])]);
    }
}
