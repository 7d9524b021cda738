using Frames.Catalyst.Analysis;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>ALTER TABLE and ALTER VIEW. They change the catalog, and no file.</summary>
internal sealed class AlterCommands(StatementRun run)
{
    public void Run(TableStatement statement)
    {
        var (name, _) = run.Catalog.Require(statement.Name);
        if (statement is RenameTable rename)
        {
            Rename(name, rename.NewName);
            return;
        }

        run.Catalog.Update(name, table =>
            table is null ? throw TableResolver.NotFound(statement.Name, []) : statement switch
            {
                SetClauses set => Apply(set.Clauses, name, table),
                UnsetProperties unset => table with { Properties = table.Properties.RemoveRange(unset.Keys) },
                _ when name.IsTemporary || table.Files is null => throw new FramesException(
                    "EXPECT_TABLE_NOT_VIEW", $"{name} is a view, whose columns come from its query."),
                AddColumns add => Add(add.Columns, table),
                _ => Change((AlterColumn)statement, table),
            });
    }

    private static TableEntry Apply(ObjectClauses clauses, ObjectName name, TableEntry table) => table with
    {
        Comment = clauses.Comment ?? table.Comment,
        Collation = clauses.Collation ?? table.Collation,
        Properties = table.Properties.SetItems(clauses.Properties),
        View = clauses.Binding is { } binding
            ? (table.View ?? throw ViewCommands.NotAView(name)) with { Binding = binding }
            : table.View,

        // The table does not own files that it is pointed at, and those that it had stay where they are.
        Files = clauses.Location is { } location && table.Files is { } files && !name.IsTemporary
            ? files with { Location = TableCommands.Absolute(location), IsManaged = false }
            : clauses is { Location: null, Format: null, Options.Count: 0, PartitionedBy.IsEmpty: true } ? table.Files
            : throw new FramesException(
                "UNSUPPORTED_FEATURE.TABLE_OPERATION", $"How {name} is stored cannot be changed."),
    };

    private void Rename(ObjectName name, Seq<string> parts)
    {
        var target = ObjectName.Of(parts, name.Database);
        if (target is null || target.Database != name.Database)
        {
            throw new FramesException(
                "UNSUPPORTED_FEATURE.TABLE_OPERATION", $"{name} cannot be moved to another database.");
        }

        if (name.IsTemporary)
        {
            run.Catalog.Update(
                name,
                view => view is null || run.Catalog.TemporaryViews.TryAdd(target, view)
                    ? null
                    : throw TableCommands.Exists(target));
        }
        else
        {
            ObjectName.RequirePlain(target.Name);
            run.Catalog.UpdateDatabase(name.Database!, database =>
                database.Tables.ContainsKey(target.Name) ? throw TableCommands.Exists(target)
                    : database.Tables.TryGetValue(name.Name, out var table)
                        ? database with { Tables = database.Tables.Remove(name.Name).Add(target.Name, table) }
                        : throw TableResolver.NotFound(name.Parts, []));
        }

        run.Catalog.Cache.Remove(name);
    }

    private TableEntry Add(Seq<ColumnSyntax> columns, TableEntry table)
    {
        if (columns.Any(column => column.Default is not null || !column.Nullable))
        {
            throw new FramesException(
                "UNSUPPORTED_FEATURE.TABLE_OPERATION",
                "A new column is null in the rows so far, so it cannot have DEFAULT or NOT NULL.");
        }

        var keys = table.Files!.PartitionBy.Count;
        var added = TableCommands.Checked(columns, table.Collation, run);
        return table with
        {
            Columns = TableCommands.Checked([.. table.Columns[..^keys], .. added, .. table.Columns[^keys..]], null, run)
        };
    }

    private TableEntry Change(AlterColumn alter, TableEntry table)
    {
        var before = table.Columns.FirstOrDefault(column => run.Environment.SameName(column.Name, alter.Column))
            ?? throw Suggestions.UnresolvedColumn(
                [alter.Column], table.Columns.Map(column => new ColumnRef(column.Name, column.Type!)));
        var after = alter.Change(before);
        var keepsValues = after.Type == before.Type || (before.Type, after.Type) switch
        {
            (VarcharType old, VarcharType wider) => wider.Length >= old.Length,
            (CharType old, VarcharType wider) => wider.Length >= old.Length,
            (StringType, StringType and not (CharType or VarcharType)) => true,
            _ => false,
        };
        return keepsValues && run.Environment.SameName(before.Name, after.Name) && (after.Nullable || !before.Nullable)
            ? table with
            {
                Columns = TableCommands.Checked(
                table.Columns.Map(column => column == before ? after with { Name = before.Name } : column), null, run)
            }
            : throw new FramesException(
                "NOT_SUPPORTED_CHANGE_COLUMN",
                $"The files of the table hold {Names.Quote(before.Name)} as {before.Type!.Sql}, "
                + $"which cannot be changed in place.");
    }
}
