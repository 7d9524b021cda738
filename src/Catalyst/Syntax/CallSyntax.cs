using Frames.Catalyst.Analysis.Scalars;

namespace Frames.Catalyst.Syntax;

/// <summary>A call of a function by name, with the clauses that aggregate and window functions may have.</summary>
internal sealed record CallSyntax(Seq<string> Name, Seq<Expression> Operands) : ExpressionSyntax(Operands)
{
    /// <summary>The function itself, if it is one written in C#.</summary>
    public HostFunction? Host { get; init; }

    public bool IsDistinct { get; init; }

    public Expression? Filter { get; init; }

    public Seq<SortOrder> WithinGroup { get; init; }

    /// <summary>True for IGNORE NULLS, false for RESPECT NULLS.</summary>
    public bool? IgnoreNulls { get; init; }

    public WindowSyntax? Over { get; init; }

    /// <summary>The name in lower case if it has no qualifier, and else null.</summary>
    public string? SimpleName => Name is [var name] ? name.ToLowerInvariant() : null;

    public override string Format(Seq<string> children) =>
        $"{SimpleName ?? string.Join('.', Name)}({(IsDistinct ? "DISTINCT " : "")}{children})";
}

/// <summary>An argument written <c>name => value</c>.</summary>
internal sealed record NamedArgument(string Name, Seq<Expression> Operands) : ExpressionSyntax(Operands)
{
    public override string Format(Seq<string> children) => $"{Name} => {children[0]}";
}

/// <summary>An operator or predicate, under the name by which the function library knows it.</summary>
internal sealed record Operation(string Name, Seq<Expression> Operands) : ExpressionSyntax(Operands)
{
    /// <summary>A chain of AND or OR as a balanced tree, so that a long one stays shallow.</summary>
    public static Expression Balanced(string name, Seq<Expression> operands, QueryPosition? position = null)
    {
        if (operands is [var only])
        {
            return only;
        }

        var half = (operands.Count + 1) / 2;
        var (left, right) = (Balanced(name, operands[..half], position), Balanced(name, operands[half..], position));
        return new Operation(name, [left, right]) { Position = position };
    }

    public override string Format(Seq<string> children) =>
        children is [var left, var right] && !char.IsLetter(Name[0])
            ? $"({left} {Name} {right})"
            : $"{Name}({children})";
}

/// <summary>What follows OVER: the name of a window, or its parts.</summary>
internal sealed record WindowSyntax(
    string? Name, Seq<Expression> PartitionBy, Seq<SortOrder> OrderBy, FrameSyntax? Frame);

internal sealed record FrameSyntax(bool IsRange, FrameBound Lower, FrameBound Upper)
{
    public static FrameSyntax Whole { get; } = new(IsRange: false, FrameBound.Start, FrameBound.End);

    public bool IsWhole => Lower == FrameBound.Start && Upper == FrameBound.End;

    /// <summary>The frame from the start of the partition to the current row.</summary>
    public static FrameSyntax Running(bool isRange) => new(isRange, FrameBound.Start, FrameBound.CurrentRow);
}

/// <summary>One end of a window's frame.</summary>
/// <param name="Direction">-1 for PRECEDING, 0 for CURRENT ROW and 1 for FOLLOWING.</param>
/// <param name="Offset">How far it lies from the current row, or null if it is unbounded or the current row.</param>
internal sealed record FrameBound(int Direction, Expression? Offset = null)
{
    public static FrameBound Start { get; } = new(-1);

    public static FrameBound CurrentRow { get; } = new(0);

    public static FrameBound End { get; } = new(1);
}
