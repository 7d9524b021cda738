namespace Frames.Columnar.Types;

/// <summary>
/// The type of a column. Types compare by value; <see cref="DataTypes"/> has those with no parameters.
/// </summary>
public abstract record DataType
{
    private protected DataType(PhysicalType physical) => Physical = physical;

    /// <summary>The type as Spark spells it in a schema: <c>bigint</c>, <c>struct&lt;a:int&gt;</c>.</summary>
    public abstract string SimpleString { get; }

    /// <summary>The type as SQL text: <c>BIGINT</c>, <c>STRUCT&lt;a: INT&gt;</c>.</summary>
    public virtual string Sql => SimpleString.ToUpperInvariant();

    /// <summary>How values are stored. A vector of wide decimals may use a narrower form than this.</summary>
    internal PhysicalType Physical { get; }

    /// <summary>
    /// The types of a vector's children: an array's element, a map's key and value, a struct's fields.
    /// </summary>
    internal virtual Seq<DataType> ChildTypes => [];

    /// <summary>Whether this type, or one nested in it, passes the test.</summary>
    internal bool Contains(Func<DataType, bool> test) => test(this) || ChildTypes.Any(child => child.Contains(test));

    /// <summary>The same as <see cref="SimpleString"/>.</summary>
    public sealed override string ToString() => SimpleString;
}
