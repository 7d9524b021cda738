using System.Collections.Immutable;
using Frames.Catalyst.Analysis;
using Frames.Catalyst.Analysis.Relations;
using Frames.Catalyst.Syntax;
using Frames.Core.Configuration;
using Frames.Core.Files;
using Frames.Formats;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>CREATE TABLE, and DROP of a table or view.</summary>
internal sealed class TableCommands(StatementRun run)
{
    public static readonly Setting<string> DefaultFormat = Setting.Text(
        "spark.sql.sources.default", "parquet", "The format of tables and files for which none is named.");

    private readonly WriteCommands _writes = new(run);

    private SessionCatalog Catalog => run.Catalog;

    private ManagedFolders Folders => Catalog.Stored.Folders;

    /// <summary>The rows are written first and the entry last, so a failure leaves the catalog as it was.</summary>
    public void Run(CreateTable create)
    {
        var name = Catalog.NewName(create.Name);
        ObjectName.RequirePlain(name.Name);
        var database = Catalog.Database(name.Database!);
        if (!MayCreate(create, name, database.Tables.GetValueOrDefault(name.Name)))
        {
            return;
        }

        var before = database.Tables.GetValueOrDefault(name.Name);
        var query = create.Query is { } syntax ? run.Environment.Resolve(syntax) : null;
        var table = Describe(create, query, create.Clauses.Collation ?? database.Collation);
        RequireApart(table, before, name);
        var folder = database.FolderOf(name.Database!) is [_, ..] parent ? $"{parent}/{name.Name}" : name.Name;
        IDisposable? claim = null;
        try
        {
            if (table.Files!.IsManaged)
            {
                (var location, claim) = Folders.Reserve(folder);
                table = table with { Files = table.Files with { Location = location } };
            }

            Fill(table, query, create.OnConflict);
            TableEntry? replaced = null;
            Catalog.Update(
                name,
                existing =>
                {
                    if (!MayCreate(create, name, existing))
                    {
                        return existing;
                    }

                    Folders.Retire(replaced = existing);
                    return table;
                },
                () => RequireNothingLost(name, folder, before, replaced, table));
            Catalog.Cache.Remove(name);
        }
        finally
        {
            claim?.Dispose();
            Folders.Sweep();
        }
    }

    public void Run(DropTable drop)
    {
        if ((drop.IfExists ? Catalog.Find(drop.Name) : Catalog.Require(drop.Name)) is not var (name, entry))
        {
            return;
        }

        var isView = entry.View is not null;
        if (!name.IsTemporary && drop.IsView != isView)
        {
            throw new FramesException(
                "WRONG_COMMAND_FOR_OBJECT_TYPE",
                isView ? $"{name} is a view. Use DROP VIEW." : $"{name} is a table. Use DROP TABLE.");
        }

        Catalog.Update(name, existing =>
        {
            // Of two statements that drop one table, only one does.
            if (existing is null && !drop.IfExists)
            {
                throw TableResolver.NotFound(name.Parts, []);
            }

            Folders.Retire(existing);
            return null;
        });
        Catalog.Cache.Remove(name);
    }

    private static bool MayCreate(CreateTable create, ObjectName name, TableEntry? existing) =>
        (existing, create.OnConflict) switch
        {
            (null, _) or ({ Files: not null }, OnConflict.Replace) => true,
            (_, OnConflict.Ignore) => false,
            _ => throw name.AlreadyExists(),
        };

    /// <summary>
    /// The folder of a managed table is deleted when it is replaced, so the new table cannot lie there.
    /// </summary>
    private void RequireApart(TableEntry table, TableEntry? replaced, ObjectName name)
    {
        if (replaced?.Files is { IsManaged: true } old && !table.Files!.IsManaged
            && FolderOf(table.Files).StartsWith(FolderOf(old), StringComparison.Ordinal))
        {
            throw new FramesException(
                "LOCATION_ALREADY_EXISTS", $"Replacing {name} deletes that folder. Give another LOCATION, or none.");
        }

        string FolderOf(TableFiles files) =>
            CatalogFile.Absolute(Catalog.Stored.FullPath(files.Location)) + Path.DirectorySeparatorChar;
    }

    /// <summary>Throws if the query read the table that it replaces, and that has changed since.</summary>
    /// <param name="name">The table's name.</param>
    /// <param name="folder">The location that tables of that name get, with or without a number.</param>
    /// <param name="before">What had the name when the statement started.</param>
    /// <param name="replaced">What has it now.</param>
    /// <param name="table">The new table.</param>
    private void RequireNothingLost(
        ObjectName name, string folder, TableEntry? before, TableEntry? replaced, TableEntry table)
    {
        var (stored, reads) = (Catalog.Stored, _writes.Reads);
        var own = CatalogFile.Absolute(stored.FullPath(folder));
        if (!(before?.IsSameTable(replaced) ?? replaced is null) && reads.HasListed(path =>
            path == stored.LocalPathOf(before) || path == own || path.StartsWith($"{own}-", StringComparison.Ordinal)))
        {
            throw ReadSet.Conflict(name.ToString());
        }

        // Where both lie in one folder, the write itself has made this check.
        if (stored.LocalPathOf(replaced) is { } old && old != stored.LocalPathOf(table))
        {
            reads.RequireCurrent(old, FolderScope.Everything);
        }
    }

    private void Fill(TableEntry table, Resolved? query, OnConflict onConflict)
    {
        if (query is null)
        {
            if (table.Files!.IsManaged)
            {
                Folders.Create(table.Files.Location);
            }

            return;
        }

        var externalMode = onConflict == OnConflict.Replace ? WriteMode.Overwrite : WriteMode.ErrorIfExists;
        var columns = table.Columns.Map(column => query.Columns.First(source => source.Name == column.Name));
        _writes.Write(
            table.Files!, query with { Columns = columns }, table.Files!.IsManaged ? WriteMode.Append : externalMode);
    }

    private TableEntry Describe(CreateTable create, Resolved? query, string? collation)
    {
        var (clauses, model) = (create.Clauses, create.Like.IsEmpty ? null : Catalog.Require(create.Like).Entry);
        var files = TableDefinitions.FilesOf(clauses, model?.Files?.Format ?? run.Binding.Conf.Get(DefaultFormat));
        if (model?.Files is { } like)
        {
            files = files with
            {
                PartitionBy = like.PartitionBy,
                Options = clauses.Format is null ? like.Options : files.Options
            };
        }

        var columns = model?.Columns ?? ColumnsOf(create, query, files, collation);
        var keys = files.PartitionBy.Map(key => columns[TableDefinitions.PlaceOf(key, columns, run.Environment)]);
        if (keys.Count >= columns.Count)
        {
            throw new FramesException(
                "ALL_PARTITION_COLUMNS_NOT_ALLOWED", "A table needs a column that it is not partitioned by.");
        }

        return new TableEntry(TableDefinitions.Checked([.. columns.Except(keys), .. keys], null, run.Environment))
        {
            Id = Guid.NewGuid().ToString("N"),
            Files = files with { PartitionBy = keys.Map(column => column.Name) },
            Comment = clauses.Comment,
            Collation = collation,
            Properties = ImmutableDictionary.CreateRange(clauses.Properties),
        };
    }

    private Seq<ColumnSyntax> ColumnsOf(CreateTable create, Resolved? query, TableFiles files, string? collation)
    {
        Seq<ColumnSyntax> declared =
            [.. create.Columns, .. create.Clauses.PartitionedBy.Where(key => key.Type is not null)];
        return (query, declared) switch
        {
            (null, not []) => TableDefinitions.Checked(declared, collation, run.Environment),
            (not null, []) =>
                TableDefinitions.Checked(TableDefinitions.ColumnsOf(query, run.Analyzer), null, run.Environment),
            (not null, _) => throw new FramesException(
                "INVALID_SQL_SYNTAX.CREATE_TABLE_AS_SELECT_WITH_SCHEMA", "A table made from a query has its columns."),
            _ when files.IsManaged => throw new FramesException(
                "UNABLE_TO_INFER_SCHEMA", "A table needs columns, a query or the location of its files."),
            _ => TableDefinitions.ColumnsOf(Catalog.Open(new TableEntry([]) { Files = files }).Schema),
        };
    }
}
