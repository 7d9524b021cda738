using System.Linq.Expressions;
using Frames.Columnar.Kernels;
using Frames.Sql.Codecs;

namespace Frames.Sql.Udfs;

/// <summary>
/// C# code as a kernel. Each batch's arguments are decoded into arrays, one compiled loop computes the results, and
/// those are encoded. The loop is compiled where it first runs, since compiled code cannot travel to an executor.
/// </summary>
internal sealed class RowFunction(
    string name, Seq<Type> parameters, Type result, Func<Seq<Expression>, Expression> body)
{
    [NonSerialized]
    private Func<Array[], int, Array>? _loop;

    public string Name => name;

    public Seq<Type> Parameters => parameters;

    public Type Result => result;

    /// <summary>Whether equal arguments may give different results, since it draws a number or an id.</summary>
    public bool MayVary { get; private init; }

    public static RowFunction OfLambda(string name, LambdaExpression lambda, bool mayVary) =>
        new(name, [.. lambda.Parameters.Select(parameter => parameter.Type)], lambda.ReturnType, values =>
            Expression.Invoke(lambda, values))
        { MayVary = mayVary };

    /// <summary>
    /// As in Spark, a null for a parameter that cannot take one gives null, and the delegate is not called.
    /// </summary>
    public static RowFunction Of(string name, Delegate function)
    {
        var method = function.GetType().GetMethod(nameof(Action.Invoke))!;
        var declared = method.GetParameters().Select(parameter => parameter.ParameterType).ToSeq();
        var result = method.ReturnType == typeof(void)
            ? throw CodecFactory.Unsupported(typeof(void), "a function must return a value")
            : OrNull(method.ReturnType);
        return new(name, declared.Map(OrNull), result, values =>
        {
            var call = Expression.Invoke(Expression.Constant(function), values.Zip(declared, Expression.Convert));
            var present = values.Where((value, i) => value.Type != declared[i])
                .Select(value => (Expression)Expression.Property(value, nameof(Nullable<>.HasValue)))
                .Aggregate((Expression)Expression.Constant(true), Expression.AndAlso);
            return Expression.Condition(present, Expression.Convert(call, result), Expression.Default(result));
        });
    }

    /// <summary>The type itself, or its nullable form if it cannot be null.</summary>
    public static Type OrNull(Type type) =>
        type.IsValueType && Nullable.GetUnderlyingType(type) is null ? typeof(Nullable<>).MakeGenericType(type) : type;

    public ColumnVector Run(KernelCall call)
    {
        var loop = _loop ??= ArrayLoop.Compile(parameters, body);
        Array[] arguments = [.. parameters.Select((type, i) =>
            CodecFactory.For(type).ReadColumn(call[i], $"argument {i + 1} of {name}", allowsNull: true, call.Arena))];
        return CodecFactory.For(result)
            .WriteColumn(UserCode.Run(name, () => loop(arguments, call.RowCount)), name, call.Arena);
    }
}
