using Apache.Arrow;
using Frames.Catalyst.Analysis;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Functions;
using Frames.Catalyst.Syntax;
using Frames.Columnar;
using Frames.Columnar.Types;
using Frames.Core;
using Frames.Sql.Bridges;
using Frames.Sql.Codecs;
using Frames.Sql.Udfs;

namespace Frames.Sql;

/// <summary>A function that is written in C#. Make one with <see cref="UdfRegistration"/>.</summary>
public sealed class UserDefinedFunction
{
    internal UserDefinedFunction(HostFunction function) => Function = function;

    internal HostFunction Function { get; }

    /// <summary>A call of the function.</summary>
    public Column Apply(params Column[] arguments) =>
        new(context => new CallSyntax([Function.Name], context.Build(arguments)) { Host = Function });
}

/// <summary>
/// An aggregate function that is written in C#. Tasks each reduce some rows of a group, and their states are then
/// merged. The state must be of a type that can be put in columns, since it may move to another task or to disk.
/// </summary>
/// <typeparam name="TInput">The type of one row's value. A tuple or record takes several arguments.</typeparam>
/// <typeparam name="TState">What is known of some rows.</typeparam>
/// <typeparam name="TResult">The type of the result.</typeparam>
public abstract class Aggregator<TInput, TState, TResult>
{
    /// <summary>A new state, of no rows.</summary>
    public abstract TState Zero();

    /// <summary>Adds a row to a state. It may change that state and return it.</summary>
    public abstract TState Reduce(TState state, TInput input);

    /// <summary>Adds the state of later rows to a state. It may change the first and return it.</summary>
    public abstract TState Merge(TState state, TState other);

    /// <summary>The result for a state, which it must not change.</summary>
    public abstract TResult Finish(TState state);
}

/// <summary>
/// Gives functions that are written in C# a name in a session's SQL. Each method also returns the function, for use in
/// DataFrames. Their code runs in many tasks at once.
/// </summary>
public sealed class UdfRegistration
{
    private readonly FramesSession _session;

    internal UdfRegistration(FramesSession session) => _session = session;

    /// <summary>Registers a function of one row, such as <c>(string name, int n) => name[..n]</c>.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="function">Any delegate. A null for a parameter that cannot take one makes the result null.</param>
    /// <param name="deterministic">
    /// Whether equal arguments give equal results, with no other effect. Only then may calls be merged, repeated or
    /// moved.
    /// </param>
    public UserDefinedFunction Register(string name, Delegate function, bool deterministic = true) =>
        Add(UserCode.Scalar(RowFunction.Of(name, function), deterministic));

    /// <summary>Registers an aggregate function. It can also run over a window.</summary>
    public UserDefinedFunction Register<TInput, TState, TResult>(
        string name, Aggregator<TInput, TState, TResult> aggregator)
    {
        ArgumentNullException.ThrowIfNull(aggregator);
        var input = CodecFactory.For<TInput>();
        var function = new AggregateFunction(
            name,
            CodecFactory.For<TResult>().Type,
            CodecFactory.For<TState>().Type,
            _ => new AggregatorAccumulator<TInput, TState, TResult>(name, aggregator));
        return Add(new(name, IsAggregate: true, (arguments, binding) => new AggregateCall(
            function with { Variant = aggregator },
            UserCode.Conform(name, arguments.Count > 1 ? [Packed(arguments, binding)] : arguments, [input], binding))));

        Expression Packed(Seq<Expression> arguments, BindingContext binding)
        {
            var members = IObjectCodec.Of(input)?.Layout.Members ?? [];
            return members.Count == arguments.Count
                ? binding.Call(
                    "struct", [.. arguments.Zip(members, (argument, member) => new Alias(argument, member.Column))])
                : throw new FramesException(
                    "WRONG_NUM_ARGS.WITHOUT_SUGGESTION", $"{name} cannot take {arguments.Count} arguments.");
        }
    }

    /// <summary>Registers a deterministic function of a whole batch of rows.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="resultType">The type of its result.</param>
    /// <param name="function">Takes a column for each argument, and returns an array of as many rows.</param>
    public UserDefinedFunction RegisterBatch(string name, DataType resultType, Func<RecordBatch, IArrowArray> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        var type = Cast.Plain(resultType);
        var scalar = new ScalarFunction(name, type, () => call => ArrowBatches.Apply(name, function, call));
        return Add(new(name, IsAggregate: false, (arguments, _) =>
            new Call(scalar with { Nulls = NullRule.Custom, Variant = function }, arguments)));
    }

    private UserDefinedFunction Add(HostFunction function)
    {
        ArgumentException.ThrowIfNullOrEmpty(function.Name);
        return new(_session.Objects.HostFunctions[function.Name] = function);
    }
}
