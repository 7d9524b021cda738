using Frames.Catalyst.Analysis;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Core;
using Frames.Core.Configuration;
using Frames.Formats;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>INSERT and TRUNCATE.</summary>
internal sealed class WriteCommands(StatementRun run)
{
    public static readonly Setting<OverwriteScope> PartitionOverwrite = Setting.Choice<OverwriteScope>(
        "spark.sql.sources.partitionOverwriteMode",
        "STATIC",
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
        var partition = new PartitionSpec(insert.Partition, table, run);
        var rows = new InsertedRows(table, partition, run).Arrange(insert);
        var isDynamic = table.Files!.PartitionBy.Count > partition.Values.Count
            && Binding.Conf.Get(PartitionOverwrite) == OverwriteScope.Dynamic;
        if (!insert.Overwrite)
        {
            Write(table.Files, new(rows), WriteMode.Append);
        }
        else if (partition.IsFolder && !isDynamic)
        {
            var stored = rows.Output.Where((_, place) => !partition.Values.ContainsKey(place));
            Write(partition.Folder(), new(rows, [.. stored]), WriteMode.Overwrite);
        }
        else
        {
            Plan kept = isDynamic ? Untouched(table, rows) : Outside(table, [partition]);
            Rewrite(name, table, Union.Of([kept, rows]));
        }

        run.Catalog.Refresh(name, table);
    }

    public void Run(TruncateTable truncate)
    {
        var (name, table) = Target(truncate.Name);
        var partitions = truncate.Partitions.Map(clause => new PartitionSpec(clause, table, run));
        Rewrite(name, table, partitions.IsEmpty ? table.NoRows() : Outside(table, partitions));
        run.Catalog.Refresh(name, table);
    }

    public void Write(TableFiles files, Resolved rows, WriteMode mode)
    {
        // The rows of a dynamic overwrite already hold the partitions that stay.
        var conf = Binding.Conf.Clone().Remove(PartitionOverwrite.Key);
        var path = run.Catalog.Stored.FullPath(files.Location);
        var request = new WriteRequest(files.Format, path, files.Options, mode, files.PartitionBy);
        run.Frame(rows).WriteFiles(request, conf, run.Cancellation);
    }

    private (ObjectName Name, TableEntry Entry) Target(Seq<string> parts)
    {
        var (name, table) = run.Catalog.Require(parts);
        return table.Files is null ? throw name.IsNoTable() : (name, table);
    }

    /// <summary>Replaces all files of a table, which it may do only if they are its own.</summary>
    private void Rewrite(ObjectName name, TableEntry table, Plan rows)
    {
        if (!table.Files!.IsManaged)
        {
            throw new FramesException(
                "UNSUPPORTED_FEATURE.TABLE_OPERATION",
                $"{name} does not own its files. It can overwrite all of them, or the folder of one partition.");
        }

        Write(table.Files, new(rows), WriteMode.Overwrite);
    }

    /// <summary>The rows of a table that are in none of some partitions.</summary>
    private Filter Outside(TableEntry table, Seq<PartitionSpec> partitions)
    {
        var scan = Scan.Of(run.Catalog.Open(table));
        return new Filter(new Not(Predicates.AnyOf(partitions.Select(partition => partition.Matches(scan)))), scan);
    }

    /// <summary>The rows of a table in the partitions for which there is no new row.</summary>
    private Join Untouched(TableEntry table, Plan rows)
    {
        var (old, fresh, keys) =
            (Scan.Of(run.Catalog.Open(table)), rows.WithFreshIds(), table.Files!.PartitionBy.Count);
        var samePartition = old.Output[^keys..].Zip(fresh.Output[^keys..], Comparison.NullSafeEqual);
        return new Join(JoinType.LeftAnti, old, fresh, Predicates.AllOf(samePartition));
    }
}
