using Frames.Catalyst.Analysis.Scopes;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Syntax;

namespace Frames.Catalyst.Analysis.Scalars;

/// <summary>
/// A struct with one field set or dropped. A null struct stays null. Only the DataFrame API makes it.
/// </summary>
/// <param name="Path">The field, after those of the structs that it is nested in.</param>
/// <param name="Operands">The struct, and then the field's value unless it is dropped.</param>
internal sealed record FieldChange(Seq<string> Path, Seq<Expression> Operands) : ExpressionSyntax(Operands)
{
    public override string Format(Seq<string> children) =>
        $"update_fields({children[0]}, {string.Join('.', Path)}{(children is [_, var value] ? $", {value}" : "")})";

    public Expression Resolve(Scope scope) =>
        Apply(scope.Resolve(Operands[0]), Path, Operands is [_, var value] ? scope.Resolve(value) : null, scope);

    private static Expression Apply(Expression source, Seq<string> path, Expression? value, Scope scope)
    {
        var row = source.Type as StructType ?? throw new FramesException(
            "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", $"{source} has no fields: it is {source.Type.Sql}.");
        var (binding, name) = (scope.Binding, path[0]);
        if (path.Count > 1)
        {
            var inner = binding.Extract(source, Literal.Of(name), scope.Environment.IsCaseSensitive);
            value = Apply(inner, path[1..], value, scope);
        }

        var fields = row.Fields.Select((field, i) => IsNamed(field)
            ? (Name: name, Value: value)
            : (field.Name, Value: Extraction.Field(source, i)));
        Seq<Expression> arguments =
        [
            .. (row.Fields.Any(IsNamed) ? fields : fields.Append((Name: name, Value: value)))
                .SelectMany(field => field.Value is null ? [] : new[] { Literal.Of(field.Name), field.Value }),
        ];
        return arguments.IsEmpty
            ? throw new FramesException("DATATYPE_MISMATCH.CANNOT_DROP_ALL_FIELDS", $"{source} must keep a field.")
            : binding.Case([new IsNotNull(source)], [binding.Call("named_struct", arguments)], null);

        bool IsNamed(StructField field) => scope.Environment.NameComparer.Equals(field.Name, name);
    }
}
