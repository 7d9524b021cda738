using System.Linq.Expressions;

namespace Frames.Sql.Codecs;

/// <summary>
/// Compiles a computation on one row into a loop over typed arrays, which neither boxes nor calls for each row.
/// </summary>
internal static class ArrayLoop
{
    /// <summary>A function from an array for each input, and their length, to an array of the results.</summary>
    public static Func<Array[], int, Array> Compile(Seq<Type> inputs, Func<Seq<Expression>, Expression> compute)
    {
        var (untyped, count) = (Expression.Parameter(typeof(Array[])), Expression.Parameter(typeof(int)));
        var arrays = inputs.Map(type => Expression.Variable(type.MakeArrayType()));
        var row = Expression.Variable(typeof(int));
        var value = compute(arrays.Map<Expression>(array => Expression.ArrayIndex(array, row)));
        var results = Expression.Variable(value.Type.MakeArrayType());
        var done = Expression.Label(typeof(Array));

        var casts = arrays.Select((array, i) =>
            Expression.Assign(
                array, Expression.Convert(Expression.ArrayIndex(untyped, Expression.Constant(i)), array.Type)));
        var step = Expression.Block(
            Expression.IfThen(Expression.Equal(row, count), Expression.Break(done, results)),
            Expression.Assign(Expression.ArrayAccess(results, row), value),
            Expression.PreIncrementAssign(row));
        var body = Expression.Block(
            [.. arrays, results, row],
            [.. casts, Expression.Assign(results, Expression.NewArrayBounds(value.Type, count)),
                Expression.Loop(step, done)]);
        return Expression.Lambda<Func<Array[], int, Array>>(body, untyped, count).Compile();
    }
}
