using System.Linq.Expressions;
using Frames.Columnar.Types;
using Frames.Sql.Codecs;
using Frames.Sql.Udfs;

namespace Frames.Sql.Translation;

/// <summary>Translates C#'s operators and conversions on the built-in types.</summary>
internal sealed class OperatorTranslator(Translator translator)
{
    private static readonly Dictionary<string, RowFunction> DecimalOperators = new()
    {
        ["+"] = RowFunction.Of("compiled[x + y]", (decimal x, decimal y) => x + y),
        ["-"] = RowFunction.Of("compiled[x - y]", (decimal x, decimal y) => x - y),
        ["*"] = RowFunction.Of("compiled[x * y]", (decimal x, decimal y) => x * y),
    };

    public Shape? Translate(UnaryExpression node)
    {
        if (node.NodeType is ExpressionType.Convert or ExpressionType.ConvertChecked)
        {
            return Convert(node);
        }

        var type = Bare(node.Type);
        return (node.NodeType, translator.TermOf(node.Operand)) switch
        {
            (ExpressionType.Not, { } value) when type == typeof(bool) => SqlTerms.Not(value),
            (ExpressionType.Not, { } value) when IsInteger(type) => SqlTerms.Call(node.Type, "~", value),
            (ExpressionType.Negate, { } value) when IsNumber(type) => SqlTerms.Wrapping(node.Type, "-", value),
            (ExpressionType.NegateChecked, { } value) when IsNumber(type) => SqlTerms.Call(node.Type, "-", value),
            (ExpressionType.ArrayLength, { } value) => MethodTranslator.Property(value, nameof(Array.Length)),
            _ => null,
        };
    }

    public Shape? Translate(BinaryExpression node)
    {
        if (translator.Translate(node.Left) is not { } left || translator.Translate(node.Right) is not { } right)
        {
            return null;
        }

        return node.NodeType switch
        {
            ExpressionType.Equal => Equality(left, right),
            ExpressionType.NotEqual => Equality(left, right) is { } equal ? SqlTerms.Not(equal) : null,
            ExpressionType.Coalesce when node.Conversion is null && Bare(left.Type) == Bare(right.Type) =>
                SqlTerms.Coalesce(node.Type, left.AsTerm(), right.AsTerm()),
            _ when left is Term first && right is Term second =>
                Order(node, first, second) ?? Arithmetic(node, first, second),
            _ => null,
        };
    }

    private static Type Bare(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    private static bool IsInteger(Type type) => type == typeof(int) || type == typeof(long);

    private static bool IsNumber(Type type) => IsInteger(type) || Comparisons.IsFloat(type) || type == typeof(decimal);

    private static Term? Equality(Shape left, Shape right)
    {
        if (left is Term { IsNullConstant: true } || right is Term { IsNullConstant: true })
        {
            return SqlTerms.Not(Comparisons.IsPresent(left is Term { IsNullConstant: true } ? right : left));
        }

        var isByValue = Comparisons.IsComparable(left.Type) || CodecFactory.Find(left.Type)?.Type is StringType;
        return isByValue ? Comparisons.EqualOperator(left.AsTerm(), right.AsTerm()) : null;
    }

    private static Term? Order(BinaryExpression node, Term left, Term right) =>
        !Comparisons.IsComparable(left.Type) ? null : node.NodeType switch
        {
            ExpressionType.GreaterThan => Comparisons.Greater(left, right, orEqual: false),
            ExpressionType.GreaterThanOrEqual => Comparisons.Greater(left, right, orEqual: true),
            ExpressionType.LessThan => Comparisons.Greater(right, left, orEqual: false),
            ExpressionType.LessThanOrEqual => Comparisons.Greater(right, left, orEqual: true),
            _ => null,
        };

    private static Term? Arithmetic(BinaryExpression node, Term left, Term right) => Bare(node.Type) switch
    {
        var type when type == typeof(string) => Concatenation(left, right),
        var type when type != Bare(left.Type) || type != Bare(right.Type) => null,
        var type when type == typeof(bool) => Logic(node, left, right),
        var type when type == typeof(decimal) => Decimals(node, left, right),
        var type when Comparisons.IsFloat(type) => Floats(node, left, right),
        var type => IsInteger(type) ? Integers(node, left, right) : null,
    };

    private static Term? Concatenation(Term left, Term right)
    {
        return left.Type == typeof(string) && right.Type == typeof(string)
            ? SqlTerms.Call(typeof(string), "concat", OrEmpty(left), OrEmpty(right))
            : null;

        static Term OrEmpty(Term text) =>
            text.MayBeNull ? SqlTerms.Coalesce(typeof(string), text, SqlTerms.Constant("")) : text;
    }

    private static Term? Logic(BinaryExpression node, Term left, Term right) => node.NodeType switch
    {
        ExpressionType.AndAlso or ExpressionType.And => SqlTerms.Call(node.Type, "and", left, right),
        ExpressionType.OrElse or ExpressionType.Or => SqlTerms.Call(node.Type, "or", left, right),
        ExpressionType.ExclusiveOr => SqlTerms.Call(node.Type, "<>", left, right),
        _ => null,
    };

    private static Term? Integers(BinaryExpression node, Term left, Term right) => node.NodeType switch
    {
        ExpressionType.Add or ExpressionType.Subtract or ExpressionType.Multiply =>
            SqlTerms.Wrapping(node.Type, Symbol(node)!, left, right),
        ExpressionType.Divide => SqlTerms.Cast(SqlTerms.Call(node.Type, "div", left, right), node.Type),
        ExpressionType.Modulo => SqlTerms.Call(node.Type, "%", left, right),
        ExpressionType.And => SqlTerms.Call(node.Type, "&", left, right),
        ExpressionType.Or => SqlTerms.Call(node.Type, "|", left, right),
        ExpressionType.ExclusiveOr => SqlTerms.Call(node.Type, "^", left, right),
        _ => Symbol(node) is { } symbol ? SqlTerms.Call(node.Type, symbol, left, right) : null,
    };

    private static Term? Floats(BinaryExpression node, Term left, Term right)
    {
        if (node.NodeType != ExpressionType.Divide || Bare(node.Type) != typeof(double))
        {
            return Symbol(node) is { } symbol ? SqlTerms.Call(node.Type, symbol, left, right) : null;
        }

        // SQL has no quotient by zero. Multiplying by 0 to the power of -1 gives the infinity or NaN that C# does.
        var byZero =
            SqlTerms.Call(node.Type, "*", left, SqlTerms.Call(node.Type, "pow", right, SqlTerms.Constant(-1.0)));
        return SqlTerms.If(
            SqlTerms.Test("=", right, SqlTerms.Constant(0.0)), byZero, SqlTerms.Call(node.Type, "/", left, right));
    }

    private static Term? Decimals(BinaryExpression node, Term left, Term right) =>
        Symbol(node) is { } symbol
            ? SqlTerms.ExactDecimal(node.Type, symbol, left, right, DecimalOperators[symbol])
            : null;

    private static string? Symbol(BinaryExpression node) => node.NodeType switch
    {
        ExpressionType.Add or ExpressionType.AddChecked => "+",
        ExpressionType.Subtract or ExpressionType.SubtractChecked => "-",
        ExpressionType.Multiply or ExpressionType.MultiplyChecked => "*",
        _ => null,
    };

    private Shape? Convert(UnaryExpression node)
    {
        var (from, to) = (Bare(node.Operand.Type), Bare(node.Type));
        var value = translator.Translate(node.Operand);
        if (value is null)
        {
            return null;
        }

        var isSame = from == to || (value is SequenceShape && to.IsAssignableFrom(from));
        return isSame ? value.As(node.Type) : ConvertNumber(node, value);
    }

    private static Term? ConvertNumber(UnaryExpression node, Shape value)
    {
        var (from, to) = (Bare(node.Operand.Type), Bare(node.Type));

        // An enum is stored as its number, and the small unsigned types as the next signed one.
        var target = to.IsEnum ? Enum.GetUnderlyingType(to) : to;
        var isNative = CodecFactory.Find(from)?.Type switch
        {
            IntegralType => IsNumber(target),
            FloatType or DoubleType => IsNumber(target) && target != typeof(decimal),
            DecimalType => target == typeof(double),
            _ => false,
        };
        return isNative
            ? SqlTerms.Cast(value.AsTerm(), node.Type, node.NodeType == ExpressionType.ConvertChecked)
            : null;
    }
}
