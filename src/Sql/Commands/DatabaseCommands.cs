using System.Collections.Immutable;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;
using Frames.Sql.Catalog;

namespace Frames.Sql.Commands;

/// <summary>USE, and CREATE, ALTER and DROP DATABASE.</summary>
internal sealed class DatabaseCommands(SessionCatalog catalog)
{
    public void Run(UseDatabase use)
    {
        var name = catalog.DatabaseName(use.Name);
        _ = catalog.Database(name);
        catalog.CurrentDatabase = name;
    }

    public void Run(CreateDatabase create)
    {
        var name = catalog.DatabaseName(create.Name);
        ObjectName.RequirePlain(name);
        catalog.Stored.Update(all =>
            !all.ContainsKey(name) && name != ObjectName.GlobalTemporary ? all.Add(name, Apply(create.Clauses, new()))
                : create.IfNotExists ? all
                : throw new FramesException("SCHEMA_ALREADY_EXISTS", $"The database {Names.Quote(name)} exists."));
    }

    public void Run(AlterDatabase alter) =>
        catalog.UpdateDatabase(catalog.DatabaseName(alter.Name), database => Apply(alter.Clauses, database));

    public void Run(DropDatabase drop)
    {
        var name = catalog.DatabaseName(drop.Name);
        if (name == DatabaseEntry.DefaultName)
        {
            throw new FramesException("UNSUPPORTED_FEATURE.DROP_DATABASE", "The default database cannot be dropped.");
        }

        DatabaseEntry? dropped = null;
        catalog.Stored.Update(all => (dropped = all.GetValueOrDefault(name)) switch
        {
            null => drop.IfExists ? all : throw SessionCatalog.NoDatabase(name, all.Keys),
            { Tables.IsEmpty: false } or { Functions.IsEmpty: false } when !drop.Cascade =>
                throw new FramesException(
                    "SCHEMA_NOT_EMPTY",
                    $"The database {Names.Quote(name)} is not empty. Add CASCADE to drop all that it holds."),
            _ => Without(all, dropped),
        });
        foreach (var table in dropped?.Tables.Keys ?? [])
        {
            catalog.Cache.Remove(new(name, table));
        }

        ImmutableDictionary<string, DatabaseEntry> Without(
            ImmutableDictionary<string, DatabaseEntry> all, DatabaseEntry database)
        {
            database.Tables.Values.ToList().ForEach(catalog.Stored.Folders.Retire);
            return all.Remove(name);
        }
    }

    private static DatabaseEntry Apply(ObjectClauses clauses, DatabaseEntry database) => database with
    {
        Comment = clauses.Comment ?? database.Comment,
        Location = clauses.Location is { } location ? CatalogFile.Absolute(location) : database.Location,
        Collation = clauses.Collation ?? database.Collation,
        Properties = database.Properties.SetItems(clauses.Properties),
    };
}
