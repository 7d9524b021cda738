using System.Collections;
using System.Linq.Expressions;
using Frames.Columnar.Types;
using Frames.Sql.Codecs;

namespace Frames.Sql.Translation;

/// <summary>
/// Translates the methods and properties of text, dates, numbers and collections that SQL has exact twins of.
/// </summary>
internal sealed class MethodTranslator(Translator translator)
{
    private static readonly string WhiteSpace =
        string.Concat(Enumerable.Range(0, 0x3001).Select(code => (char)code).Where(char.IsWhiteSpace));

    public static Term? Property(Term owner, string name) => (CodecFactory.Find(owner.Type)?.Type, name) switch
    {
        (StringType, nameof(string.Length)) => SqlTerms.Utf16Length(owner),
        (ArrayType or MapType, "Length" or "Count") => SqlTerms.Call(typeof(int), "size", owner),
        (DateType or TimestampNtzType, "Year" or "Month" or "Day" or "DayOfYear") =>
            SqlTerms.Call(typeof(int), name, owner),
        (TimestampNtzType or TimeType, "Hour" or "Minute" or "Second") => SqlTerms.Call(typeof(int), name, owner),
        (TimestampNtzType, nameof(DateTime.Date)) =>
            SqlTerms.Cast(SqlTerms.Cast(owner, typeof(DateOnly)), typeof(DateTime)),
        (DateType, nameof(DateOnly.DayNumber)) =>
            SqlTerms.Call(typeof(int), "datediff", owner, SqlTerms.Constant(DateOnly.MinValue)),
        _ => null,
    };

    public Term? Translate(MethodCallExpression call)
    {
        Expression[] operands = call.Object is null ? [.. call.Arguments] : [call.Object, .. call.Arguments];
        var (owner, name) = (call.Method.DeclaringType!, call.Method.Name);
        if (owner.Namespace?.StartsWith(nameof(System), StringComparison.Ordinal) != true)
        {
            return null;
        }

        if (owner == typeof(string))
        {
            // SQL compares text by its bytes, which is the ordinal comparison.
            var isOrdinal = operands is [.., ConstantExpression { Value: StringComparison.Ordinal }];
            return Text(name, translator.TermsOf(isOrdinal ? operands[..^1] : operands));
        }

        return (name, operands) switch
        {
            (nameof(Enumerable.Contains), [var items, var item]) => Contains(Unspanned(items), item),
            (nameof(Enumerable.Contains), [var items, var item, ConstantExpression { Value: null }]) =>
                Contains(Unspanned(items), item),
            _ when owner == typeof(Math) => Mathematics(name, call.Type, translator.TermsOf(operands)),
            _ => Other(name, call.Type, translator.TermsOf(operands)),
        };
    }

    /// <summary>The compiler turns an array into a span to call <c>Contains</c> on it.</summary>
    private static Expression Unspanned(Expression items) => items switch
    {
        MethodCallExpression { Type.IsByRefLike: true, Method.Name: "op_Implicit", Arguments: [var array] } => array,
        UnaryExpression { Type.IsByRefLike: true } conversion => conversion.Operand,
        _ => items,
    };

    private static Term? Text(string method, Term[]? operands) =>
        operands?.All(operand => operand.Type == typeof(string) || operand.Type == typeof(char)) != true
            ? null
            : (method, operands) switch
            {
                (nameof(string.Contains) or nameof(string.StartsWith) or nameof(string.EndsWith), [_, _]) =>
                    SqlTerms.Test(method, operands),
                (nameof(string.Equals), [var left, var right]) => Comparisons.Equal(left, right),
                (nameof(string.IsNullOrEmpty), [var text]) =>
                    SqlTerms.Test("or", SqlTerms.Test("isnull", text), SqlTerms.Test("=", text, SqlTerms.Constant(""))),
                (nameof(string.Replace), [_, { IsConstant: true }, { MayBeNull: false }]) =>
                    SqlTerms.Call(typeof(string), "replace", operands),
                (nameof(string.Trim), [var text]) =>
                    SqlTerms.Call(typeof(string), "trim", SqlTerms.Constant(WhiteSpace), text),
                (nameof(string.TrimStart), [var text]) =>
                    SqlTerms.Call(typeof(string), "ltrim", SqlTerms.Constant(WhiteSpace), text),
                (nameof(string.TrimEnd), [var text]) =>
                    SqlTerms.Call(typeof(string), "rtrim", SqlTerms.Constant(WhiteSpace), text),
                _ => null,
            };

    private static Term? Mathematics(string method, Type type, Term[]? operands) => (method, operands) switch
    {
        (nameof(Math.Abs), [_]) => SqlTerms.Call(type, "abs", operands),
        (nameof(Math.Sqrt), [_]) => SqlTerms.Call(type, "sqrt", operands),
        (nameof(Math.Min), [_, _]) when !Comparisons.IsFloat(type) => SqlTerms.Call(type, "least", operands),
        (nameof(Math.Max), [_, _]) when !Comparisons.IsFloat(type) => SqlTerms.Call(type, "greatest", operands),
        (nameof(Math.Round), [_]) when type == typeof(double) => SqlTerms.Call(type, "rint", operands),
        (nameof(Math.Round), [_] or [_, { IsConstant: true, Type.IsEnum: false }]) when type == typeof(decimal) =>
            SqlTerms.Call(type, "bround", operands),
        (nameof(Math.Floor) or nameof(Math.Ceiling), [_]) when type == typeof(decimal) =>
            SqlTerms.Call(type, method, operands),
        _ => null,
    };

    private static Term? Other(string method, Type type, Term[]? operands) =>
        operands is not [var first, ..] ? null : (CodecFactory.Find(first.Type)?.Type, method, operands) switch
        {
            (DateType, nameof(DateOnly.AddDays), _) => SqlTerms.Call(type, "date_add", operands),
            (DateType, nameof(DateOnly.AddMonths), _) => SqlTerms.Call(type, "add_months", operands),
            (ArrayType, nameof(Enumerable.Count), [_]) => Property(first, method),
            (MapType, "ContainsKey", [_, _]) => SqlTerms.Test("map_contains_key", operands),
            (_, nameof(Nullable<>.GetValueOrDefault), [_, var otherwise])
                when Nullable.GetUnderlyingType(first.Type) == type =>
                SqlTerms.Coalesce(type, first, otherwise),
            (_, nameof(Nullable<>.GetValueOrDefault), [_]) =>
                SqlTerms.Coalesce(type, first, SqlTerms.Constant(Activator.CreateInstance(type), type)!),
            _ => null,
        };

    /// <summary>
    /// Whether a collection that was captured holds a value. One with a comparer of its own is left to C#.
    /// </summary>
    private Term? Contains(Expression collection, Expression item)
    {
        var isByValue = Comparisons.IsComparable(item.Type) || CodecFactory.Find(item.Type)?.Type is StringType;
        if (!isByValue || collection is not ConstantExpression { Value: IEnumerable items and not IDictionary }
            || !ComparesByDefault(items, item.Type) || translator.TermOf(item) is not { } value)
        {
            return null;
        }

        var all = items.Cast<object?>().ToList();
        Term[] listed = [.. all.OfType<object>().Select(each => SqlTerms.Constant(each, item.Type)!)];
        var isListed = listed.Length == 0 ? SqlTerms.Constant(false) : SqlTerms.Test("in", [value, .. listed]);
        return all.Contains(null) ? SqlTerms.Test("or", SqlTerms.Test("isnull", value), isListed)
            : value.MayBeNull ? SqlTerms.Test("and", SqlTerms.IsNotNull(value), isListed)
            : isListed;
    }

    private static bool ComparesByDefault(IEnumerable items, Type element)
    {
        var standard = typeof(EqualityComparer<>).MakeGenericType(element).GetProperty("Default")!.GetValue(null);
        return items is IList || Equals(items.GetType().GetProperty("Comparer")?.GetValue(items), standard);
    }
}
