namespace Frames.Columnar.Types;

/// <summary>A list of values of one type.</summary>
/// <param name="ElementType">The type of the values.</param>
/// <param name="ContainsNull">Whether a value may be null.</param>
public sealed record ArrayType(DataType ElementType, bool ContainsNull = true) : DataType(PhysicalType.List)
{
    /// <inheritdoc/>
    public override string SimpleString => $"array<{ElementType}>";

    /// <inheritdoc/>
    public override string Sql => $"ARRAY<{ElementType.Sql}>";

    internal override Seq<DataType> ChildTypes => [ElementType];
}

/// <summary>Pairs of a key and a value. Keys are distinct and never null.</summary>
/// <param name="KeyType">The type of the keys.</param>
/// <param name="ValueType">The type of the values.</param>
/// <param name="ValueContainsNull">Whether a value may be null.</param>
public sealed record MapType(DataType KeyType, DataType ValueType, bool ValueContainsNull = true)
    : DataType(PhysicalType.List)
{
    /// <inheritdoc/>
    public override string SimpleString => $"map<{KeyType},{ValueType}>";

    /// <inheritdoc/>
    public override string Sql => $"MAP<{KeyType.Sql}, {ValueType.Sql}>";

    internal override Seq<DataType> ChildTypes => [KeyType, ValueType];
}

/// <summary>One field of a struct, or one column of a table.</summary>
/// <param name="Name">Its name.</param>
/// <param name="DataType">Its type.</param>
/// <param name="Nullable">Whether it may be null.</param>
public sealed record StructField(string Name, DataType DataType, bool Nullable = true);

/// <summary>A sequence of named fields. It is also the schema of a table.</summary>
public sealed record StructType : DataType
{
    private readonly Seq<StructField> _fields;

    /// <summary>Creates a struct of the given fields.</summary>
    public StructType(params IEnumerable<StructField> fields)
        : base(PhysicalType.Struct)
    {
        _fields = fields.ToSeq();
        Fields = _fields;
        ChildTypes = _fields.Map(field => field.DataType);
    }

    /// <summary>The fields, in order.</summary>
    public IReadOnlyList<StructField> Fields { get; }

    /// <inheritdoc/>
    public override string SimpleString => $"struct<{string.Join(",", Fields.Select(f => $"{f.Name}:{f.DataType}"))}>";

    /// <inheritdoc/>
    public override string Sql => $"STRUCT<{string.Join(", ", Fields.Select(f => $"{f.Name}: {f.DataType.Sql}"))}>";

    internal override Seq<DataType> ChildTypes { get; }
}
