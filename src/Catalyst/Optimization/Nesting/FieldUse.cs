namespace Frames.Catalyst.Optimization.Nesting;

/// <summary>
/// What a query reads of a nested column, or of a part of one. An array and its elements count as one, so the fields of
/// an array of structs are the array's own.
/// </summary>
internal sealed class FieldUse(DataType type, Seq<string> path, FieldUse? parent = null)
{
    private readonly SortedDictionary<int, FieldUse> _fields = [];

    public DataType Type => type;

    public Seq<string> Path => path;

    /// <summary>Whether all of it is needed.</summary>
    public bool IsWhole
    {
        get => field || parent?.IsWhole == true;
        set;
    }

    /// <summary>Whether it is asked if it is null, or how long it is.</summary>
    public bool IsTested { get; set; }

    /// <summary>The column that a scan gives for it, if it is read by itself.</summary>
    public ColumnRef? Column { get; set; }

    /// <summary>Whether it is a struct that need not exist at all, since only its fields are read.</summary>
    public bool IsSplit => type is StructType && !IsWhole && !IsTested && _fields.Count > 0 && parent?.IsSplit != false;

    /// <summary>The largest parts that are not split.</summary>
    public IEnumerable<FieldUse> Parts => IsSplit ? _fields.Values.SelectMany(use => use.Parts) : [this];

    public FieldUse Field(int ordinal, StructType row) => _fields.GetValueOrDefault(ordinal)
        ?? (_fields[ordinal] = new(row.ChildTypes[ordinal], [.. path, row.Fields[ordinal].Name], this));

    /// <summary>A field's ordinal among those that are kept.</summary>
    public int KeptOrdinal(int ordinal) => IsWhole ? ordinal : _fields.Keys.Count(kept => kept < ordinal);

    /// <summary>
    /// The type of one of its values without the fields that are not read. A struct keeps at least one.
    /// </summary>
    public DataType Narrow(DataType value) => value switch
    {
        _ when IsWhole => value,
        ArrayType array => array with { ElementType = Narrow(array.ElementType) },
        StructType { Fields: [var first, ..] } when _fields.Count == 0 =>
            new StructType(first with { DataType = new FieldUse(first.DataType, []).Narrow(first.DataType) }),
        StructType row => new StructType(_fields.Select(each =>
            row.Fields[each.Key] with { DataType = each.Value.Narrow(row.ChildTypes[each.Key]) })),
        _ => value,
    };
}
