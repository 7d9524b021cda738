namespace Frames.Catalyst.Functions;

/// <summary>
/// A lambda whose body cannot be resolved until the function that takes it gives its parameters' types. The
/// means to resolve it stay with the driver, although a kernel that remembers its arguments may travel.
/// </summary>
internal sealed record UnboundLambda(int ParameterCount, [field: NonSerialized] Func<Seq<DataType>, Lambda> Bind)
    : LeafExpression
{
    public override DataType Type => DataTypes.Null;

    public override string Format(Seq<string> children) => "lambdafunction()";
}
