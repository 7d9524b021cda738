namespace Frames.Catalyst.Expressions;

/// <summary>The result of the first true condition. Each part is evaluated only for the rows that reach it.</summary>
internal sealed record CaseWhen(Seq<Expression> Conditions, Seq<Expression> Results, Expression Else) : Expression
{
    public override DataType Type => Results[0].Type;

    public override bool Nullable => Else.Nullable || Results.Any(result => result.Nullable);

    public override Seq<Expression> Children => [.. Conditions, .. Results, Else];

    public static CaseWhen If(Expression condition, Expression then, Expression otherwise) =>
        new([condition], [then], otherwise);

    public override Expression WithChildren(Seq<Expression> children) => this with
    {
        Conditions = children[..Conditions.Count],
        Results = children[Conditions.Count..^1],
        Else = children[^1],
    };

    public override string Format(Seq<string> children) => "CASE"
        + string.Concat(Conditions.Select((_, i) => $" WHEN {children[i]} THEN {children[Conditions.Count + i]}"))
        + (Else is Literal { Value: null } ? " END" : $" ELSE {children[^1]} END");
}

/// <summary>The first value that is not null. Each is evaluated only for the rows that reach it.</summary>
internal sealed record Coalesce(Seq<Expression> Values) : Expression
{
    public override DataType Type => Values[0].Type;

    public override bool Nullable => Values.All(value => value.Nullable);

    public override Seq<Expression> Children => Values;

    public override Expression WithChildren(Seq<Expression> children) => this with { Values = children };

    public override string Format(Seq<string> children) => $"coalesce({children})";
}
