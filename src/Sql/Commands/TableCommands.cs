using System.Collections.Immutable;
using Frames.Catalyst.Analysis;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Evaluation;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Core.Configuration;
using Frames.Formats;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>CREATE TABLE, and DROP of a table or view.</summary>
internal sealed class TableCommands(StatementRun run)
{
    public static readonly Setting<string> DefaultFormat =
        Setting.Text(
            "spark.sql.sources.default", "parquet", "The format of a table that is created with no USING clause.");

    private SessionCatalog Catalog => run.Catalog;

    public static string Absolute(string location) =>
        location.Contains(":/", StringComparison.Ordinal) ? location : Path.GetFullPath(location);

    public static FramesException Exists(ObjectName name) => new(
        name.IsTemporary ? "TEMP_TABLE_OR_VIEW_ALREADY_EXISTS" : "TABLE_OR_VIEW_ALREADY_EXISTS",
        $"{name} exists. Drop it, or add OR REPLACE or IF NOT EXISTS.");

    /// <summary>Frees the cache and the managed files of a table that has left the catalog.</summary>
    public static void Discard(SessionCatalog catalog, ObjectName name, TableEntry? entry)
    {
        catalog.Cache.Remove(name);
        if (entry?.Files is { IsManaged: true } files)
        {
            catalog.Stored.DeleteFolder(files.Location);
        }
    }

    /// <summary>Checks the names and defaults of columns, and gives their plain strings a default collation.</summary>
    public static Seq<ColumnSyntax> Checked(Seq<ColumnSyntax> columns, string? collation, StatementRun run)
    {
        if (columns.CountBy(column => column.Name, run.Environment.NameComparer)
            .FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new FramesException(
                "COLUMN_ALREADY_EXISTS", $"There are two columns named {Names.Quote(repeated)}. Rename one.");
        }

        foreach (var column in columns.Where(column => column.Default is not null))
        {
            var value = run.Environment.Fold(run.Environment.Reader.ReadExpression(column.Default!));
            ConstantEvaluator.Evaluate(value is not null && CastRules.CanStore(value.Type, column.Type!)
                ? run.Binding.Store(value, column.Type!, column.Name)
                : throw new FramesException(
                    "INVALID_DEFAULT_VALUE",
                    $"The default of {Names.Quote(column.Name)} must be a constant that fits {column.Type!.Sql}."));
        }

        return columns.Map(column => column with { Type = ExpressionResolver.WithCollation(column.Type!, collation) });
    }

    /// <summary>The files that the clauses name. The location is empty if they name none.</summary>
    public static TableFiles FilesOf(ObjectClauses clauses, string defaultFormat)
    {
        var format = (clauses.Format ?? defaultFormat).ToLowerInvariant();
        var options = clauses.Options.ToDictionary(StringComparer.OrdinalIgnoreCase);
        var location = (options.Remove("path", out var path), clauses.Location) switch
        {
            (true, not null) => throw new FramesException(
                "DUPLICATE_CLAUSES", "Give either LOCATION or the option path, and not both."),
            _ => path ?? clauses.Location,
        };
        return DataSources.IsFormat(format)
            ? new(
                format,
                location is null ? "" : Absolute(location),
                IsManaged: location is null,
                options,
                clauses.PartitionedBy.Map(column => column.Name))
            : throw new FramesException("DATA_SOURCE_NOT_FOUND", $"There is no format named {format}.");
    }

    public static Seq<ColumnSyntax> ColumnsOf(StructType schema) =>
        [.. schema.Fields.Select(field => new ColumnSyntax(field.Name, field.DataType))];

    /// <summary>
    /// A new table's rows are written first and its entry last, so that a failure leaves the catalog as it was.
    /// </summary>
    public void Run(CreateTable create)
    {
        var name = Catalog.NewName(create.Name);
        ObjectName.RequirePlain(name.Name);
        var database = Catalog.Database(name.Database!);
        if (!MayCreate(database.Tables.GetValueOrDefault(name.Name)))
        {
            return;
        }

        var query = create.Query is { } syntax ? run.Environment.Resolve(syntax) : null;
        var table = Describe(create, query, create.Clauses.Collation ?? database.Collation);
        if (table.Files!.IsManaged)
        {
            var parent = database.Location ?? (name.Database == DatabaseEntry.DefaultName ? "" : name.Database + ".db");
            table = table with
            {
                Files = table.Files with
                {
                    Location = Catalog.Stored.ReserveFolder(parent == "" ? name.Name : $"{parent}/{name.Name}")
                }
            };
        }

        var unused = table;
        try
        {
            if (query is not null)
            {
                var mode = table.Files.IsManaged ? WriteMode.Append
                    : create.OnConflict == OnConflict.Replace ? WriteMode.Overwrite
                    : WriteMode.ErrorIfExists;
                var ordered = table.Columns.Map(column => query.Columns.First(source => source.Name == column.Name));
                new WriteCommands(run).Write(table, query with { Columns = ordered }, mode);
            }

            var replaced = unused;
            Catalog.Update(name, existing => MayCreate(existing) && (replaced = existing) is var _ ? table : existing);
            unused = replaced;
        }
        finally
        {
            Discard(Catalog, name, unused);
        }

        bool MayCreate(TableEntry? existing) =>
            existing is null || (create.OnConflict == OnConflict.Replace && existing.Files is not null)
            || (create.OnConflict == OnConflict.Ignore ? false : throw Exists(name));
    }

    public void Run(DropTable drop)
    {
        if ((drop.IfExists ? Catalog.Find(drop.Name) : Catalog.Require(drop.Name)) is not var (name, entry))
        {
            return;
        }

        if (!name.IsTemporary && drop.IsView != entry.View is not null)
        {
            throw new FramesException(
                "WRONG_COMMAND_FOR_OBJECT_TYPE",
                drop.IsView ? $"{name} is a table. Use DROP TABLE." : $"{name} is a view. Use DROP VIEW.");
        }

        TableEntry? dropped = null;
        Catalog.Update(name, existing =>
        {
            dropped = existing;
            return null;
        });
        Discard(Catalog, name, dropped);
    }

    private TableEntry Describe(CreateTable create, Resolved? query, string? collation)
    {
        var (clauses, model) = (create.Clauses, create.Like.IsEmpty ? null : Catalog.Require(create.Like).Entry);
        var files = FilesOf(clauses, model?.Files?.Format ?? run.Binding.Conf.Get(DefaultFormat));
        var table = new TableEntry([])
        {
            Files = model?.Files is { } like
                ? files with
                {
                    PartitionBy = like.PartitionBy,
                    Options = clauses.Format is null ? like.Options : files.Options
                }
                : files,
            Comment = clauses.Comment,
            Collation = collation,
            Properties = clauses.Properties.ToImmutableDictionary(),
        };
        Seq<ColumnSyntax> declared =
            [.. create.Columns, .. clauses.PartitionedBy.Where(column => column.Type is not null)];
        var columns = (query, declared.IsEmpty) switch
        {
            (not null, false) =>
                throw new FramesException(
                    "INVALID_SQL_SYNTAX.CREATE_TABLE_AS_SELECT_WITH_SCHEMA",
                    "A table that is created from a query takes its columns from it."),
            (not null, true) => Checked(ColumnsOf(query.Schema), null, run),
            (null, false) => Checked(declared, collation, run),
            _ => model?.Columns ?? (!files.IsManaged
                ? ColumnsOf(Catalog.Open(table, null).Schema)
                : throw new FramesException(
                    "UNABLE_TO_INFER_SCHEMA", "A table needs columns, a query or the location of its files.")),
        };
        var partitioning = table.Files.PartitionBy.Map(key =>
            columns.FirstOrDefault(column => run.Environment.SameName(column.Name, key))
                ?? throw new FramesException(
                    "COLUMN_NOT_DEFINED_IN_TABLE",
                    $"The table has no column {Names.Quote(key)} to be partitioned by."));
        return partitioning.Count < columns.Count
            ? table with
            {
                Columns = [.. columns.Except(partitioning), .. partitioning],
                Files = table.Files with { PartitionBy = partitioning.Map(column => column.Name) }
            }
            : throw new FramesException(
                "ALL_PARTITION_COLUMNS_NOT_ALLOWED", "A table needs a column that it is not partitioned by.");
    }
}
