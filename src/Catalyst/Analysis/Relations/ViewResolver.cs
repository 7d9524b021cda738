using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Relations;

/// <summary>Resolves a view's query, and fits its columns to those that the view was created with.</summary>
internal static class ViewResolver
{
    public static Resolved Expand(CatalogRelation relation, QueryEnvironment caller)
    {
        var (view, title) = (relation.View!, Names.Quote(relation.Name));
        var query = ResolveText(view.Query, title, view.Collation, relation.IsTemporary, caller);
        if (view.Binding == SchemaBinding.Evolution)
        {
            return query;
        }

        var columns = FindColumns(view.QueryColumns, query.Columns, title, caller.NameComparer);
        var renamed = (query with { Columns = columns }).Named([], view.Columns.Map(column => column.Name));
        return view.Binding == SchemaBinding.TypeEvolution ? renamed : renamed.MapColumns(Fit);

        Expression Fit(ColumnRef column, int place)
        {
            var type = Cast.Plain(view.Columns[place].Type!);
            if (TypeCoercion.SameType(column.Type, type))
            {
                return column;
            }

            var mayLose = view.Binding == SchemaBinding.Compensation && !relation.IsTemporary;
            return mayLose || CastRules.CanUpCast(column.Type, type)
                ? caller.Binding.ImplicitCast(column, type, CastMode.Ansi)
                : throw new FramesException(
                    "CANNOT_UP_CAST_DATATYPE",
                    $"{Names.Quote(column.Name)} of {title} is now {column.Type.Sql}, which does not fit {type.Sql}.");
        }
    }

    /// <summary>Resolves the text of a view under the settings with which it was written.</summary>
    public static Resolved ResolveText(
        SavedSql sql, string title, string? collation, bool seesTemporary, QueryEnvironment caller)
    {
        var environment = caller.Enter(sql, title, seesTemporary, "RECURSIVE_VIEW") with { Collation = collation };
        return environment.Resolve(environment.Reader.ReadQuery(sql.Text));
    }

    /// <summary>
    /// Finds columns by name. Those that share one are taken in order, and must be as many as before.
    /// </summary>
    private static Seq<ColumnRef> FindColumns(
        Seq<string> names, Seq<ColumnRef> columns, string title, StringComparer comparer)
    {
        var unused = columns
            .GroupBy(column => column.Name, comparer)
            .ToDictionary(group => group.Key, group => new Queue<ColumnRef>(group), comparer);
        foreach (var (name, count) in names.CountBy(name => name, comparer))
        {
            if (unused.GetValueOrDefault(name)?.Count != count && names.Count != columns.Count)
            {
                throw Changed(name);
            }

            // The generated name of an expression may change from release to release, but its place does not.
            if (unused.GetValueOrDefault(name)?.Count != count)
            {
                return name.All(c => char.IsLetterOrDigit(c) || c is '_' or ' ') ? throw Changed(name) : columns;
            }
        }

        return names.Map(name => unused[name].Dequeue());

        FramesException Changed(string name) => new(
            "INCOMPATIBLE_VIEW_SCHEMA_CHANGE",
            $"The query of {title} no longer has the column {Names.Quote(name)} as it did. Create the view again.");
    }
}
