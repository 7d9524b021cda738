using Frames.Catalyst.Trees;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Evaluation;

/// <summary>
/// Turns expressions into <see cref="Evaluator"/>s for batches of the given columns. It owns their constants and
/// caches, so they work until it is disposed.
/// </summary>
internal sealed class ExpressionCompiler(Seq<ColumnRef> input, KernelEnvironment environment) : IDisposable
{
    /// <summary>Up to this many values, comparing with each is quicker than a lookup.</summary>
    private const int ShortList = 3;

    private readonly Dictionary<ColumnId, int> _ordinals =
        input.Index().DistinctBy(column => column.Item.Id)
            .ToDictionary(column => column.Item.Id, column => column.Index);

    private readonly Dictionary<Expression, Evaluator> _shared = [];
    private readonly Arena _constants = new();
    private readonly List<Arena> _caches = [];

    /// <summary>Whether all that it has compiled may be evaluated again on the same rows.</summary>
    public bool IsRepeatable { get; private set; } = true;

    public Evaluator[] Compile(IEnumerable<Expression> expressions) => [.. expressions.Select(Compile)];

    public Evaluator Compile(Expression expression)
    {
        IsRepeatable &= expression.IsDeterministic;
        return Compile(expression, default);
    }

    public void Dispose()
    {
        _constants.Dispose();
        _caches.ForEach(cache => cache.Dispose());
    }

    /// <summary>The one column that a deterministic expression depends on, if there is just one.</summary>
    private static ColumnRef? SoleColumn(Expression expression)
    {
        ColumnRef? sole = null;
        return expression.Contains(node => node is Call { Function.IsDeterministic: false }
            || (node is ColumnRef column && !(sole ??= column).Equals(column))) ? null : sole;
    }

    private Evaluator Compile(Expression expression, Place place)
    {
        StackGuard.Check();
        switch (expression)
        {
            case Alias or SortOrder:
                return Compile(expression.Children[0], place);
            case ColumnRef column:
                return new ColumnEvaluator(OrdinalOf(column));
            case LambdaVariable variable:
                return new ColumnEvaluator(input.Count + place.Variables.Span.LastIndexOf(variable));
            case Literal literal:
                return new LiteralEvaluator(BoxedValues.ToVector(literal.Type, [literal.Value], _constants));
        }

        if (!place.Variables.IsEmpty || expression is not Call || !expression.IsDeterministic)
        {
            return CompileOncePerDictionary(expression, place);
        }

        if (!_shared.TryGetValue(expression, out var shared))
        {
            _shared[expression] = shared = new SharedEvaluator(CompileOncePerDictionary(expression, place));
        }

        return shared;
    }

    private Evaluator CompileOncePerDictionary(Expression expression, Place place)
    {
        if (place.IsOnDictionary || !place.Variables.IsEmpty || expression is IsNull or IsNotNull
            || SoleColumn(expression) is not { } column)
        {
            return CompileNode(expression, place);
        }

        var cache = new Arena();
        _caches.Add(cache);
        return new DictionaryEvaluator(
            OrdinalOf(column), CompileNode(expression, place with { IsOnDictionary = true }), cache);
    }

    private Evaluator CompileNode(Expression expression, Place place)
    {
        return expression switch
        {
            And => Junction(false, expression.Conjuncts()),
            Or => Junction(true, expression.Disjuncts()),
            Not(var child) => new NotEvaluator(One(child)),
            IsNull(var child) => new NullTestEvaluator(One(child), wantsNull: true),
            IsNotNull(var child) => new NullTestEvaluator(One(child), wantsNull: false),
            Comparison(var kind, var left, var right) => new ComparisonEvaluator(kind, One(left), One(right)),
            In(var value, { Count: > ShortList } list) when list.All(item => item is Literal) => new InSetEvaluator(
                One(value),
                BoxedValues.ToVector(value.Type, list.Map(item => ((Literal)item).Value).Span, _constants),
                _constants),
            In(var value, var list) => new InListEvaluator(One(value), Many(list)),
            CaseWhen(var conditions, var results, var otherwise) =>
                new CaseEvaluator(expression.Type, Many(conditions), Many(results), One(otherwise)),
            Coalesce(var values) => new CoalesceEvaluator(expression.Type, Many(values)),
            Lambda(var parameters, var body) =>
                Compile(body, place with { Variables = [.. place.Variables, .. parameters] }),
            Call(var function, var arguments) => new CallEvaluator(
                function.CreateKernel(),
                function.Type,
                Many(arguments.Where(argument => argument is not Lambda)),
                Many(arguments.OfType<Lambda>(), asLambdas: true),
                environment)
            { Position = expression.Position, PropagatesNulls = function.PropagatesNulls },
            _ => throw new InvalidOperationException($"{expression.GetType().Name} cannot be evaluated: {expression}"),
        };

        Evaluator One(Expression child) => Compile(child, place);

        Evaluator[] Many(IEnumerable<Expression> children, bool asLambdas = false) =>
            [.. children.Select(child => asLambdas ? CompileNode(child, place) : One(child))];

        Evaluator Junction(bool decisive, List<Expression> operands) =>
            new JunctionEvaluator(decisive, [.. operands.Select(operand => (One(operand), operand.IsCheapAndSafe()))]);
    }

    public int OrdinalOf(ColumnRef column) => _ordinals.TryGetValue(column.Id, out var ordinal)
        ? ordinal
        : throw new InvalidOperationException($"The column {column} is not among [{input}].");

    /// <summary>
    /// What surrounds an expression: the parameters of lambdas, or an expression that runs on a dictionary.
    /// </summary>
    private readonly record struct Place(Seq<LambdaVariable> Variables, bool IsOnDictionary);
}
