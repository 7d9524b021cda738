using Frames.Columnar.Types;
using Frames.Sql.Codecs;

namespace Frames.Sql.Translation;

/// <summary>
/// Equality and order as C# has them: null equals null, no comparison is unknown, and NaN fails them all.
/// </summary>
internal static class Comparisons
{
    /// <summary>Whether SQL orders the values of a type as C#'s operators do.</summary>
    public static bool IsComparable(Type type) =>
        CodecFactory.Find(type)?.Type is NumericType or BooleanType or DateType or TimeType or TimestampType
            or TimestampNtzType or DayTimeIntervalType;

    public static bool IsFloat(Type type) => CodecFactory.Find(type)?.Type is FloatType or DoubleType;

    public static Term IsPresent(Shape value) => value switch
    {
        ObjectShape { Presence: { } presence } => SqlTerms.Test("<=>", presence, SqlTerms.Constant(true)),
        Term term => SqlTerms.IsNotNull(term),
        _ => SqlTerms.Constant(true),
    };

    /// <summary>What <c>Equals</c> gives, by which NaN equals itself. Objects are compared member by member.</summary>
    public static Term Equal(Shape left, Shape right)
    {
        if (left is ObjectShape { Presence: null } ours && right is ObjectShape { Presence: null } theirs)
        {
            return SqlTerms.AllOf(ours.Members.Zip(theirs.Members, Equal));
        }

        var (first, second) = (left.AsTerm(), right.AsTerm());
        return SqlTerms.Test(first.MayBeNull || second.MayBeNull ? "<=>" : "=", first, second);
    }

    /// <summary>What <c>==</c> gives.</summary>
    public static Term EqualOperator(Term left, Term right) =>
        IsFloat(left.Type)
            ? SqlTerms.AllOf([Equal(left, right), .. NotNaN(left.IsConstant ? left : right)])
            : Equal(left, right);

    /// <summary>
    /// What <c>&gt;</c> or <c>&gt;=</c> gives. In SQL, NaN is above all numbers, so only the greater side is tested for
    /// it.
    /// </summary>
    public static Term Greater(Term greater, Term lesser, bool orEqual)
    {
        Term[] operands = [greater, lesser];
        var present = operands.Where(operand => operand.MayBeNull).Select(SqlTerms.IsNotNull);
        return SqlTerms.AllOf([SqlTerms.Test(orEqual ? ">=" : ">", operands), .. present, .. NotNaN(greater)]);
    }

    private static Term[] NotNaN(Term value) =>
        IsFloat(value.Type) ? [SqlTerms.Not(SqlTerms.Test("isnan", value))] : [];
}
