using System.Collections.Immutable;
using Frames.Catalyst.Analysis.Relations;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>ALTER TABLE and ALTER VIEW. They change the catalog, and no file.</summary>
internal sealed class AlterCommands(StatementRun run)
{
    private SessionCatalog Catalog => run.Catalog;

    public void Run(TableStatement statement)
    {
        var (name, _) = Catalog.Require(statement.Name);
        if (statement is RenameTable rename)
        {
            Rename(name, rename.NewName);
            return;
        }

        Catalog.Update(name, table => table is null ? throw TableResolver.NotFound(name.Parts, []) : statement switch
        {
            SetClauses set => Apply(set.Clauses, name, table),
            UnsetProperties unset => table with { Properties = table.Properties.RemoveRange(unset.Keys) },
            _ when name.IsTemporary || table.Files is null => throw name.IsNoTable(),
            AddColumns add => Add(add.Columns, table),
            _ => Change((AlterColumn)statement, table),
        });
    }

    private static FramesException Unsupported(string message) => new("UNSUPPORTED_FEATURE.TABLE_OPERATION", message);

    private TableEntry Apply(ObjectClauses clauses, ObjectName name, TableEntry table)
    {
        var movesFiles = clauses.Location is not null;
        if (clauses is not { Format: null, Options.Count: 0, PartitionedBy: [] }
            || (movesFiles && (name.IsTemporary || table.Files is null)))
        {
            throw Unsupported($"How {name} is stored cannot be changed.");
        }

        // A table does not own the files that it is pointed at, and those that it had stay where they are.
        if (movesFiles)
        {
            Catalog.Stored.Folders.Release(table);
        }

        return table with
        {
            Comment = clauses.Comment ?? table.Comment,
            Collation = clauses.Collation ?? table.Collation,
            Properties = table.Properties.SetItems(clauses.Properties),
            View = clauses.Binding is { } mode
                ? (table.View ?? throw name.IsNoView()) with { Binding = mode }
                : table.View,
            Files = movesFiles
                ? table.Files! with { Location = CatalogFile.Absolute(clauses.Location!), IsManaged = false }
                : table.Files,
        };
    }

    /// <summary>Whether every value that was stored as one type is valid, as it is, in another.</summary>
    private static bool KeepsValues(DataType before, DataType after) => before == after || (before, after) switch
    {
        (VarcharType old, VarcharType wider) => wider.Length >= old.Length,
        (CharType old, VarcharType wider) => wider.Length >= old.Length,
        (StringType, StringType and not (CharType or VarcharType)) => true,
        _ => false,
    };

    private void Rename(ObjectName name, Seq<string> parts)
    {
        var target = ObjectName.Of(parts, name.Database);
        if (target is null || target.Database != name.Database)
        {
            throw Unsupported($"{name} cannot be moved to another database.");
        }

        if (name.IsTemporary)
        {
            Catalog.Update(name, view =>
                view is null || Catalog.TemporaryViews.TryAdd(target, view) ? null : throw target.AlreadyExists());
        }
        else
        {
            ObjectName.RequirePlain(target.Name);
            Catalog.UpdateDatabase(name.Database!, database => database with { Tables = Renamed(database.Tables) });
        }

        Catalog.Cache.Remove(name);

        ImmutableDictionary<string, TableEntry> Renamed(ImmutableDictionary<string, TableEntry> tables)
        {
            var table = tables.GetValueOrDefault(name.Name) ?? throw TableResolver.NotFound(name.Parts, []);
            return tables.ContainsKey(target.Name)
                ? throw target.AlreadyExists()
                : tables.Remove(name.Name).Add(target.Name, table);
        }
    }

    private TableEntry Add(Seq<ColumnSyntax> columns, TableEntry table)
    {
        if (columns.Any(column => column.Default is not null || !column.Nullable))
        {
            throw Unsupported("A new column is null in the rows so far, so it cannot have DEFAULT or NOT NULL.");
        }

        if (table.Files!.Format is "csv" or "text")
        {
            throw Unsupported("The lines so far would lack the new fields. Copy the table to one with more columns.");
        }

        var keys = table.Files.PartitionBy.Count;
        var added = TableDefinitions.Checked(columns, table.Collation, run.Environment);
        return WithColumns(table, [.. table.Columns[..^keys], .. added, .. table.Columns[^keys..]]);
    }

    private TableEntry Change(AlterColumn alter, TableEntry table)
    {
        var before = table.Columns[TableDefinitions.PlaceOf(alter.Column, table.Columns, run.Environment)];
        var after = alter.Change(before);
        var forbidsNulls = before.Nullable && !after.Nullable;
        if (forbidsNulls || !run.Environment.SameName(before.Name, after.Name)
            || !KeepsValues(before.Type!, after.Type!))
        {
            throw new FramesException(
                "NOT_SUPPORTED_CHANGE_COLUMN",
                $"The files hold {Names.Quote(before.Name)} as {before.Type!.Sql}, which cannot be changed in place.");
        }

        return WithColumns(
            table, table.Columns.Map(column => column == before ? after with { Name = before.Name } : column));
    }

    private TableEntry WithColumns(TableEntry table, Seq<ColumnSyntax> columns) =>
        table with { Columns = TableDefinitions.Checked(columns, null, run.Environment) };
}
