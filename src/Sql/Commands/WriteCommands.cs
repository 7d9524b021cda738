using Frames.Catalyst.Analysis;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Formats;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>INSERT and TRUNCATE.</summary>
internal sealed class WriteCommands(StatementRun run)
{
    public void Run(Insert insert)
    {
        var (name, entry) = Target(insert.Name);
        var table = entry with { Files = entry.Files!.With(insert.Options) };
        var partition = new PartitionSpec(insert.Partition, table, run);
        var rows = new InsertedRows(table, partition, run).Arrange(insert);
        var isDynamic = table.Files!.PartitionBy.Count > partition.Values.Count
            && DataSinks.OverwriteMode(table.Files.Options, run.Binding.Conf) == WriteMode.OverwritePartitions;
        if (!insert.Overwrite || isDynamic)
        {
            Write(table.Files, new(rows), insert.Overwrite ? WriteMode.OverwritePartitions : WriteMode.Append);
        }
        else if (partition.IsFolder)
        {
            var stored = rows.Output.Where((_, place) => !partition.Values.ContainsKey(place));
            Write(partition.Folder(), new(rows, [.. stored]), WriteMode.Overwrite);
        }
        else
        {
            Rewrite(name, table, Union.Of([Outside(table, [partition]), rows]));
        }

        run.Catalog.Refresh(name, entry);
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
        var path = run.Catalog.Stored.FullPath(files.Location);
        var request = new WriteRequest(files.Format, path, files.Options, mode, files.PartitionBy);
        run.Frame(rows).WriteFiles(request, run.Binding.Conf, run.Cancellation);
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
}
