namespace Frames.Catalyst.Expressions;

/// <summary>
/// Gives a row for each element of an array or entry of a map. Every generator is one of these: <c>stack</c> and
/// <c>json_tuple</c> build an array of structs and inline it.
/// </summary>
/// <param name="Name">The function's name, for messages.</param>
/// <param name="Child">The array or map.</param>
/// <param name="WithPosition">Whether each row starts with the element's position.</param>
/// <param name="Inlines">Whether the elements are structs whose fields become the columns.</param>
/// <param name="IsOuter">Whether a null or empty collection gives one row of nulls, instead of none.</param>
internal sealed record Generator(
    string Name, Expression Child, bool WithPosition = false, bool Inlines = false, bool IsOuter = false)
    : UnaryExpression(Child)
{
    /// <summary>The columns of the generated rows, under their default names.</summary>
    public override StructType Type => new([
        .. WithPosition ? [new StructField("pos", DataTypes.Integer)] : Array.Empty<StructField>(),
        .. Child.Type switch
        {
            MapType map => [new("key", map.KeyType), new("value", map.ValueType)],
            ArrayType { ElementType: StructType element } when Inlines =>
                element.Fields.Select(f => f with { Nullable = true }),
            var array => [new StructField("col", array.ChildTypes[0])],
        }]);

    public override bool IsFoldable => false;

    public override string Format(Seq<string> children) => $"{Name}({children[0]})";
}
