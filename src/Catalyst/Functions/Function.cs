namespace Frames.Catalyst.Functions;

/// <summary>The clauses of a call that only some functions take.</summary>
[Flags]
internal enum Clauses
{
    None = 0,

    /// <summary>Arguments by name.</summary>
    Names = 1,

    /// <summary>IGNORE NULLS and RESPECT NULLS.</summary>
    NullTreatment = 2,

    WithinGroup = 4,
}

/// <summary>
/// The declaration of a function, from which come its binding, its entry in the reference and a test. Declarations
/// that share a name are overloads: the first that takes the arguments as they are wins, or else the first that can
/// cast them.
/// </summary>
/// <param name="header">
/// The names, parameters and result, in the notation of <see cref="Signature"/>; then <c>[boxed]</c>, if it is.
/// </param>
/// <param name="description">What it does, in a sentence.</param>
/// <param name="example">What follows SELECT in a query of one row and one column.</param>
/// <param name="result">The text of that value.</param>
/// <param name="bind">Builds the expression, from arguments that are already checked and cast.</param>
/// <param name="clauses">The special clauses that it takes.</param>
internal sealed class Function(
    string header, string description, string example, string result, Func<FunctionCall, Expression> bind,
    Clauses clauses = Clauses.None)
{
    private const string BoxedMark = " [boxed]";

    public string Header { get; } = header.Replace(BoxedMark, "");

    /// <summary>Whether it makes objects for each row, as only rare functions may. A test measures that.</summary>
    public bool IsBoxed { get; } = header.EndsWith(BoxedMark, StringComparison.Ordinal);

    /// <summary>The canonical name, and then its aliases.</summary>
    public string[] Names => field ??= Header[..Header.IndexOf('(')].Split(' ');

    public Signature Signature => field ??= new(Header);

    public string Description { get; } = description;

    public string Example { get; } = example;

    public string Result { get; } = result;

    public Func<FunctionCall, Expression> Bind { get; } = bind;

    public Clauses Clauses { get; } = clauses;
}
