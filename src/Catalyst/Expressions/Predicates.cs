using Frames.Columnar.Kernels;

namespace Frames.Catalyst.Expressions;

/// <summary>The right side is evaluated only for rows on which the left is not false.</summary>
internal sealed record And(Expression Left, Expression Right) : BinaryExpression(Left, Right)
{
    public override DataType Type => DataTypes.Boolean;

    public override string Format(Seq<string> children) => $"({children[0]} AND {children[1]})";
}

/// <summary>The right side is evaluated only for rows on which the left is not true.</summary>
internal sealed record Or(Expression Left, Expression Right) : BinaryExpression(Left, Right)
{
    public override DataType Type => DataTypes.Boolean;

    public override string Format(Seq<string> children) => $"({children[0]} OR {children[1]})";
}

internal sealed record Not(Expression Child) : UnaryExpression(Child)
{
    public override DataType Type => DataTypes.Boolean;

    public override string Format(Seq<string> children) => $"(NOT {children[0]})";
}

internal sealed record IsNull(Expression Child) : UnaryExpression(Child)
{
    public override DataType Type => DataTypes.Boolean;

    public override bool Nullable => false;

    public override string Format(Seq<string> children) => $"({children[0]} IS NULL)";
}

internal sealed record IsNotNull(Expression Child) : UnaryExpression(Child)
{
    public override DataType Type => DataTypes.Boolean;

    public override bool Nullable => false;

    public override string Format(Seq<string> children) => $"({children[0]} IS NOT NULL)";
}

/// <summary>
/// Compares values of one type, nested ones too. Decimals need only the same scale. Strings compare as bytes.
/// </summary>
internal sealed record Comparison(ComparisonKind Kind, Expression Left, Expression Right)
    : BinaryExpression(Left, Right)
{
    public override DataType Type => DataTypes.Boolean;

    public override bool Nullable => Kind != ComparisonKind.NullSafeEqual && base.Nullable;

    public static Comparison Equal(Expression left, Expression right) => new(ComparisonKind.Equal, left, right);

    public static Comparison NullSafeEqual(Expression left, Expression right) =>
        new(ComparisonKind.NullSafeEqual, left, right);

    public override string Format(Seq<string> children) => $"({children[0]} {Kind.Symbol()} {children[1]})";
}

/// <summary>Whether a value equals one in a list of its type.</summary>
internal sealed record In(Expression Value, Seq<Expression> List) : Expression
{
    public override DataType Type => DataTypes.Boolean;

    public override Seq<Expression> Children => [Value, .. List];

    public override Expression WithChildren(Seq<Expression> children) =>
        this with { Value = children[0], List = children[1..] };

    public override string Format(Seq<string> children) => $"({children[0]} IN ({children[1..]}))";
}

/// <summary>
/// Takes chains of AND and OR apart, and builds them as balanced trees so that long ones stay shallow.
/// </summary>
internal static class Predicates
{
    public static List<Expression> Conjuncts(this Expression? predicate) => Operands<And>(predicate, []);

    public static List<Expression> Disjuncts(this Expression predicate) => Operands<Or>(predicate, []);

    public static Expression AllOf(params IEnumerable<Expression> predicates) =>
        Balance([.. predicates], (left, right) => new And(left, right)) ?? Literal.True;

    public static Expression AnyOf(params IEnumerable<Expression> predicates) =>
        Balance([.. predicates], (left, right) => new Or(left, right)) ?? Literal.False;

    private static List<Expression> Operands<T>(Expression? predicate, List<Expression> operands)
        where T : BinaryExpression
    {
        if (predicate is T chain)
        {
            Operands<T>(chain.Left, operands);
            Operands<T>(chain.Right, operands);
        }
        else if (predicate is not null && !(typeof(T) == typeof(And) && predicate is Literal { Value: true }))
        {
            operands.Add(predicate);
        }

        return operands;
    }

    private static Expression? Balance(ReadOnlySpan<Expression> operands, Func<Expression, Expression, Expression> join)
    {
        var half = (operands.Length + 1) / 2;
        return operands switch
        {
            [] => null,
            [var only] => only,
            _ => join(Balance(operands[..half], join)!, Balance(operands[half..], join)!),
        };
    }
}
