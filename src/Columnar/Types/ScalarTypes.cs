namespace Frames.Columnar.Types;

/// <summary>The type of a bare <c>NULL</c>.</summary>
public sealed record NullType() : DataType(PhysicalType.Int8)
{
    /// <inheritdoc/>
    public override string SimpleString => "void";
}

/// <summary>True or false.</summary>
public sealed record BooleanType() : DataType(PhysicalType.Boolean)
{
    /// <inheritdoc/>
    public override string SimpleString => "boolean";
}

/// <summary>A sequence of bytes.</summary>
public sealed record BinaryType() : DataType(PhysicalType.Bytes)
{
    /// <inheritdoc/>
    public override string SimpleString => "binary";
}

/// <summary>A semi-structured value that carries its own type.</summary>
public sealed record VariantType() : DataType(PhysicalType.Bytes)
{
    /// <inheritdoc/>
    public override string SimpleString => "variant";
}

/// <summary>Text, stored as UTF-8.</summary>
/// <param name="Collation">The name of the rules by which it compares.</param>
public record StringType(string Collation = StringType.BinaryCollation) : DataType(PhysicalType.Bytes)
{
    /// <summary>The default collation, which compares UTF-8 bytes.</summary>
    public const string BinaryCollation = "UTF8_BINARY";

    /// <inheritdoc/>
    public override string SimpleString => Collation == BinaryCollation ? "string" : $"string collate {Collation}";
}

/// <summary>Text that is padded with spaces to a fixed number of characters when it is stored.</summary>
/// <param name="Length">The number of characters.</param>
public sealed record CharType(int Length) : StringType
{
    /// <inheritdoc/>
    public override string SimpleString => FormattableString.Invariant($"char({Length})");
}

/// <summary>Text whose length is checked when it is stored.</summary>
/// <param name="Length">The most characters that it may have.</param>
public sealed record VarcharType(int Length) : StringType
{
    /// <inheritdoc/>
    public override string SimpleString => FormattableString.Invariant($"varchar({Length})");
}
