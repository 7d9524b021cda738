namespace Frames.Sql;

/// <summary>
/// A <see cref="Sql.Column"/> or a constant. Here a string is text, where a parameter of the type
/// <see cref="Sql.Column"/> takes it as a column's name. The default value is SQL's NULL.
/// </summary>
public readonly struct Operand
{
    private readonly Column? _column;

    private Operand(object? value) => _column = Functions.Lit(value);

    internal Column Column => _column ?? Functions.Lit(null);

    /// <summary>A column.</summary>
    public static implicit operator Operand(Column? column) => new(column);

    /// <summary>Text.</summary>
    public static implicit operator Operand(string? value) => new(value);

    /// <summary>A constant.</summary>
    public static implicit operator Operand(bool value) => new(value);

    /// <summary>A constant.</summary>
    public static implicit operator Operand(int value) => new(value);

    /// <summary>A constant.</summary>
    public static implicit operator Operand(long value) => new(value);

    /// <summary>A constant.</summary>
    public static implicit operator Operand(double value) => new(value);

    /// <summary>A constant.</summary>
    public static implicit operator Operand(decimal value) => new(value);

    /// <summary>A date.</summary>
    public static implicit operator Operand(DateOnly value) => new(value);

    /// <summary>A timestamp, with no zone if its kind is not stated.</summary>
    public static implicit operator Operand(DateTime value) => new(value);

    /// <summary>A timestamp.</summary>
    public static implicit operator Operand(DateTimeOffset value) => new(value);

    /// <summary>An interval.</summary>
    public static implicit operator Operand(TimeSpan value) => new(value);
}
