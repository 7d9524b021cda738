using Frames.Catalyst.Casts;
using Frames.Catalyst.Functions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Coercion;

/// <summary>
/// Gives strings that meet one collation. One named by COLLATE beats that of a column, which beats a literal's. Columns
/// that disagree give an indeterminate collation, under which strings can be joined and cut but not compared.
/// </summary>
internal static class CollationCoercion
{
    public const string CollateName = "collate";

    private enum Strength
    {
        Default,
        Implicit,
        Explicit,
    }

    public static StringType Indeterminate { get; } = new("null");

    public static bool IsCollated(DataType type) =>
        type.Contains(inner => inner is StringType { Collation: not StringType.BinaryCollation });

    /// <summary>
    /// The values, with every string among them (or in arrays among them) in the collation that wins.
    /// </summary>
    public static Seq<Expression> UnifyCollations(this BindingContext context, Seq<Expression> values)
    {
        if (!values.Any(value => IsCollated(value.Type)))
        {
            return values;
        }

        var texts = values.Where(value => TextType(value.Type) is not null).ToList();
        var strongest = texts.Select(StrengthOf).DefaultIfEmpty().Max();
        var names = texts.Where(text => StrengthOf(text) == strongest)
            .Select(text => TextType(text.Type)!.Collation).Distinct().ToList();
        if (names.Count > 1 && strongest == Strength.Explicit)
        {
            throw new FramesException(
                "COLLATION_MISMATCH.EXPLICIT",
                $"The collations {string.Join(" and ", names)} conflict. Name only one.");
        }

        var winner = names is [var only] ? new StringType(only) : Indeterminate;
        return values.Map(value =>
            TextType(value.Type) is null ? value : context.ImplicitCast(value, Retype(value.Type)));

        DataType Retype(DataType type) => type is ArrayType array ? new ArrayType(Retype(array.ElementType)) : winner;
    }

    /// <summary>The collation by which a type's strings compare.</summary>
    public static Collation Determinate(DataType type) => type == Indeterminate
        ? throw new FramesException(
            "INDETERMINATE_COLLATION_IN_EXPRESSION", "The strings have different collations. Choose one with COLLATE.")
        : Collation.Of(type);

    /// <summary>
    /// A value that compares, groups and sorts by its bytes as the given one does by its collations, with map entries
    /// in order.
    /// </summary>
    public static Expression Key(Expression value)
    {
        if (!NeedsKey(value.Type))
        {
            return value;
        }

        var key = KeyFunction(value.Type);
        return new Call(
            new("collationkey", KeyType(value.Type), () => call => call.MapBoxed(row => key(row[0])))
            {
                Nulls = NullRule.Propagates,
                Variant = value.Type,
                Notation = arguments => arguments[0],
            },
            [value]);

        static DataType KeyType(DataType type) =>
            type is StringType && IsCollated(type)
                ? DataTypes.Binary
                : type.WithChildTypes(type.ChildTypes.Map(KeyType));
    }

    /// <summary>Does for boxed values what <see cref="Key"/> does for expressions.</summary>
    public static Func<object?, object?> KeyFunction(DataType type)
    {
        if (!NeedsKey(type))
        {
            return value => value;
        }

        var (collation, children) = (Determinate(type), type.ChildTypes.Map(KeyFunction));
        return value => value switch
        {
            string text => collation.AppendKey(new(), Utf8Text.Encode(text)).Written.ToArray(),
            object?[] items => items.Select((item, i) => children[type is ArrayType ? 0 : i](item)).ToArray(),
            MapValue map => Sorted([.. map.Keys.Select(children[0])], [.. map.Values.Select(children[1])]),
            _ => null,
        };
    }

    private static bool NeedsKey(DataType type) => IsCollated(type) || type.Contains(inner => inner is MapType);

    private static MapValue Sorted(object?[] keys, object?[] values)
    {
        Array.Sort(keys, values, ValueComparer.Instance);
        return new(keys, values);
    }

    private static StringType? TextType(DataType type) =>
        type is ArrayType array ? TextType(array.ElementType) : type as StringType;

    private static Strength StrengthOf(Expression value) => value switch
    {
        Call { Function.Name: CollateName } => Strength.Explicit,
        Literal => Strength.Default,
        AggregateCall { Arguments: [var first, ..] } => StrengthOf(first),
        Call { Function.Name: ScalarFunction.CastName, Arguments: [var source] } when TextType(source.Type) is null =>
            IsCollated(value.Type) ? Strength.Implicit : Strength.Default,
        _ when value.Children.IsEmpty && value is not Call => Strength.Implicit,
        _ => value.Children.Where(child => child.Type.Contains(type => type is StringType))
            .Select(StrengthOf).DefaultIfEmpty().Max(),
    };
}
