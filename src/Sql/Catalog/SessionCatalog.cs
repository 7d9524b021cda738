using System.Collections.Concurrent;
using System.Collections.Immutable;
using Frames.Catalyst.Analysis;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Columnar;
using Frames.Columnar.Sources;
using Frames.Core;
using Frames.Core.Configuration;
using Frames.Formats;

namespace Frames.Sql.Catalog;

/// <summary>
/// A session's view of all named objects: the warehouse's, and its own temporary views, functions and variables.
/// </summary>
internal sealed class SessionCatalog(FramesContext context, FramesConf conf) : IAnalysisCatalog, IDisposable
{
    public static readonly Setting<string> WarehouseFolder = Setting.Text(
        "spark.sql.warehouse.dir",
        "spark-warehouse",
        "The folder of the catalog and of managed tables. It is read when a session starts.");

    private static readonly IReadOnlyDictionary<string, string> NoOptions = ImmutableDictionary<string, string>.Empty;

    public CatalogFile Stored { get; } = new(Path.GetFullPath(conf.Get(WarehouseFolder)));

    public string CurrentDatabase { get; set; } = DatabaseEntry.DefaultName;

    public ConcurrentDictionary<ObjectName, TableEntry> TemporaryViews { get; } = [];

    public ConcurrentDictionary<string, SqlFunction> TemporaryFunctions { get; } =
        new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Each variable's value, and the expression of its default.</summary>
    public ConcurrentDictionary<string, (Literal Value, Expression Default)> Variables { get; } =
        new(StringComparer.OrdinalIgnoreCase);

    public TableCache Cache { get; } = new();

    private NameContext Current => new(CurrentDatabase, SeesTemporary: true);

    public static FramesException NoDatabase(string name, ImmutableDictionary<string, DatabaseEntry> databases) =>
        new(
            "SCHEMA_NOT_FOUND",
            $"There is no database {Names.Quote(name)}.{Suggestions.Nearest(name, databases.Keys)}");

    /// <summary>The name of the database that some parts mean, or of the current one if there are none.</summary>
    public string DatabaseName(Seq<string> parts) => parts.Map(part => part.ToLowerInvariant()) switch
    {
        [] or [ObjectName.CatalogName] => CurrentDatabase,
        [var name] => name,
        [ObjectName.CatalogName, var name] => name,
        _ => throw new FramesException(
            "SCHEMA_NOT_FOUND",
            $"There is no database {Names.Quote(parts)}. The only catalog is {ObjectName.CatalogName}."),
    };

    public DatabaseEntry Database(string name) =>
        Stored.Read() is var all && all.TryGetValue(name, out var database) ? database : throw NoDatabase(name, all);

    public void UpdateDatabase(string name, Func<DatabaseEntry, DatabaseEntry> change) =>
        Stored.Update(all => all.TryGetValue(name, out var database)
            ? all.SetItem(name, change(database))
            : throw NoDatabase(name, all));

    /// <summary>The place of a stored object that is to be created.</summary>
    public ObjectName NewName(Seq<string> parts) => ObjectName.Of(parts, CurrentDatabase)
        ?? throw new FramesException(
            "REQUIRES_SINGLE_PART_NAMESPACE",
            $"{Names.Quote(parts)} has too many parts: a name has at most a database before it.");

    public (ObjectName Name, TableEntry Entry)? Find(Seq<string> parts, NameContext? names = null)
    {
        var (database, seesTemporary) = names ?? Current;
        return seesTemporary && ObjectName.Of(parts, null) is { } temporary
            && TemporaryViews.TryGetValue(temporary, out var view) ? (temporary, view)
            : ObjectName.Of(parts, database) is { } name && Stored.Read()
                .GetValueOrDefault(name.Database!)?.Tables.GetValueOrDefault(name.Name) is { } table ? (name, table)
            : null;
    }

    public (ObjectName Name, TableEntry Entry) Require(Seq<string> parts) =>
        Find(parts) ?? throw TableResolver.NotFound(parts, RelationNames(Current));

    /// <summary>
    /// Creates, changes or (by giving null) removes a table or view, in one step on its latest state.
    /// </summary>
    public void Update(ObjectName name, Func<TableEntry?, TableEntry?> change)
    {
        if (name.IsTemporary)
        {
            lock (TemporaryViews)
            {
                if (change(TemporaryViews.GetValueOrDefault(name)) is { } view)
                {
                    TemporaryViews[name] = view;
                }
                else
                {
                    TemporaryViews.TryRemove(name, out _);
                }
            }
        }
        else
        {
            UpdateDatabase(name.Database!, database => database with
            {
                Tables = change(database.Tables.GetValueOrDefault(name.Name)) is { } table
                    ? database.Tables.SetItem(name.Name, table)
                    : database.Tables.Remove(name.Name),
            });
        }

        Cache.Invalidate(name);
    }

    /// <summary>Forgets what was read from a table's files, since they may have changed.</summary>
    public void Refresh(ObjectName name, TableEntry entry)
    {
        if (entry.OpenFiles is not null)
        {
            TemporaryViews.TryUpdate(name, entry with { OpenFiles = Open(entry, null) }, entry);
        }

        Cache.Invalidate(name);
    }

    /// <summary>Opens a table's files. Without columns, they are detected.</summary>
    public TableSource Open(TableEntry table, IReadOnlyDictionary<string, string>? moreOptions)
    {
        var files = table.Files!;
        var options = files.Options.ToImmutableDictionary(StringComparer.OrdinalIgnoreCase)
            .SetItems(moreOptions ?? NoOptions);
        return DataSources.Open(
            files.Format,
            [Stored.FullPath(files.Location)],
            options,
            table.Columns.IsEmpty ? null : table.Schema,
            context,
            conf);
    }

    public CatalogRelation? FindRelation(
        Seq<string> name, NameContext names, IReadOnlyDictionary<string, string>? options)
    {
        if (Find(name, names) is not var (found, entry))
        {
            return null;
        }

        var source = Cache.Read(found)
            ?? (entry.Files is null ? null : (options is null ? entry.OpenFiles : null) ?? Open(entry, options));
        return new(
            found.Parts,
            found.IsTemporary)
        {
            Plan = source is null ? null : Scan.Of(source),
            View = entry.Definition,
            Columns = entry.Columns
        };
    }

    public Plan? OpenFiles(
        string? format, string path, IReadOnlyDictionary<string, string>? options, FramesConf settings) =>
        format is null || DataSources.IsFormat(format)
            ? Scan.Of(DataSources.Open(format, [path], options ?? NoOptions, null, context, settings))
            : null;

    public SqlFunction? FindFunction(Seq<string> name, NameContext names) =>
        names.SeesTemporary && name is [var only] && TemporaryFunctions.TryGetValue(only, out var temporary) ? temporary
        : ObjectName.Of(name, names.Database) is { } stored
            ? Stored.Read().GetValueOrDefault(stored.Database!)?.Functions.GetValueOrDefault(stored.Name)
            : null;

    public Literal? FindVariable(string name) => Variables.TryGetValue(name, out var variable) ? variable.Value : null;

    public IEnumerable<string> RelationNames(NameContext names) =>
        TemporaryViews.Keys.Select(view => view.Name)
            .Concat(Stored.Read().GetValueOrDefault(names.Database)?.Tables.Keys ?? []);

    public void Dispose() => Cache.Clear();
}
