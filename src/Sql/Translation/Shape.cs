using Frames.Catalyst.Analysis;
using Frames.Catalyst.Expressions;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Time;
using Frames.Sql.Codecs;

namespace Frames.Sql.Translation;

/// <summary>What a C# value is in terms of SQL expressions over a query's rows.</summary>
internal abstract record Shape(Type Type)
{
    /// <summary>The SQL expressions that it is made of.</summary>
    public abstract IEnumerable<Term> Terms { get; }

    /// <summary>Whether it holds the rows of a group that is not aggregated yet.</summary>
    public virtual bool HoldsGroup => false;

    /// <summary>The same value under another C# type, such as its nullable form.</summary>
    public Shape As(Type type) => this with { Type = type };

    /// <summary>The same shape over other expressions.</summary>
    public abstract Shape Map(Func<Term, Term> map);

    /// <summary>The value as one expression, in the type that its codec reads.</summary>
    public abstract Term AsTerm();

    /// <summary>The same value, with each sequence of rows gathered into an array.</summary>
    public virtual Shape Gathered() => this;

    /// <summary>The value with each member apart, if it is an object.</summary>
    public virtual ObjectShape? AsObject() => null;
}

/// <summary>A value that is one SQL expression, as syntax that the analyzer will resolve.</summary>
/// <param name="Type">Its C# type.</param>
/// <param name="Syntax">The expression.</param>
/// <param name="MayBeNull">
/// Whether C# allows null here. If not, plain SQL operators already mean the same as C#'s.
/// </param>
internal sealed record Term(Type Type, Expression Syntax, bool MayBeNull) : Shape(Type)
{
    public override IEnumerable<Term> Terms => [this];

    /// <summary>The zone whose clock its dates and times show, if they come from a TIMESTAMP.</summary>
    public Zone? ClockZone { get; init; }

    /// <summary>For a constant <see cref="DateTime"/> of a stated kind: its value, with that kind.</summary>
    public DateTime? Instant { get; init; }

    public bool IsConstant => Syntax is Literal;

    public bool IsNullConstant => Syntax is Literal { Value: null };

    public override Shape Map(Func<Term, Term> map) => map(this);

    public override Term AsTerm() => this;

    public override ObjectShape? AsObject() =>
        IObjectCodec.Of(CodecFactory.Find(Type))?.Layout is not { } layout ? null : new(
            Type,
            layout,
            layout.Members.Map<Shape>(member => new Term(
                member.Type,
                new ExtractionSyntax([Syntax, Literal.Of(member.Column)], IsDotted: true),
                MayBeNull || member.AllowsNull)
            { ClockZone = ClockZone }),
            MayBeNull ? SqlTerms.IsNotNull(this) : null);
}

/// <summary>An object whose members are apart, so that the optimizer can drop and push each alone.</summary>
/// <param name="Type">Its C# type.</param>
/// <param name="Layout">Its members.</param>
/// <param name="Members">The value of each.</param>
/// <param name="Presence">For one that may be null: true where it is not, and else false or null.</param>
internal sealed record ObjectShape(Type Type, ObjectLayout Layout, Seq<Shape> Members, Term? Presence = null)
    : Shape(Type)
{
    public override IEnumerable<Term> Terms => Members.SelectMany(member => member.Terms).Concat(Presence?.Terms ?? []);

    public override bool HoldsGroup => Members.Any(member => member.HoldsGroup);

    public override Shape Map(Func<Term, Term> map) =>
        this with
        {
            Members = Members.Map(member => member.Map(map)),
            Presence = Presence is null ? null : map(Presence)
        };

    public override Term AsTerm()
    {
        var fields =
            Members.Zip(Layout.Members, (value, member) => new[] { SqlTerms.Constant(member.Column), value.AsTerm() });
        var built =
            SqlTerms.Call(Type, "named_struct", [.. fields.SelectMany(pair => pair)]) with { MayBeNull = false };
        return Presence is null ? built : SqlTerms.If(Presence, built, SqlTerms.Null(Type));
    }

    public override Shape Gathered() => this with { Members = Members.Map(member => member.Gathered()) };

    public override ObjectShape AsObject() => this;
}

/// <summary>Some rows that await an aggregate: those of a group, or those of another Dataset in a subquery.</summary>
/// <param name="Type">Its C# type.</param>
/// <param name="Element">What each row is.</param>
internal sealed record SequenceShape(Type Type, Shape Element) : Shape(Type)
{
    /// <summary>The key, if these are all rows of a group.</summary>
    public Shape? Key { get; init; }

    /// <summary>The other Dataset, or null for the rows of a group.</summary>
    public Resolved? Source { get; init; }

    public Term? Filter { get; init; }

    public bool IsDistinct { get; init; }

    public override IEnumerable<Term> Terms => Gathered().Terms;

    public override bool HoldsGroup => Source is null;

    public override Shape Map(Func<Term, Term> map) => Gathered().Map(map);

    public override Term AsTerm() => Gathered().AsTerm();

    public override Shape Gathered()
    {
        // collect_list skips nulls, so each element is wrapped while it is gathered.
        var list = typeof(List<>).MakeGenericType(Element.Type);
        var wrapped = Aggregate(list, "collect_list", SqlTerms.Call(list, "array", Element.AsTerm()));
        var items = SqlTerms.Call(Key is null ? Type : list, "flatten", wrapped) with { MayBeNull = false };
        return Key is null
            ? items
            : new ObjectShape(Type, IObjectCodec.Of(CodecFactory.For(Type))!.Layout, [Key, items]);
    }

    /// <summary>An aggregate function over these rows.</summary>
    public Term Aggregate(Type type, string function, params Term[] arguments)
    {
        var call = SqlTerms.Aggregate(function, arguments) with { IsDistinct = IsDistinct };
        return new(
            type,
            Source is null ? call with { Filter = Filter?.Syntax } : Subquery(SubqueryKind.Scalar, call),
            MayBeNull: true)
        { ClockZone = SessionClocks.ZoneOf(arguments) };
    }

    /// <summary>Whether there is any row.</summary>
    public Term Exists() => Source is null
        ? SqlTerms.Call(
            typeof(bool),
            ">",
            (this with { IsDistinct = false }).Aggregate(typeof(long), "count"),
            SqlTerms.Constant(0L)) with
        { MayBeNull = false }
        : new(typeof(bool), Subquery(SubqueryKind.Exists, Literal.True), MayBeNull: false);

    private SubquerySyntax Subquery(SubqueryKind kind, Expression item) =>
        new(kind, new Select([item], [Filter is null ? Source! : new Where(Filter.Syntax, [Source!])]), []);
}
