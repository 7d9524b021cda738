using System.Collections.Immutable;
using Frames.Catalyst.Syntax;
using Frames.Core;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>CREATE VIEW and ALTER VIEW ... AS.</summary>
internal sealed class ViewCommands(StatementRun run)
{
    private SessionCatalog Catalog => run.Catalog;

    public void Run(CreateView create)
    {
        var name = create.Kind == ViewKind.Stored ? Catalog.NewName(create.Name)
            : create.Name is [var only]
                ? new(create.Kind == ViewKind.Temporary ? null : ObjectName.GlobalTemporary, only.ToLowerInvariant())
                : throw new FramesException(
                    "TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS", "The name of a temporary view has no database.");
        var clauses = create.Clauses;
        var view = new TableEntry(create.Columns)
        {
            Comment = clauses.Comment,
            Collation = clauses.Collation ?? (name.IsTemporary ? null : Catalog.Database(name.Database!).Collation),
            Properties = clauses.Properties.ToImmutableDictionary(),
        };
        view = create.Text is { } text
            ? OverQuery(name, view, text, clauses.Binding ?? SchemaBinding.Compensation)
            : OverFiles(view, clauses);
        Catalog.Update(name, existing => existing is null ? view : create.OnConflict switch
        {
            OnConflict.Ignore => existing,
            OnConflict.Fail => throw TableCommands.Exists(name),
            _ => name.IsTemporary || existing.View is not null ? view : throw NotAView(name),
        });
    }

    public void Run(ReplaceViewQuery replace)
    {
        var (name, entry) = Catalog.Require(replace.Name);
        var view =
            OverQuery(name, entry with { Columns = [] }, replace.Text, entry.View?.Binding ?? throw NotAView(name));
        Catalog.Update(name, _ => view);
    }

    public static FramesException NotAView(ObjectName name) =>
        new("EXPECT_VIEW_NOT_TABLE", $"{name} is a table, and not a view.");

    private TableEntry OverQuery(ObjectName name, TableEntry view, string text, SchemaBinding binding)
    {
        // The text is resolved as each later use will, so it cannot hold a parameter marker or lead back to the view.
        var sql = run.Save(text);
        var own = new StatementRun(run.Session);
        var environment = own.Environment.Enter(
            sql, name.ToString(), seesTemporary: true, "RECURSIVE_VIEW") with
        { Collation = view.Collation };
        var columns = environment.Resolve(environment.Reader.ReadQuery(text)).Columns;
        if (!name.IsTemporary)
        {
            ObjectName.RequirePlain(name.Name);
            own.RequireNothingTemporary(name);
        }

        if (!view.Columns.IsEmpty && view.Columns.Count != columns.Count)
        {
            throw new FramesException(
                "CREATE_VIEW_COLUMN_ARITY_MISMATCH",
                $"{name} names {view.Columns.Count} columns, but its query has {columns.Count}.");
        }

        var declared = columns.Select((column, i) =>
            (view.Columns.IsEmpty ? new(column.Name, null) : view.Columns[i]) with { Type = column.Type });
        binding = binding == SchemaBinding.Evolution && !view.Columns.IsEmpty ? SchemaBinding.TypeEvolution : binding;
        return view with
        {
            Columns = TableCommands.Checked([.. declared], null, run),
            View = new(sql, columns.Map(column => column.Name), binding)
        };
    }

    private TableEntry OverFiles(TableEntry view, ObjectClauses clauses)
    {
        view = view with { Files = TableCommands.FilesOf(clauses, clauses.Format!) };
        if (view.Files.IsManaged || view.Columns.Any(column => column.Type is null))
        {
            throw new FramesException(
                "UNABLE_TO_INFER_SCHEMA",
                "A view over files needs OPTIONS (path '...'), and a type for each column that it names.");
        }

        var source = Catalog.Open(view, null);
        return view with
        {
            OpenFiles = source,
            Columns = view.Columns.IsEmpty ? TableCommands.ColumnsOf(source.Schema) : view.Columns
        };
    }
}
