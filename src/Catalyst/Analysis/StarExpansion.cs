using Frames.Catalyst.Coercion;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Columnar.Values;
using Frames.Core;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Analysis;

/// <summary>
/// Replaces <c>*</c>, <c>table.*</c>, <c>struct.*</c> and regular expressions by the columns that they stand for.
/// </summary>
internal static class StarExpansion
{
    public static readonly Setting<bool> QuotedRegex = Setting.Boolean(
        "spark.sql.parser.quotedRegexColumnNames",
        false,
        "Whether a name in backticks in a SELECT list is a regular expression.");

    /// <summary>The columns of an item, or null if it stands for just itself.</summary>
    public static Seq<NamedExpression>? Expand(Expression item, Scope scope)
    {
        try
        {
            return item switch
            {
                Star star => Without(star, Targets(star.Target, scope), scope),
                ColumnName { IsQuoted: true } name when scope.Environment.Conf.Get(QuotedRegex) =>
                    Matching(name.Parts, scope),
                _ => null,
            };
        }
        catch (FramesException error)
        {
            error.Position ??= item.Position;
            throw;
        }
    }

    private static Seq<NamedExpression> Matching(Seq<string> name, Scope scope)
    {
        var pattern = JavaRegex.Compile($"{(scope.Environment.IsCaseSensitive ? "" : "(?i)")}^(?:{name[^1]})$").Regex;
        return
        [
            .. scope.Input.Columns.Where(column =>
                scope.Columns.HasQualifier(column, name[..^1]) && pattern.IsMatch(column.Name))
        ];
    }

    private static Seq<NamedExpression> Targets(Seq<string> target, Scope scope)
    {
        if (target.IsEmpty)
        {
            return [.. scope.Input.Columns];
        }

        if (Qualified(scope) is { IsEmpty: false } columns)
        {
            return [.. columns];
        }

        if (scope.FindColumn(target) is null && scope.Environment.Outer is { } outer
            && Qualified(outer.Scope) is { IsEmpty: false } imported)
        {
            return [.. imported.Select(column => new Alias(outer.Import(column), column.Name))];
        }

        return scope.Find(target) switch
        {
            { Type: StructType } value => Fields(value, scope),
            null => throw new FramesException(
                "CANNOT_RESOLVE_STAR_EXPAND", $"There is no table or struct {Names.Quote(target)} here."),
            var value => throw new FramesException(
                "CANNOT_RESOLVE_STAR_EXPAND", $"{Names.Quote(target)} is {value.Type.Sql}, which has no fields."),
        };

        Seq<ColumnRef> Qualified(Scope among) =>
            [.. among.Input.Hidden.Concat(among.Input.Columns)
                .Where(column => among.Columns.HasQualifier(column, target))];
    }

    private static Seq<NamedExpression> Fields(Expression value, Scope scope) =>
        [.. ((StructType)value.Type).Fields.Select(field =>
            new Alias(scope.Binding.Extract(value, Literal.Of(field.Name), true), field.Name))];

    private static Seq<NamedExpression> Without(Star star, Seq<NamedExpression> columns, Scope scope) =>
        star.Except.IsEmpty ? columns : Without(star.Except.Map(name => name.Parts), columns, scope);

    private static Seq<NamedExpression> Without(Seq<Seq<string>> names, Seq<NamedExpression> columns, Scope scope)
    {
        var visible = columns.Map(column => column.ToColumn());
        var index = new ColumnIndex(visible, scope.Environment);
        var dropped = names.Select(name => index.FindColumn(name) ?? throw Suggestions.UnresolvedColumn(name, visible))
            .ToLookup(found => found.Column.Id, found => found.Fields);
        return [.. columns.SelectMany(column => dropped[column.Id].ToSeq() switch
        {
            [] => [column],
            [[]] => [],
            var paths when paths.Any(path => path.IsEmpty) =>
                throw new FramesException(
                    "EXCEPT_OVERLAPPING_COLUMNS", $"EXCEPT names {Names.Quote(column.Name)}, or a part of it, twice."),
            var paths when column.Type is StructType =>
                new[] { new Alias(Rebuild(column.Unaliased(), paths), column.Name) },
            _ => (NamedExpression[])(column.Type is ArrayType or MapType
                ? throw new FramesException(
                    "EXCEPT_NESTED_COLUMN_INVALID_TYPE",
                    $"EXCEPT cannot drop a part of {column.Name}, which is no struct.")
                : throw new FramesException(
                    "INVALID_EXTRACT_BASE_FIELD_TYPE", $"{column.Name} is {column.Type.Sql}, which has no fields.")),
        })];

        Expression Rebuild(Expression value, Seq<Seq<string>> paths) => scope.Binding.Call(
            "named_struct",
            [.. Without(paths, Fields(value, scope), scope)
                .SelectMany(field => new[] { Literal.Of(field.Name), field.Unaliased() })]);
    }
}
