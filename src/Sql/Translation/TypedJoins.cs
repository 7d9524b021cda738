using System.Linq.Expressions;
using Frames.Columnar.Types;
using Frames.Sql.Codecs;
using Frames.Sql.Udfs;

namespace Frames.Sql.Translation;

/// <summary>Joins and flattens the rows of Datasets.</summary>
internal static class TypedJoins
{
    /// <summary>
    /// Joins on equal keys. As in LINQ, a null key matches nothing, but a null member of a key matches another.
    /// </summary>
    public static TypedQuery Join(
        TypedQuery left,
        TypedQuery right,
        LambdaExpression leftKey,
        LambdaExpression rightKey,
        LambdaExpression result,
        bool keepsLeft)
    {
        (left, right) = (left.Ungrouped(), right.Copy());
        var (marked, optional) = keepsLeft ? Optional(right) : (right, right.Shape);
        var condition = Matches(Translator.Apply(leftKey, left.Shape), Translator.Apply(rightKey, marked.Shape));
        return Pair(left, marked, condition, keepsLeft).Select(Translator.Apply(result, left.Shape, optional));
    }

    /// <summary>Gives each left item the list of its matches, by a left join with the right side's groups.</summary>
    public static TypedQuery GroupJoin(
        TypedQuery left, TypedQuery right, LambdaExpression leftKey, LambdaExpression rightKey, LambdaExpression result)
    {
        (left, right) = (left.Ungrouped(), right.Ungrouped());
        var groupType = typeof(IGrouping<,>).MakeGenericType(rightKey.ReturnType, right.Shape.Type);
        var groups = right.GroupBy(Translator.Apply(rightKey, right.Shape), right.Shape, groupType).Copy();
        var members = groups.Shape.AsObject()!.Members;
        var matches =
            SqlTerms.Coalesce(result.Parameters[1].Type, members[1].AsTerm(), SqlTerms.Call(typeof(object), "array"));
        var joined = Pair(left, groups, Matches(Translator.Apply(leftKey, left.Shape), members[0]), keepsLeft: true);
        return joined.Select(Translator.Apply(result, left.Shape, matches));
    }

    /// <summary>Pairs each item with each of another Dataset, or of those that a filter on both lets through.</summary>
    public static TypedQuery SelectManyRows(TypedQuery left, LambdaExpression other, LambdaExpression result)
    {
        left = left.Ungrouped();
        if (Translator.Apply(other, left.Shape) is not SequenceShape { Source: { } source, IsDistinct: false } rows)
        {
            throw new FramesException(
                "UNSUPPORTED_FEATURE.LINQ", $"{other} must be a Dataset, with at most Where and Select on it.");
        }

        var right = new TypedQuery(new DataFrame(left.Frame.Session, source, left.Frame.Binding), rows.Element);
        return Pair(left, right, rows.Filter ?? SqlTerms.Constant(true), keepsLeft: false)
            .Select(Translator.Apply(result, left.Shape, rows.Element));
    }

    /// <summary>
    /// Pairs each item with each element of a collection. With DefaultIfEmpty, an item with none stays.
    /// </summary>
    public static TypedQuery SelectMany(TypedQuery input, LambdaExpression collection, LambdaExpression result)
    {
        input = input.Ungrouped();
        var keepsEmpty = IsDefaultIfEmpty(collection.Body);
        var source = keepsEmpty ? ((MethodCallExpression)collection.Body).Arguments[0] : collection.Body;
        var body = CodecFactory.Find(source.Type)?.Type is ArrayType
            ? source
            : Expression.Convert(source, collection.ReturnType);
        var items = Translator.Apply(Expression.Lambda(body, collection.Parameters), input.Shape).AsTerm();
        var frame = input.Frame.Select(
            Functions.Col("*"), Column.Call(keepsEmpty ? "explode_outer" : "explode", new Column(items.Syntax)));
        var type = result.Parameters[1].Type;
        var element =
            items with { Type = type, Syntax = frame.Query.Columns[^1], MayBeNull = RowFunction.OrNull(type) == type };
        return new TypedQuery(frame, input.Shape)
            .Select(Translator.Apply(result, input.Shape, keepsEmpty ? OrDefault(element, null) : element));
    }

    private static bool IsDefaultIfEmpty(Expression node) =>
        node is MethodCallExpression { Method.Name: nameof(Enumerable.DefaultIfEmpty), Arguments.Count: 1 } call
        && call.Method.DeclaringType == typeof(Enumerable);

    private static Term Matches(Shape left, Shape right) =>
        left is Term first && right is Term second ? SqlTerms.Test("=", first, second) : Comparisons.Equal(left, right);

    private static TypedQuery Pair(TypedQuery left, TypedQuery right, Term condition, bool keepsLeft) =>
        new(left.Frame.Join(right.Frame, new Column(condition.Syntax), keepsLeft ? "left" : "inner"), left.Shape);

    /// <summary>
    /// The right side of a left join, with a column that says it matched, and its item or the default.
    /// </summary>
    private static (TypedQuery Marked, Shape Item) Optional(TypedQuery right)
    {
        var frame = right.Frame.Select(Functions.Col("*"), Functions.Lit(true).As("matched"));
        return (
            new(frame, right.Shape),
            OrDefault(right.Shape, new Term(typeof(bool), frame.Query.Columns[^1], MayBeNull: true)));
    }

    /// <summary>A value whose columns are all null where there is no match, as <c>default(T)</c> there.</summary>
    private static Shape OrDefault(Shape value, Term? matched)
    {
        var canBeNull = RowFunction.OrNull(value.Type) == value.Type;
        return value switch
        {
            ObjectShape parts when canBeNull => parts with
            {
                Members = parts.Members.Map(member => member.Map(term => term with { MayBeNull = true })),
                Presence = parts.Presence ?? matched,
            },
            ObjectShape parts => parts with { Members = parts.Members.Map(member => OrDefault(member, matched)) },
            _ when canBeNull => value.AsTerm() with { MayBeNull = true },
            _ => SqlTerms.Coalesce(
                value.Type, value.AsTerm(), SqlTerms.Constant(Activator.CreateInstance(value.Type), value.Type)!),
        };
    }
}
