namespace Frames.Catalyst.Functions;

/// <summary>A call as the query wrote it, with its arguments resolved.</summary>
/// <param name="Name">A function's name in any case, or an operator's symbol.</param>
/// <param name="Arguments">The positional arguments. <c>count(*)</c> has none.</param>
internal sealed record FunctionRequest(string Name, Seq<Expression> Arguments)
{
    public Seq<(string Name, Expression Value)> NamedArguments { get; init; }

    public bool IsDistinct { get; init; }

    /// <summary>True for IGNORE NULLS, false for RESPECT NULLS, null for neither.</summary>
    public bool? IgnoreNulls { get; init; }

    public Seq<SortOrder> WithinGroup { get; init; }

    public Expression? Filter { get; init; }
}
