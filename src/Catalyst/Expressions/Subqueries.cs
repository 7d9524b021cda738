using Frames.Catalyst.Plans;

namespace Frames.Catalyst.Expressions;

/// <summary>
/// Within a subquery or the right side of a lateral join, a column of a query around it, at any depth.
/// </summary>
internal sealed record OuterRef(ColumnRef Column) : LeafExpression
{
    public override DataType Type => Column.Type;

    public override bool Nullable => Column.Nullable;

    public override string Format(Seq<string> children) => $"outer({Column})";
}

/// <summary>
/// An expression that holds a query. The query is not among its children. It stays with the driver: a subquery reaches
/// an executor only inside a kernel, which remembers the arguments that it was bound to.
/// </summary>
internal abstract record Subquery([field: NonSerialized] Plan Plan) : Expression
{
    public override bool IsFoldable => false;

    public override Seq<Expression> Children => [];

    public override Expression WithChildren(Seq<Expression> children) => this;
}

/// <summary>The one value of a query with one column: null if it has no row, and an error if it has several.</summary>
internal sealed record ScalarSubquery(Plan Plan) : Subquery(Plan)
{
    public override DataType Type { get; } = Plan.Output[0].Type;

    public override bool Nullable => true;

    public override string Format(Seq<string> children) => "scalarsubquery()";
}

internal sealed record Exists(Plan Plan) : Subquery(Plan)
{
    public override DataType Type => DataTypes.Boolean;

    public override string Format(Seq<string> children) => "exists()";
}

/// <summary>Whether some values equal a row of a query, whose columns have the same types.</summary>
internal sealed record InSubquery(Seq<Expression> Values, Plan Plan) : Subquery(Plan)
{
    public override DataType Type => DataTypes.Boolean;

    public override bool Nullable => base.Nullable || Plan.Output.Any(column => column.Nullable);

    public override Seq<Expression> Children => Values;

    public override Expression WithChildren(Seq<Expression> children) => this with { Values = children };

    public override string Format(Seq<string> children) => $"({children} IN (listquery()))";
}
