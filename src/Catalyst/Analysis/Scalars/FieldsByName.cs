using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Parsing;
using Frames.Catalyst.Trees;

namespace Frames.Catalyst.Analysis.Scalars;

/// <summary>
/// Puts the fields of structs in the order of another type's, at every depth. Casts go by position, so an operation
/// that goes by name does this first. The types of the fields stay as they are.
/// </summary>
internal sealed class FieldsByName(QueryEnvironment environment)
{
    /// <summary>The error for a field that a value lacks, given its path. With none, such a field is null.</summary>
    public Func<string, FramesException>? Missing { get; init; }

    /// <summary>The error for a field that only the value has, given its path.</summary>
    public required Func<string, FramesException> Extra { get; init; }

    public Expression Arrange(Expression value, DataType model, string column) => Arrange(value, model, [column], 0);

    /// <summary>The first type, with the fields that only the second has after its own.</summary>
    public DataType Merge(DataType first, DataType second)
    {
        StackGuard.Check();
        return (first, second) switch
        {
            (NullType, _) => second,
            (StructType a, StructType b) => new StructType(
            [
                .. a.Fields.Select(field => PlaceOf(field.Name, b) is { } place
                    ? new StructField(field.Name, Merge(field.DataType, b.ChildTypes[place]))
                    : field),
                .. b.Fields.Where(field => PlaceOf(field.Name, a) is null),
            ]),
            (ArrayType, ArrayType) or (MapType, MapType) =>
                first.WithChildTypes([.. first.ChildTypes.Zip(second.ChildTypes, Merge)]),
            _ => first,
        };
    }

    private Expression Arrange(Expression value, DataType model, Seq<string> path, int depth)
    {
        StackGuard.Check();
        var binding = environment.Binding;
        return (value.Type, model) switch
        {
            _ when IsArranged(value.Type, model) => value,
            (StructType row, StructType wanted) => binding.WithFields(value, Fields(value, row, wanted, path, depth)),
            (_, ArrayType array) => binding.WithElements(value, depth, As(array.ElementType)),
            _ => binding.WithValues(
                binding.WithKeys(value, depth, As(model.ChildTypes[0])), depth, As(model.ChildTypes[1])),
        };

        NestedValues.PartChange As(DataType type) => (part, inner) => Arrange(part, type, path, inner);
    }

    private List<Alias> Fields(Expression value, StructType row, StructType model, Seq<string> path, int depth)
    {
        if (Names.FirstRepeated(row.Fields.Select(field => field.Name), environment.NameComparer) is { } repeated)
        {
            throw new FramesException("AMBIGUOUS_REFERENCE_TO_FIELDS", $"There are several fields {Path(repeated)}.");
        }

        var fields = model.Fields.Select(field => new Alias(
            PlaceOf(field.Name, row) is { } place
                ? Arrange(Extraction.Field(value, place), field.DataType, [.. path, field.Name], depth)
                : Missing is null ? Literal.Null(Cast.Plain(field.DataType)) : throw Missing(Path(field.Name)),
            field.Name)).ToList();
        return row.Fields.FirstOrDefault(field => PlaceOf(field.Name, model) is null) is { } extra
            ? throw Extra(Path(extra.Name))
            : fields;

        string Path(string field) => Names.Quote([.. path, field]);
    }

    /// <summary>Types of different kinds have nothing to arrange. The cast that follows judges them.</summary>
    private bool IsArranged(DataType type, DataType model) => (type, model) switch
    {
        _ when type.GetType() != model.GetType() => true,
        (StructType a, StructType b) when !NamesOf(a).SequenceEqual(NamesOf(b), environment.NameComparer) => false,
        _ => type.ChildTypes.Zip(model.ChildTypes, IsArranged).All(isArranged => isArranged),
    };

    private static IEnumerable<string> NamesOf(StructType row) => row.Fields.Select(field => field.Name);

    private int? PlaceOf(string name, StructType row) => environment.PlaceOf(name, NamesOf(row));
}
