using Frames.Catalyst.Analysis.Scalars;
using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Plans;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Operators;

/// <summary>Resolves a union whose columns, and the fields of their structs, match by name.</summary>
internal static class UnionByNameResolver
{
    public static Resolved Resolve(Resolved left, Resolved right, bool allowsMissing, QueryEnvironment environment)
    {
        var fields = new FieldsByName(environment)
        {
            Missing = allowsMissing ? null : path => OnOneSide("FIELD_NOT_FOUND", path),
            Extra = path => OnOneSide("INCOMPATIBLE_COLUMN_TYPE", path),
        };
        var merged = (StructType)fields.Merge(left.Schema, right.Schema);
        var models = merged.Fields.Select((model, i) =>
            allowsMissing || i >= left.Columns.Count ? model : left.Schema.Fields[i]).ToSeq();
        return SetOperationResolver.Combine(
            new SetOperation(SetOperator.Union, true, []), [Arrange(left), Arrange(right)], environment.Binding);

        Resolved Arrange(Resolved side)
        {
            var index = new ColumnIndex(side.Columns, environment);
            var columns = models.Map(model => index.FindColumn([model.Name]) switch
            {
                var (column, _) => new Alias(fields.Arrange(column, model.DataType, model.Name), model.Name)
                {
                    Qualifier = column.Qualifier,
                },
                null when allowsMissing => new Alias(Literal.Null(model.DataType), model.Name),
                null => throw Suggestions.UnresolvedColumn([model.Name], side.Columns),
            });
            return new(new Project([.. columns], side.Plan));
        }
    }

    private static FramesException OnOneSide(string errorClass, string path) =>
        new(errorClass, $"Only one side of the union has the field {path}. Allow missing columns to make it null.");
}
