using System.Globalization;
using Frames.Columnar.Types;

namespace Frames.Sql;

/// <summary>A boxed value with its type, which compares as the values of a <see cref="Row"/> do.</summary>
internal readonly record struct TypedValue(object? Value, DataType Type)
{
    public bool Equals(TypedValue other) => (Value, other.Value) switch
    {
        (null, _) or (_, null) => Value == other.Value,
        _ when Kind != other.Kind => false,
        (object?[], _) => Parts.SequenceEqual(other.Parts),
        (MapValue, _) => Entries.ToHashSet().SetEquals(other.Entries),
        (byte[] a, byte[] b) => a.AsSpan().SequenceEqual(b),
        _ => Scalar.Equals(other.Scalar),
    };

    public override int GetHashCode() => Value switch
    {
        null => 0,
        object?[] => Parts.Aggregate(0, HashCode.Combine),
        MapValue => Entries.Aggregate(0, (sum, entry) => unchecked(sum + entry.GetHashCode())),
        _ => ValueComparer.Instance.GetHashCode(Scalar),
    };

    private Type Kind => Type switch
    {
        IntegralType => typeof(IntegralType),
        FloatType => typeof(DoubleType),
        StringType => typeof(StringType),
        _ => Type.GetType(),
    };

    private object Scalar => (Value, Type) switch
    {
        (_, IntegralType) => Convert.ToInt64(Value, CultureInfo.InvariantCulture),
        (float number, _) => (double)number,
        (Int128 unscaled, DecimalType number) => Shortest(unscaled, number.Scale),
        _ => Value!,
    };

    private IEnumerable<TypedValue> Parts
    {
        get
        {
            var (types, isArray) = (Type.ChildTypes, Type is ArrayType);
            return ((object?[])Value!).Select((part, i) => new TypedValue(part, types[isArray ? 0 : i]));
        }
    }

    private IEnumerable<(TypedValue, TypedValue)> Entries
    {
        get
        {
            var (map, types) = ((MapValue)Value!, Type.ChildTypes);
            return map.Keys.Select(key => new TypedValue(key, types[0]))
                .Zip(map.Values.Select(value => new TypedValue(value, types[1])));
        }
    }

    private static (Int128, int) Shortest(Int128 unscaled, int scale)
    {
        while (scale > 0 && unscaled % 10 == 0)
        {
            (unscaled, scale) = (unscaled / 10, scale - 1);
        }

        return (unscaled, scale);
    }
}
