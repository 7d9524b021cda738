using System.Globalization;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;

namespace Frames.Catalyst.Functions;

/// <summary>
/// One parameter, written <c>[const] name type[|type]...[!][?|...] [= default]</c>. With <c>const</c> its argument must
/// be foldable; with <c>!</c> nothing but NULL is cast to it; <c>?</c> makes it optional and <c>...</c> repeated.
/// </summary>
internal sealed record Parameter(
    string Name, TypeClass[] Types, bool IsConstant, bool IsExact, bool IsRequired, bool Repeats, Literal? Default)
{
    public bool IsLambda => Types[0].Name == "lambda";

    public string Expected => string.Join(" or ", Types.Select(type => type.Name));

    public static Parameter Parse(string text)
    {
        var sides = text.Split(" = ");
        var words = sides[0].Split(' ');
        var types = words[^1].TrimEnd('?', '.');
        return new(
            words[^2],
            Array.ConvertAll(types.TrimEnd('!').Split('|'), TypeClass.Named),
            IsConstant: words.Length > 2,
            IsExact: types.EndsWith('!'),
            IsRequired: types == words[^1] && sides.Length == 1,
            Repeats: words[^1].EndsWith('.'),
            sides.Length == 1 ? null : sides[1] switch
            {
                "null" => Literal.Null(DataTypes.Null),
                "true" or "false" => Literal.Of(sides[1] == "true"),
                ['\'', .. var quoted, '\''] => Literal.Of(quoted),
                var number when number.Contains('.') => TypedLiterals.Decimal(number),
                var number => Literal.Of(int.Parse(number, CultureInfo.InvariantCulture)),
            });
    }

    public bool Accepts(DataType type) => Array.Exists(Types, wanted => wanted.Accepts(type));

    /// <summary>The type to which an argument is cast, or null if it cannot be.</summary>
    public DataType? Target(DataType type, BindingContext context)
    {
        if (Accepts(type))
        {
            return type;
        }

        foreach (var wanted in Types)
        {
            if ((!IsExact || type is NullType) && wanted.ImplicitTarget(type, context) is { } target)
            {
                return target;
            }
        }

        return null;
    }
}
