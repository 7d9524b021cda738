using Frames.Catalyst.Expressions;
using Frames.Columnar;
using Frames.Columnar.Types;

namespace Frames.Catalyst.Functions;

/// <summary>
/// A lambda whose body cannot be resolved until the function that takes it gives its parameters' types.
/// </summary>
internal sealed record UnboundLambda(int ParameterCount, Func<Seq<DataType>, Lambda> Bind) : LeafExpression
{
    public override DataType Type => DataTypes.Null;

    public override string Format(Seq<string> children) => "lambdafunction()";
}
