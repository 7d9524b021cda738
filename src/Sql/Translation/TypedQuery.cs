using Frames.Catalyst.Expressions;
using Frames.Catalyst.Syntax;
using Frames.Columnar.Types;
using Frames.Sql.Codecs;

namespace Frames.Sql.Translation;

/// <summary>A Dataset of any type, as a lambda that mentions one sees it.</summary>
internal interface IDataset
{
    TypedQuery Query { get; }
}

/// <summary>
/// The rows of a Dataset: a DataFrame, and the shape of an item in terms of its columns. After GroupBy the frame is
/// still the one before it, and the clauses wait here until a Select says which aggregates are needed.
/// </summary>
internal sealed record TypedQuery(DataFrame Frame, Shape Shape)
{
    /// <summary>
    /// Whether the frame is the one that <c>As</c> was called on, less some rows, and is to be shown as it is.
    /// </summary>
    public bool KeepsColumns { get; init; }

    private Seq<Expression>? GroupKeys { get; init; }

    private Term? Having { get; init; }

    /// <summary>The keys of the last sort, which ThenBy adds to.</summary>
    private Seq<SortOrder> Order { get; init; }

    private DataFrame? Unsorted { get; init; }

    /// <summary>Binds the members of a type to the columns of a DataFrame.</summary>
    public static TypedQuery Of(DataFrame frame, Codec codec)
    {
        var (conformance, columns) = (new Conformance(frame.Binding), frame.Query.Columns);
        if (codec is IObjectCodec objects)
        {
            var values = conformance.Members(columns.Map(column => (column.Name, (Expression)column)), objects);
            var members =
                values.Zip(objects.Layout.Members, (value, member) => Bound(member.Type, value, member.AllowsNull));
            return new(frame, new ObjectShape(codec.ClrType, objects.Layout, [.. members])) { KeepsColumns = true };
        }

        return columns is [var only]
            ? new(frame, Bound(codec.ClrType, conformance.Value(only, codec, only.Name), codec.CanBeNull))
            {
                KeepsColumns = true,
            }
            : throw new FramesException(
                "UNSUPPORTED_DESERIALIZER.FIELD_NUMBER_MISMATCH",
                $"{codec.ClrType.Name} takes one column, not {columns.Count}.");

        Term Bound(Type type, Expression value, bool mayBeNull) => new(type, value, mayBeNull)
        {
            ClockZone = value.Type.Contains(part => part is TimestampNtzType)
                && value.References.Any(column => column.Type.Contains(part => part is TimestampType))
                ? frame.Binding.Zone
                : null,
        };
    }

    public TypedQuery Where(Term condition) => GroupKeys is null
        ? this with { Frame = Frame.Where(new Column(condition.Syntax)), Unsorted = null }
        : this with { Having = Having is null ? condition : SqlTerms.AllOf([Having, condition]) };

    public TypedQuery Select(Shape shape) =>
        GroupKeys is not null && shape.HoldsGroup ? this with { Shape = shape } : Project(shape);

    /// <summary>Sorts by each part of a key in turn: anew, or within the equal keys of the last sort.</summary>
    public TypedQuery OrderBy(Shape key, bool ascending, bool continues)
    {
        var terms = key.Terms.Where(term => !term.IsConstant);
        Seq<SortOrder> order =
            [.. continues ? Order : [], .. terms.Select(term => new SortOrder(term.Syntax, ascending, ascending))];
        if (GroupKeys is not null)
        {
            return this with { Order = order };
        }

        var input = (continues ? Unsorted : null) ?? Frame;
        return this with
        {
            Frame = input.Derive(_ => new OrderBy(order, true, [input.Query])),
            Order = order,
            Unsorted = input
        };
    }

    /// <summary>
    /// Groups by a key. The key is computed first, so that every later mention of it is a plain column.
    /// </summary>
    public TypedQuery GroupBy(Shape key, Shape element, Type groupType)
    {
        var (frame, shapes) = Compute(key, element);
        var keys = shapes[0].Terms.Select(term => term.Syntax).ToSeq();
        return new(frame, new SequenceShape(groupType, shapes[1]) { Key = shapes[0] }) { GroupKeys = keys };
    }

    /// <summary>All rows as one group, which is there even if they are none.</summary>
    public TypedQuery AsOneGroup(Shape element) =>
        new(Frame, new SequenceShape(typeof(object), element)) { GroupKeys = [] };

    /// <summary>The same items, with any group that waits gathered, so that the frame has a row for each.</summary>
    public TypedQuery Ungrouped() => GroupKeys is null ? this : Project(Shape);

    /// <summary>The same items, from a frame that has a column for each term of the shape and no other.</summary>
    public TypedQuery Narrowed() => Project(Shape);

    /// <summary>Applies an operation that keeps the frame's columns.</summary>
    public TypedQuery Change(Func<DataFrame, DataFrame> operation)
    {
        var rows = Ungrouped();
        return new(operation(rows.Frame), rows.Shape) { KeepsColumns = rows.KeepsColumns };
    }

    /// <summary>The same items under new column ids, for a subquery or the other side of a join.</summary>
    public TypedQuery Copy()
    {
        var rows = Narrowed();
        var copy = DeepStack.Run(rows.Frame.Query.Copy);
        return rows.Over(new DataFrame(Frame.Session, copy, Frame.Binding));
    }

    /// <summary>For a narrowed query: the same shape over a frame whose columns match by position.</summary>
    public TypedQuery Over(DataFrame frame)
    {
        var columns = Frame.Query.Columns.Zip(frame.Query.Columns).ToDictionary();
        return new(frame, Shape.Map(term => term with { Syntax = columns[(ColumnRef)term.Syntax] }));
    }

    public SequenceShape AsSequence(Type type)
    {
        var rows = Copy();
        return new(type, rows.Shape) { Source = rows.Frame.Query };
    }

    /// <summary>
    /// The items with a column for each member, or in one column if they may be null or have no members.
    /// </summary>
    public (DataFrame Frame, bool IsFlat) Encoded()
    {
        var rows = Ungrouped();
        var isObject = CodecFactory.For(rows.Shape.Type) is IObjectCodec;
        return isObject && rows.Shape.AsObject() is { Presence: null } parts
            ? (rows.Columns(parts), true)
            : (rows.Frame.Select(new Column(Named(rows.Shape, "value"))), false);
    }

    public DataFrame ToDataFrame()
    {
        var rows = Ungrouped();
        return KeepsColumns ? Frame : rows.Shape.AsObject() is { } parts ? rows.Columns(parts) : rows.Encoded().Frame;
    }

    /// <summary>A value as a column. A bare null takes the type that its codec writes.</summary>
    private static Aliased Named(Shape value, string name) => new(
        value is Term { IsNullConstant: true }
            ? Literal.Null(CodecFactory.For(value.Type).Type)
            : value.AsTerm().Syntax, [name]);

    private DataFrame Columns(ObjectShape parts) =>
        Frame.Select(
            [.. parts.Members.Zip(parts.Layout.Members, (value, member) => new Column(Named(value, member.Column)))]);

    private TypedQuery Project(Shape shape)
    {
        var (frame, shapes) = Compute(shape);
        return new(frame, shapes[0]);
    }

    /// <summary>Gives each term of some shapes a column of its own, and aggregates if a group waits.</summary>
    private (DataFrame Frame, Seq<Shape> Shapes) Compute(params Seq<Shape> shapes)
    {
        shapes = shapes.Map(shape => shape.Gathered());

        // A column keeps its identity where it can, since joins are not reordered across a renaming.
        HashSet<ColumnRef> kept = [];
        var items = shapes.SelectMany(shape => shape.Terms)
            .Select(term => term.Syntax is ColumnRef column && kept.Add(column) ? term.Syntax : Named(term, "value"));
        var select = new Select([.. items], [Frame.Query])
        {
            GroupBy = GroupKeys is { } keys ? new(keys) : null,
            Having = Having?.Syntax,
        };
        var frame = Frame.Derive(_ => GroupKeys is null || Order.IsEmpty ? select : new OrderBy(Order, true, [select]));
        var columns = new Queue<ColumnRef>(frame.Query.Columns);
        return (frame, shapes.Map(shape => shape.Map(term => term with { Syntax = columns.Dequeue() })));
    }
}
