using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Catalyst.Analysis;

/// <summary>Resolves the name of a CTE, table, view or set of files.</summary>
internal static class TableResolver
{
    public static Resolved Resolve(TableName table, QueryEnvironment environment) =>
        HintResolver.Mark(Find(table, environment), table.Parts[^1], environment);

    public static FramesException NotFound(Seq<string> name, IEnumerable<string> names) =>
        new(
            "TABLE_OR_VIEW_NOT_FOUND",
            $"There is no table or view {Names.Quote(name)}.{Suggestions.Nearest(name[^1], names)}");

    /// <summary>Resolves a view's query, and fits its columns to those that the view was created with.</summary>
    public static Resolved Expand(ViewDefinition view, Seq<string> name, bool isTemporary, QueryEnvironment caller)
    {
        var environment = caller.Enter(
            view.Query, Names.Quote(name), isTemporary, "RECURSIVE_VIEW") with
        { Collation = view.Collation };
        var query = environment.Resolve(environment.Reader.ReadQuery(view.Query.Text));
        if (view.Binding == SchemaBinding.Evolution)
        {
            return query;
        }

        var present = query.Columns.ToLookup(column => column.Name, environment.NameComparer);
        var expected = view.QueryColumns.CountBy(column => column, environment.NameComparer)
            .ToDictionary(environment.NameComparer);
        var used = new Dictionary<string, int>(environment.NameComparer);
        var unchanged = query.Columns.Map(column => column.Name) == view.QueryColumns;
        var columns = unchanged
            ? query.Columns
            : view.QueryColumns.Map(column => present[column].Count() == expected[column]
                ? present[column].ElementAt((used[column] = used.GetValueOrDefault(column) + 1) - 1)
                : throw new FramesException(
                    "INCOMPATIBLE_VIEW_SCHEMA_CHANGE",
                    $"The query of the view {Names.Quote(name)} no longer has the column {Names.Quote(column)} as it "
                    + $"did. Create the view again."));
        return (query with { Columns = columns }).Named([], view.Columns.Map(column => column.Name))
            .MapColumns((column, i) => Fit(column, Cast.Plain(view.Columns[i].Type!)));

        Expression Fit(ColumnRef column, DataType type) =>
            view.Binding == SchemaBinding.TypeEvolution || TypeCoercion.SameType(column.Type, type) ? column
            : view.Binding == SchemaBinding.Compensation && !isTemporary
                ? environment.Binding.ExplicitCast(column, type)
                : CastRules.CanUpCast(column.Type, type) ? environment.Binding.ImplicitCast(column, type)
                : throw new FramesException(
                    "CANNOT_UP_CAST_DATATYPE",
                    $"{Names.Quote(column.Name)} of the view {Names.Quote(name)} is now {column.Type.Sql}, "
                    + $"which does not fit {type.Sql}.");
    }

    private static Resolved Find(TableName table, QueryEnvironment environment)
    {
        var (name, analyzer) = (table.Parts, environment.Analyzer);
        if (name is [var only] && environment.Ctes.TryGetValue(only, out var use))
        {
            return use().Named(name);
        }

        if (analyzer.Catalog.FindRelation(name, environment.Names, table.Options) is not { } found)
        {
            return name is [var format, var path]
                && analyzer.Catalog.OpenFiles(format, path, table.Options, environment.Conf) is { } files
                ? new Resolved(files)
                : throw NotFound(name, analyzer.Catalog.RelationNames(environment.Names).Concat(environment.Ctes.Keys));
        }

        analyzer.Relations.Add(found.Name);
        if (found.IsTemporary)
        {
            analyzer.TemporaryObjects.Add(found.Name[^1]);
        }

        var relation = found.Plan is { } plan
            ? new Resolved(plan)
            : Expand(found.View!, found.Name, found.IsTemporary, environment);
        foreach (var (column, declared) in relation.Columns.Zip(found.Columns))
        {
            if (declared.Type is CharType || declared.Comment is not null)
            {
                analyzer.Declarations[column.Id] = declared;
            }
        }

        return relation.Named(found.Name);
    }
}
