using System.Globalization;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Evaluation;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions;

/// <summary>A call that is being bound: its checked arguments, and the ways to finish it with a kernel.</summary>
internal sealed record FunctionCall(
    Function Function, FunctionRequest Request, Seq<Expression> Arguments, BindingContext Context)
{
    /// <summary>The name by which it was called, in lower case.</summary>
    public string Name => Request.Name;

    public int Count => Arguments.Count;

    public bool Ansi => Context.Ansi;

    /// <summary>Whether it was called by its <c>try_</c> name, and so gives null in the place of an error.</summary>
    public bool IsTry => Name.StartsWith("try_", StringComparison.Ordinal);

    /// <summary>Whether bad input is an error, for functions that give null for it outside ANSI mode.</summary>
    public bool Raises => Ansi && !IsTry;

    /// <summary>The type of the result: the header's, unless one was set.</summary>
    public DataType ResultType
    {
        get => field ?? Function.Signature.ResultType(Arguments, Context)
            ?? throw new InvalidOperationException($"{Name} has no result type.");
        init;
    }

    /// <summary>The collation of the string arguments.</summary>
    public Collation Collation => CollationCoercion.Determinate(Arguments.Select(argument => argument.Type)
        .FirstOrDefault(type => type is StringType && CollationCoercion.IsCollated(type), DataTypes.String));

    private NullRule? Nulls { get; init; }

    private Func<Seq<string>, string>? Notation { get; init; }

    private bool KeepsErrors { get; init; }

    private bool SeesNulls => Nulls is NullRule.Custom or NullRule.Never;

    public Expression this[int argument] => Arguments[argument];

    public FunctionCall Returning(DataType type) => this with { ResultType = type };

    public FunctionCall With(params Seq<Expression> arguments) => this with { Arguments = arguments };

    /// <summary>The call with one argument cast.</summary>
    public FunctionCall Casting(int argument, DataType type) =>
        With([.. Arguments[..argument], Context.ImplicitCast(this[argument], type), .. Arguments[(argument + 1)..]]);

    /// <summary>Has the kernel called for rows with null arguments too.</summary>
    public FunctionCall SeeingNulls() => this with { Nulls = NullRule.Custom };

    /// <summary>The same, for a function that never gives null.</summary>
    public FunctionCall NeverNull() => this with { Nulls = NullRule.Never };

    /// <summary>Lets the kernel's errors through even under a <c>try_</c> name, since it gives its own nulls.</summary>
    public FunctionCall KeepingErrors() => this with { KeepsErrors = true };

    /// <summary>Sets how the call is written in column names and plans.</summary>
    public FunctionCall Written(Func<Seq<string>, string> notation) => this with { Notation = notation };

    public FunctionCall Infix(string symbol) => Written(operands => $"({operands[0]} {symbol} {operands[1]})");

    /// <summary>The boxed value of an argument, which must be foldable.</summary>
    public object? Constant(int argument) => this[argument] switch
    {
        Literal literal => literal.Value,
        { IsFoldable: true } foldable => ConstantEvaluator.Evaluate(foldable),
        var other =>
            throw Mismatch($"needs a constant as argument {argument + 1}, but it is {other}", "NON_FOLDABLE_INPUT"),
    };

    /// <summary>The value of an argument that must be a constant integer in a range.</summary>
    public int ConstantWithin(int argument, int min, int max)
    {
        var value = Constant(argument) is { } given
            ? Convert.ToInt64(given, CultureInfo.InvariantCulture)
            : (long?)null;
        return value >= min && value <= max
            ? (int)value
            : throw Mismatch($"needs {Function.Signature[argument].Name} from {min} to {max}", "VALUE_OUT_OF_RANGE");
    }

    /// <summary>The call itself, if its arguments meet a condition that its header cannot state.</summary>
    public FunctionCall Require(bool condition, string predicate) => condition ? this : throw Mismatch(predicate);

    /// <summary>Whether an argument was written as a NULL with no type.</summary>
    public bool IsUntypedNull(int argument) => Request.Arguments.ElementAtOrDefault(argument)?.Type is NullType;

    /// <summary>The call itself, unless one of its first so many arguments is a NULL with no type.</summary>
    public FunctionCall RequireTyped(int count) =>
        Require(!Enumerable.Range(0, count).Any(IsUntypedNull), "takes no untyped NULL. Cast it");

    public FramesException Error(string errorClass, string predicate) =>
        new(errorClass, $"The function {Name} {predicate}.");

    public FramesException Mismatch(string predicate, string kind = "UNEXPECTED_INPUT_TYPE") =>
        Error($"DATATYPE_MISMATCH.{kind}", predicate);

    public FramesException InvalidValue(string kind, string predicate) =>
        Error($"INVALID_PARAMETER_VALUE.{kind}", predicate);

    /// <summary>Raises an error if <see cref="Raises"/>, and otherwise gives null.</summary>
    public T? Fail<T>(string errorClass, string predicate)
        where T : struct => Raises ? throw Error(errorClass, predicate) : null;

    /// <summary>Raises an error in any mode, but gives null under a <c>try_</c> name.</summary>
    public T? Reject<T>(string errorClass, string predicate) => IsTry ? default : throw Error(errorClass, predicate);

    /// <summary>
    /// Finishes the call with a kernel, in which an <see cref="OverflowException"/> is an arithmetic overflow.
    /// </summary>
    public Call Kernel(Kernel kernel, NullRule nulls = NullRule.PropagatesAndMayAdd) =>
        KernelPerTask(() => kernel, nulls);

    /// <summary>The same, for a kernel that keeps state.</summary>
    public Call KernelPerTask(Func<Kernel> create, NullRule nulls = NullRule.PropagatesAndMayAdd)
    {
        var function = new ScalarFunction(IsTry ? Name : Function.Names[0], ResultType, () => Guard(create()))
        {
            Nulls = Nulls ?? (IsTry ? NullRule.PropagatesAndMayAdd : nulls),
            Variant = Ansi,
            Notation = Notation ?? (arguments => $"{CallNames.Printed(Name)}({arguments})"),
        };
        return new(function, Arguments);
    }

    /// <summary>Finishes the call with an operation that is compiled into its loop, and never gives null.</summary>
    public Call Map<TIn, TOut, TOperation>(TOperation operation)
        where TIn : unmanaged
        where TOut : unmanaged
        where TOperation : struct, IOperation<TIn, TOut> =>
        Kernel(call => call.Map<TIn, TOut, TOperation>(operation), NullRule.Propagates);

    /// <inheritdoc cref="Map{TIn, TOut, TOperation}"/>
    public Call Map<TLeft, TRight, TOut, TOperation>(TOperation operation)
        where TLeft : unmanaged
        where TRight : unmanaged
        where TOut : unmanaged
        where TOperation : struct, IOperation<TLeft, TRight, TOut> =>
        Kernel(call => call.Map<TLeft, TRight, TOut, TOperation>(operation), NullRule.Propagates);

    /// <summary>Finishes the call with one slot for each row. <see cref="Int128"/> stands for any decimal.</summary>
    public Call Value<T>(Func<Row, T> function)
        where T : unmanaged => Kernel(call => call.MapValues(function, SeesNulls), NullRule.Propagates);

    /// <summary>The same, for a function that may give null.</summary>
    public Call Value<T>(Func<Row, T?> function)
        where T : unmanaged => Kernel(call => call.MapValues(function, SeesNulls));

    /// <inheritdoc cref="RowLoops.MapText"/>
    public Call Text(Func<Row, Utf8Builder, Utf8Builder?> function) =>
        Kernel(call => call.MapText(function, SeesNulls));

    /// <inheritdoc cref="RowLoops.MapObjects"/>
    public Call Boxed(Func<Row, object?> function) => Kernel(call => call.MapObjects(function, SeesNulls));

    /// <summary>Finishes the call with a value that is known already.</summary>
    public Call Returns(object? value)
    {
        var constant = new Literal(value, ResultType);
        return With()
            .Returning(constant.Type)
            .Written(_ => $"{CallNames.Printed(Name)}({Arguments})")
            .Kernel(call => call.Repeat(value), value is null ? NullRule.Custom : NullRule.Never)
            .Tagged(constant);
    }

    private Kernel Guard(Kernel kernel)
    {
        return IsTry && !KeepsErrors ? call => call.NullOnError(Checked) : Checked;

        ColumnVector Checked(KernelCall call)
        {
            try
            {
                return kernel(call);
            }
            catch (OverflowException cause)
            {
                var type = call.ResultType;
                throw new FramesException(
                    type is AnsiIntervalType
                        ? "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION"
                        : "ARITHMETIC_OVERFLOW",
                    $"The result of {Name} overflows the type {type.Sql}.",
                    cause);
            }
        }
    }
}
