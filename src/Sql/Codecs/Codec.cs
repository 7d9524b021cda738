using Frames.Catalyst.Expressions;
using Frames.Catalyst.Parsing;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;

namespace Frames.Sql.Codecs;

/// <summary>Moves the values of one .NET type into and out of vectors. <see cref="CodecFactory"/> makes them.</summary>
internal abstract class Codec(Type clrType, DataType type)
{
    public Type ClrType { get; } = clrType;

    /// <summary>The type that it writes. It also reads any precision of a decimal, and any collation.</summary>
    public DataType Type { get; } = type;

    public bool CanBeNull => !ClrType.IsValueType || Nullable.GetUnderlyingType(ClrType) is not null;

    /// <summary>The values of a vector, as an array of the .NET type. An error names the column.</summary>
    public abstract Array ReadColumn(ColumnVector vector, string column, bool allowsNull, Arena arena);

    /// <summary>A vector of the values in an array of the .NET type.</summary>
    public abstract ColumnVector WriteColumn(Array values, string column, Arena arena);

    public Literal ToLiteral(object? value)
    {
        using var arena = new Arena();
        var one = Array.CreateInstance(ClrType, 1);
        one.SetValue(value, 0);
        return new Literal(WriteColumn(one, "constant", arena).GetValue(0), Type);
    }
}

internal abstract class Codec<T>(DataType type) : Codec(typeof(T), type)
{
    public sealed override Array ReadColumn(ColumnVector vector, string column, bool allowsNull, Arena arena)
    {
        if (vector.MayHaveNulls && !(allowsNull && CanBeNull) && HasNull(vector))
        {
            throw new FramesException(
                "NOT_NULL_ASSERT_VIOLATION",
                $"{Names.Quote(column)} has a null, which {typeof(T).Name} cannot hold. Declare it nullable, "
                + "or fill it.");
        }

        try
        {
            var values = new T[vector.Length];
            Read(vector, values, column, arena);
            return values;
        }
        catch (Exception cause) when (IsMisfit(cause))
        {
            throw new FramesException(
                "VALUE_OUT_OF_RANGE", $"A value of {Names.Quote(column)} does not fit {typeof(T).Name}.", cause);
        }
    }

    public sealed override ColumnVector WriteColumn(Array values, string column, Arena arena)
    {
        var builder = new VectorBuilder(Type, arena, values.Length);
        foreach (var value in (T[])values)
        {
            Append(builder, value, column);
        }

        return builder.Build();
    }

    /// <summary>Appends a value, which may be null. An error names the column.</summary>
    public void Append(VectorBuilder builder, T value, string column)
    {
        if (value is null)
        {
            builder.AppendNull();
            return;
        }

        try
        {
            Write(builder, value, column);
        }
        catch (Exception cause) when (IsMisfit(cause))
        {
            throw new FramesException(
                "VALUE_OUT_OF_RANGE", $"A value for {Names.Quote(column)} does not fit {Type.Sql}.", cause);
        }
    }

    /// <summary>Reads each row that is not null, and leaves the default for the others.</summary>
    public abstract void Read(ColumnVector vector, Span<T> values, string column, Arena arena);

    /// <summary>Appends a value that is not null.</summary>
    public abstract void Write(VectorBuilder builder, T value, string column);

    private static bool IsMisfit(Exception cause) =>
        cause is OverflowException or ArgumentOutOfRangeException or FormatException;

    private static bool HasNull(ColumnVector vector)
    {
        for (var row = 0; row < vector.Length; row++)
        {
            if (vector.IsNull(row))
            {
                return true;
            }
        }

        return false;
    }
}
