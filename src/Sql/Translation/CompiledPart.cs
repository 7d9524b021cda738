using System.Linq.Expressions;
using System.Security.Cryptography;
using Frames.Sql.Codecs;
using Frames.Sql.Udfs;

namespace Frames.Sql.Translation;

/// <summary>
/// Makes a function of a part of a lambda that SQL cannot express. Its arguments are the members and the aggregates
/// that the part reads. EXPLAIN shows it as <c>compiled[its code](its arguments)</c>.
/// </summary>
internal sealed class CompiledPart(Translator translator) : ExpressionVisitor
{
    private readonly List<(Term Value, ParameterExpression Parameter)> _arguments = [];
    private bool _lacksInput;
    private bool _mayVary;

    /// <summary>The part as a term, or null if its result, or something that it reads, has no SQL form.</summary>
    public static Term? Of(Expression node, Translator translator)
    {
        if (CodecFactory.Find(node.Type) is null)
        {
            return null;
        }

        var part = new CompiledPart(translator);
        var body = part.Visit(node)!;
        body = SessionClocks.Convert(body, part._arguments.Select(argument => argument.Value));
        var lambda = Expression.Lambda(body, part._arguments.Select(argument => argument.Parameter));
        var function = RowFunction.OfLambda($"compiled[{Describe(node)}]", lambda, part._mayVary);
        return part._lacksInput
            ? null
            : SqlTerms.Compiled(node.Type, function, [.. part._arguments.Select(argument => argument.Value)]);
    }

    public override Expression? Visit(Expression? node)
    {
        if (node is null || !IsInput(node) || CodecFactory.Find(node.Type) is null
            || translator.TranslateNatively(node) is not { } input)
        {
            _lacksInput |= node is ConstantExpression { Value: IDataset }
                || (node is ParameterExpression known && translator.Knows(known));
            _mayVary |= MayVary(node);
            return base.Visit(node);
        }

        // An input is read for every row, but may be null in those that never reach it, as after a test for null.
        var parameter = Expression.Parameter(RowFunction.OrNull(node.Type));
        _arguments.Add((input.AsTerm(), parameter));
        return Expression.Convert(parameter, node.Type);
    }

    /// <summary>A call on constants that could be repeated has been folded, so one that is left cannot be.</summary>
    private static bool MayVary(Expression? node) => node switch
    {
        MethodCallExpression call => call.Method.DeclaringType is var owner
            && (owner == typeof(Random) || owner == typeof(RandomNumberGenerator) || owner == typeof(Interlocked)
                || call.Arguments.Append(call.Object).All(operand => operand is null or ConstantExpression)),
        InvocationExpression call => call.Arguments.All(operand => operand is ConstantExpression),
        _ => false,
    } && !node!.Type.IsByRefLike;

    private static string Describe(Expression node) => new Shortener().Visit(node).ToString();

    /// <summary>
    /// Whether a node is a parameter of the query's lambda, a member of one, or an aggregate over a sequence.
    /// </summary>
    private bool IsInput(Expression node) => node switch
    {
        ParameterExpression parameter => translator.Knows(parameter),
        MemberExpression { Expression: { } owner } => IsInput(owner),
        ConstantExpression constant => constant.Value is IDataset,
        MethodCallExpression { Object: null, Arguments: [var source, ..] } =>
            IsInput(source) && translator.TranslateNatively(source) is SequenceShape
                && !new FreeParameters(translator).Any(node),
        _ => false,
    };

    /// <summary>Looks for a parameter of a lambda that stands around a node, within the compiled part.</summary>
    private sealed class FreeParameters(Translator translator) : ExpressionVisitor
    {
        private readonly HashSet<ParameterExpression> _bound = [];
        private bool _found;

        public bool Any(Expression node)
        {
            Visit(node);
            return _found;
        }

        protected override Expression VisitLambda<T>(Expression<T> node)
        {
            _bound.UnionWith(node.Parameters);
            return base.VisitLambda(node);
        }

        protected override Expression VisitParameter(ParameterExpression node)
        {
            _found |= !_bound.Contains(node) && !translator.Knows(node);
            return node;
        }
    }

    /// <summary>Drops the names that the compiler gives to the range variables of a query, for showing.</summary>
    private sealed class Shortener : ExpressionVisitor
    {
        protected override Expression VisitMember(MemberExpression node) =>
            Visit(node.Expression) is ParameterExpression { Name: ['<', ..] }
                ? Expression.Parameter(node.Type, node.Member.Name)
                : base.VisitMember(node);
    }
}
