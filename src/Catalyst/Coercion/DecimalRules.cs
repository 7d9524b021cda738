using System.Globalization;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Coercion;

/// <summary>The precision and scale of decimal results.</summary>
internal static class DecimalRules
{
    public static readonly Setting<bool> AllowPrecisionLoss = Setting.Boolean(
        "spark.sql.decimalOperations.allowPrecisionLoss", true,
        "Whether a decimal result of more than 38 digits gives up fraction digits to keep its whole part.");

    private const int Max = DecimalType.MaxPrecision;

    /// <summary>The decimal type that stands for a numeric type.</summary>
    public static DecimalType Holding(NumericType type) => type switch
    {
        DecimalType exact => exact,
        ByteType => new(3, 0),
        ShortType => new(5, 0),
        IntegerType => new(10, 0),
        LongType => new(20, 0),
        FloatType => new(14, 7),
        _ => new(30, 15),
    };

    /// <summary>The decimal type of an operand. An integer literal has only the digits that it needs.</summary>
    public static DecimalType Holding(Expression operand) => operand is Literal { Value: short or int or long } literal
        ? new(Convert.ToString(literal.Value, CultureInfo.InvariantCulture)!.TrimStart('-').Length, 0)
        : Holding((NumericType)operand.Type);

    public static DecimalType Bounded(int precision, int scale) => new(Math.Min(precision, Max), Math.Min(scale, Max));

    /// <summary>The type that holds both, or as much of their fractions as there is room for.</summary>
    public static DecimalType Wider(DecimalType left, DecimalType right)
    {
        var whole = Math.Max(Whole(left), Whole(right));
        var scale = Math.Min(Math.Max(left.Scale, right.Scale), Max - whole);
        return new(whole + scale, scale);
    }

    /// <summary>The result of <c>+</c>, <c>-</c>, <c>*</c>, <c>/</c>, or else of a remainder.</summary>
    public static DecimalType Result(string symbol, DecimalType left, DecimalType right, FramesConf conf)
    {
        var commonScale = Math.Max(left.Scale, right.Scale);
        var (whole, scale) = symbol switch
        {
            "+" or "-" => (Math.Max(Whole(left), Whole(right)) + 1, commonScale),
            "*" => (Whole(left) + Whole(right) + 1, left.Scale + right.Scale),
            "/" => (Whole(left) + right.Scale, Math.Max(6, left.Scale + right.Precision + 1)),
            _ => (Math.Min(Whole(left), Whole(right)), commonScale),
        };
        if (whole + scale <= Max)
        {
            return new(whole + scale, scale);
        }

        if (conf.Get(AllowPrecisionLoss))
        {
            return new(Max, Math.Max(Max - whole, Math.Min(scale, 6)));
        }

        (whole, scale) = (Math.Min(whole, Max), Math.Min(scale, Max));
        return new(Max, symbol == "/" && whole + scale > Max ? scale - ((whole + scale - Max) / 2 + 1) : scale);
    }

    private static int Whole(DecimalType type) => type.Precision - type.Scale;
}
