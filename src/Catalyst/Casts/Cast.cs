using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions;

namespace Frames.Catalyst.Casts;

/// <summary>
/// Binds casts. CHAR and VARCHAR as targets mean STRING: only <see cref="StoreAssignment"/> checks lengths.
/// </summary>
internal static class Cast
{
    /// <summary>CAST or TRY_CAST as a query wrote it.</summary>
    public static Expression ExplicitCast(
        this BindingContext context, Expression value, DataType type, bool isTry = false)
    {
        var (keyword, mode) = isTry ? ("TRY_CAST", CastMode.Try) : ("CAST", ModeOf(context));
        if (value is Literal { Type: NullType } && type.Physical.IsNested())
        {
            return Literal.Null(Plain(type));
        }

        var text = (value as Literal)?.Value as string;
        return Bind(context, value, Plain(type), mode, operand => $"{keyword}({text ?? operand[0]} AS {type.Sql})");
    }

    /// <summary>A cast that the query did not write, and that its column names do not show.</summary>
    public static Expression ImplicitCast(
        this BindingContext context, Expression value, DataType type, CastMode? mode = null)
    {
        type = Plain(type);
        return value switch
        {
            _ when value.Type == type => value,
            Literal { Type: NullType } => Literal.Null(type),
            Literal { Type: StringType } text when type is StringType => new Literal(text.Value, type),
            _ => Bind(context, value, type, mode ?? ModeOf(context), operand => operand[0]),
        };
    }

    /// <summary>The type with STRING in the place of each CHAR and VARCHAR.</summary>
    public static DataType Plain(DataType type) => type switch
    {
        CharType or VarcharType => new StringType(((StringType)type).Collation),
        _ when type.Contains(inner => inner is CharType or VarcharType) =>
            type.WithChildTypes(type.ChildTypes.Map(Plain)),
        _ => type,
    };

    private static CastMode ModeOf(BindingContext context) => context.Ansi ? CastMode.Ansi : CastMode.Legacy;

    // Words such as 'today' are dates only where they are written in the query.
    private static Expression SpecialValue(Expression value, DataType type, BindingContext context) =>
        value is Literal { Value: string text } && TypeCoercion.HasDate(type)
            ? TypedLiterals.Special(text, type, context) ?? value
            : value;

    private static Call Bind(
        BindingContext context, Expression value, DataType type, CastMode mode, Func<Seq<string>, string> notation)
    {
        if (!CastRules.CanCast(value.Type, type, mode))
        {
            var hint = mode == CastMode.Ansi && CastRules.CanCast(value.Type, type, CastMode.Legacy)
                ? $" unless {BindingContext.AnsiEnabled.Key} is false"
                : "";
            throw new FramesException(
                "DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION", $"{value.Type.Sql} cannot be cast to {type.Sql}{hint}.");
        }

        value = SpecialValue(value, type, context);
        var zone = context.ZoneOf(value.Type, type);
        var conversion = new Conversion(value.Type, type, mode, zone);
        return new(
            new(ScalarFunction.CastName, type, conversion.CreateKernel)
            {
                Nulls = CastRules.MayGiveNull(value.Type, type, mode)
                    ? NullRule.PropagatesAndMayAdd
                    : NullRule.Propagates,
                Variant = (mode, zone.Id),
                Notation = notation,
            },
            [value]);
    }
}
