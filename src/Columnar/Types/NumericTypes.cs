using Frames.Core;

namespace Frames.Columnar.Types;

/// <summary>An integer, floating-point or decimal type.</summary>
public abstract record NumericType : DataType
{
    private protected NumericType(PhysicalType physical)
        : base(physical)
    {
    }
}

/// <summary>A signed integer type.</summary>
public abstract record IntegralType : NumericType
{
    private protected IntegralType(PhysicalType physical)
        : base(physical)
    {
    }
}

/// <summary>An 8-bit signed integer.</summary>
public sealed record ByteType() : IntegralType(PhysicalType.Int8)
{
    /// <inheritdoc/>
    public override string SimpleString => "tinyint";
}

/// <summary>A 16-bit signed integer.</summary>
public sealed record ShortType() : IntegralType(PhysicalType.Int16)
{
    /// <inheritdoc/>
    public override string SimpleString => "smallint";
}

/// <summary>A 32-bit signed integer.</summary>
public sealed record IntegerType() : IntegralType(PhysicalType.Int32)
{
    /// <inheritdoc/>
    public override string SimpleString => "int";
}

/// <summary>A 64-bit signed integer.</summary>
public sealed record LongType() : IntegralType(PhysicalType.Int64)
{
    /// <inheritdoc/>
    public override string SimpleString => "bigint";
}

/// <summary>A 32-bit floating-point number. NaN equals itself and is above every other value.</summary>
public sealed record FloatType() : NumericType(PhysicalType.Float)
{
    /// <inheritdoc/>
    public override string SimpleString => "float";
}

/// <summary>A 64-bit floating-point number. NaN equals itself and is above every other value.</summary>
public sealed record DoubleType() : NumericType(PhysicalType.Double)
{
    /// <inheritdoc/>
    public override string SimpleString => "double";
}

/// <summary>An exact number of up to 38 digits.</summary>
/// <param name="Precision">The number of digits.</param>
/// <param name="Scale">How many of them follow the decimal point.</param>
public sealed record DecimalType(int Precision, int Scale)
    : NumericType(Precision <= MaxLongPrecision ? PhysicalType.Int64 : PhysicalType.Int128)
{
    /// <summary>The most digits that a decimal can have.</summary>
    public const int MaxPrecision = 38;

    internal const int MaxLongPrecision = 18;

    /// <summary>The number of digits.</summary>
    public int Precision { get; } = Precision <= MaxPrecision
        ? Precision
        : throw new FramesException(
            "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", $"A decimal has at most 38 digits, not {Precision}.");

    /// <summary>How many of the digits follow the decimal point.</summary>
    public int Scale { get; } = Scale >= 0 && Scale <= Precision
        ? Scale
        : throw new FramesException(
            "INVALID_DECIMAL_SCALE", $"A decimal of {Precision} digits cannot have {Scale} after its point.");

    /// <inheritdoc/>
    public override string SimpleString => FormattableString.Invariant($"decimal({Precision},{Scale})");
}
