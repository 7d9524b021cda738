using Frames.Catalyst.Casts;
using Frames.Columnar.Time;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Expressions;

/// <summary>A constant, as one of the <see cref="BoxedValues"/>.</summary>
internal sealed record Literal(object? Value, DataType Type) : LeafExpression
{
    public static Literal True { get; } = new(true, DataTypes.Boolean);

    public static Literal False { get; } = new(false, DataTypes.Boolean);

    public override DataType Type { get; } = Type;

    public override bool Nullable => Value is null;

    public override bool IsFoldable => true;

    public static Literal Null(DataType type) => new(null, type);

    public static Literal Of(bool value) => value ? True : False;

    public static Literal Of(int value) => new(value, DataTypes.Integer);

    public static Literal Of(long value) => new(value, DataTypes.Long);

    public static Literal Of(double value) => new(value, DataTypes.Double);

    public static Literal Of(string value) => new(value, DataTypes.String);

    public override string Format(Seq<string> children) => ValueText.OfLiteral(this, () => Zone.Utc);

    public bool Equals(Literal? other) => Type == other?.Type && BoxedValues.AreIdentical(Value, other.Value);

    public override int GetHashCode() => ValueComparer.Instance.GetHashCode(Value);
}
