using Frames.Catalyst.Analysis;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Core.Files;
using Frames.Formats;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>INSERT, TRUNCATE and DROP PARTITION. It is made before its statement reads anything.</summary>
internal sealed class WriteCommands(StatementRun run)
{
    public ReadSet Reads { get; } = new();

    public void Run(Insert insert)
    {
        var (name, entry) = Target(insert.Name);
        var table = entry with { Files = entry.Files!.With(insert.Options) };
        var partition = new PartitionSpec(insert.Partition, table, run);
        var rows = new InsertedRows(table, partition, run).Arrange(insert);
        var isDynamic = table.Files!.PartitionBy.Count > partition.Values.Count
            && DataSinks.OverwriteMode(table.Files.Options, run.Binding.Conf) == WriteMode.OverwritePartitions;
        var mode = !insert.Overwrite ? WriteMode.Append
            : isDynamic || partition.Values.Count > 0 ? WriteMode.OverwritePartitions
            : WriteMode.Overwrite;
        Change(name, table, rows, mode, isDynamic ? [] : [partition]);
        run.Catalog.Refresh(name, entry);
    }

    public void Run(TruncateTable truncate)
    {
        var (name, table) = Target(truncate.Name);
        var partitions = truncate.Partitions.Map(clause => new PartitionSpec(clause, table, run));
        if (truncate.Partitions.Any(clause => clause.Any(part => part.Value is null)))
        {
            throw new FramesException(
                "INVALID_SQL_SYNTAX.EMPTY_PARTITION_VALUE", "Each column of PARTITION needs a value, as in (k = 1).");
        }

        if (!table.Files!.IsManaged)
        {
            throw new FramesException(
                "UNSUPPORTED_FEATURE.TABLE_OPERATION",
                $"{name} does not own its files. INSERT OVERWRITE can replace them, or those of some partitions.");
        }

        var mode = partitions.IsEmpty ? WriteMode.Overwrite : WriteMode.OverwritePartitions;
        Change(name, table, table.NoRows(), mode, partitions);
        run.Catalog.Refresh(name, table);
    }

    /// <summary>Writes the files of a table that is not in the catalog yet.</summary>
    public void Write(TableFiles files, Resolved rows, WriteMode mode) => Write(rows, Request(files, mode));

    private void Write(Resolved rows, WriteRequest request) =>
        run.Frame(rows).WriteFiles(request, run.Binding.Conf, run.Cancellation);

    private WriteRequest Request(TableFiles files, WriteMode mode) =>
        new(files.Format, run.Catalog.Stored.FullPath(files.Location), files.Options, mode, files.PartitionBy)
        {
            Reads = Reads,
        };

    private void Change(ObjectName name, TableEntry table, Plan rows, WriteMode mode, Seq<PartitionSpec> cleared)
    {
        run.Catalog.Stored.Folders.Sweep();
        Write(new(rows), Request(table.Files!, mode) with
        {
            Cleared = cleared.Map(partition => partition.ToFilter()),
            Precondition = name.IsTemporary ? null : () => RequireStill(name, table),
        });
    }

    private void RequireStill(ObjectName name, TableEntry table)
    {
        if (!table.IsSameTable(run.Catalog.Find(name.Parts)?.Entry))
        {
            throw new FramesException(
                ReadSet.ConflictClass,
                $"{name} was dropped, replaced, renamed or altered during this write. Nothing was written.");
        }
    }

    private (ObjectName Name, TableEntry Entry) Target(Seq<string> parts)
    {
        var (name, table) = run.Catalog.Require(parts);
        return table.Files is null ? throw name.IsNoTable() : (name, table);
    }
}
