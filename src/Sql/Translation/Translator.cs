using System.Linq.Expressions;
using Frames.Catalyst.Trees;
using Frames.Sql.Codecs;

namespace Frames.Sql.Translation;

/// <summary>
/// Turns the body of a C# lambda into SQL. A part is translated only where SQL can give C#'s very result. Any other
/// becomes a <see cref="CompiledPart"/>, which runs in the task on just the members that it reads.
/// </summary>
internal sealed class Translator
{
    private readonly Dictionary<ParameterExpression, Shape> _parameters = [];

    /// <summary>What a lambda gives for the given arguments.</summary>
    public static Shape Apply(LambdaExpression lambda, params Shape[] arguments)
    {
        ArgumentNullException.ThrowIfNull(lambda);
        return DeepStack.Run(() => new Translator().Invoke((LambdaExpression)ConstantFolder.Fold(lambda), arguments)
            ?? throw CodecFactory.Unsupported(lambda.ReturnType, $"it is the result of {lambda}"));
    }

    /// <summary>What a lambda within the body gives, or null if its result has no SQL form.</summary>
    public Shape? Invoke(LambdaExpression lambda, params Shape[] arguments)
    {
        foreach (var (parameter, argument) in lambda.Parameters.Zip(arguments))
        {
            _parameters[parameter] = argument;
        }

        var result = Translate(lambda.Body);
        foreach (var parameter in lambda.Parameters)
        {
            _parameters.Remove(parameter);
        }

        return result;
    }

    public bool Knows(ParameterExpression parameter) => _parameters.ContainsKey(parameter);

    /// <summary>A node as SQL or as compiled code, or null if its type has no SQL form.</summary>
    public Shape? Translate(Expression node) => TranslateNatively(node) ?? CompiledPart.Of(node, this);

    public Term? TermOf(Expression node) => Translate(node)?.AsTerm();

    /// <summary>The terms of some nodes, or null if any has none.</summary>
    public Term[]? TermsOf(params IEnumerable<Expression> nodes)
    {
        var terms = nodes.Select(TermOf).ToList();
        return terms.Contains(null) ? null : [.. terms.OfType<Term>()];
    }

    /// <summary>A node as SQL, or null if SQL has nothing that means the same.</summary>
    public Shape? TranslateNatively(Expression node)
    {
        StackGuard.Check();
        return node switch
        {
            ParameterExpression parameter => _parameters.GetValueOrDefault(parameter),
            ConstantExpression { Value: IDataset other } => other.Query.AsSequence(node.Type),
            ConstantExpression constant => SqlTerms.Constant(constant.Value, constant.Type),
            MemberExpression { Expression: { } owner } member => Member(member, owner),
            NewExpression created => Construct(created, []),
            MemberInitExpression created => Construct(created.NewExpression, created.Bindings),
            NewArrayExpression { NodeType: ExpressionType.NewArrayInit, Expressions.Count: > 0 } array
                when array.Type != typeof(byte[]) =>
                TermsOf(array.Expressions) is { } items
                    ? SqlTerms.Call(array.Type, "array", items) with { MayBeNull = false }
                    : null,
            ConditionalExpression choice =>
                TermsOf(choice.Test, choice.IfTrue, choice.IfFalse) is [var test, var then, var otherwise]
                    ? SqlTerms.If(test, then, otherwise)
                    : null,
            UnaryExpression unary => new OperatorTranslator(this).Translate(unary),
            BinaryExpression binary => new OperatorTranslator(this).Translate(binary),
            MethodCallExpression call =>
                new SequenceTranslator(this).Translate(call) ?? new MethodTranslator(this).Translate(call),
            _ => null,
        };
    }

    private Shape? Member(MemberExpression member, Expression owner) => (Translate(owner), member.Member.Name) switch
    {
        (null, _) => null,
        (SequenceShape group, nameof(IGrouping<,>.Key)) => group.Key,
        ({ } value, nameof(Nullable<>.Value)) when IsNullable(owner.Type) => value with { Type = member.Type },
        ({ } value, nameof(Nullable<>.HasValue)) when IsNullable(owner.Type) => Comparisons.IsPresent(value),
        ({ } value, _) when value.AsObject() is { } parts =>
            parts.Layout.PlaceOf(member.Member) is { } place ? parts.Members[place] : null,
        ({ } value, var name) => MethodTranslator.Property(value.AsTerm(), name),
    };

    private static bool IsNullable(Type type) => Nullable.GetUnderlyingType(type) is not null;

    /// <summary>
    /// An object whose constructor only keeps its arguments, and all of whose other members are assigned.
    /// </summary>
    private ObjectShape? Construct(NewExpression created, IReadOnlyList<MemberBinding> bindings)
    {
        // An anonymous type may hold a group or another Dataset, which has no codec.
        var layout = created.Members is null
            ? (CodecFactory.Find(created.Type) as IObjectCodec)?.Layout
            : ObjectLayout.Of(created.Type);
        if (layout is null
            || (created.Arguments.Count > 0 && !(layout.IsPlain && created.Constructor == layout.Constructor)))
        {
            return null;
        }

        var values = new Expression?[layout.Members.Count];
        created.Arguments.CopyTo(values!, 0);
        foreach (var binding in bindings)
        {
            if (binding is not MemberAssignment assignment || layout.PlaceOf(binding.Member) is not { } place
                || !ObjectLayout.IsAutomatic(binding.Member))
            {
                return null;
            }

            values[place] = assignment.Expression;
        }

        var members = values.Select(value => value is null ? null : Translate(value)).ToList();
        return members.Contains(null) ? null : new(created.Type, layout, [.. members.OfType<Shape>()]);
    }
}
