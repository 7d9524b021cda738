using Frames.Catalyst.Coercion;

namespace Frames.Catalyst.Casts;

/// <summary>What a cast does with a value that the target type cannot hold.</summary>
internal enum CastMode
{
    /// <summary>It is an error.</summary>
    Ansi,

    /// <summary>Integers wrap around, and the rest give null.</summary>
    Legacy,

    /// <summary>It gives null.</summary>
    Try,

    /// <summary>It is an error, which says that the value was on its way into a table.</summary>
    Store,
}

/// <summary>Which types can be cast to which.</summary>
internal static class CastRules
{
    public static bool CanCast(DataType from, DataType to, CastMode mode) => (from, to) switch
    {
        (NullType, _) or (_, StringType) => true,
        (VariantType, _) =>
            !to.Contains(type => type is NullType or AnsiIntervalType or CalendarIntervalType or TimeType
                or MapType { KeyType: not StringType }),
        (_, VariantType) => !from.Contains(type => type is AnsiIntervalType or CalendarIntervalType or TimeType
            or MapType or StructType),
        (StringType, _) => !to.Physical.IsNested() && to is not NullType,
        (NumericType or BooleanType, NumericType or BooleanType) => true,
        (NumericType, TimestampType) or (TimestampType, NumericType) => true,
        (IntegralType or DecimalType, AnsiIntervalType)
            or (AnsiIntervalType or TimeType, IntegralType or DecimalType) => true,
        (IntegralType, BinaryType) or (BooleanType, TimestampType) or (DateType, NumericType)
            or (DateType or TimestampType, BooleanType) => mode == CastMode.Legacy,
        (MapType a, MapType b)
            when mode is CastMode.Legacy or CastMode.Try && MayGiveNull(a.KeyType, b.KeyType, mode) => false,
        _ => SameKind(from, to, (a, b) => CanCast(a, b, mode)),
    };

    /// <summary>Whether the SQL standard lets a value be stored in a column without an explicit cast.</summary>
    public static bool CanStore(DataType from, DataType to) => (from, to) switch
    {
        (NullType, _) or (NumericType, NumericType) => true,
        (_, StringType) => !from.Physical.IsNested(),
        _ => SameKind(from, to, CanStore),
    };

    /// <summary>Whether a cast loses nothing.</summary>
    public static bool CanUpCast(DataType from, DataType to) => (from, to) switch
    {
        (NullType, _) or (TimestampType, LongType) or (LongType, TimestampType) => true,
        (_, StringType) => !from.Physical.IsNested(),
        (IntegralType or DecimalType, DecimalType b) => DecimalRules.Holding((NumericType)from) is var a
            && a.Scale <= b.Scale && a.Precision - a.Scale <= b.Precision - b.Scale,
        (DecimalType a, IntegralType b) =>
            a.Scale == 0 && a.Precision < Math.Min(DecimalRules.Holding(b).Precision, 19),
        (DecimalType, _) or (_, DecimalType) => false,
        (NumericType, NumericType) => from.Physical <= to.Physical,
        (_, DateType) => from is DateType,
        _ => SameKind(from, to, CanUpCast),
    };

    /// <summary>Whether a cast can turn a value into null.</summary>
    public static bool MayGiveNull(DataType from, DataType to, CastMode mode) => (from, to) switch
    {
        (VariantType, _) or (FloatType or DoubleType, DecimalType) or (StringType, CalendarIntervalType) => true,
        (DateType or TimestampNtzType, TimestampType or TimestampNtzType) => mode is CastMode.Legacy or CastMode.Try,
        _ when mode is CastMode.Ansi or CastMode.Store || CanUpCast(from, to) || to.Physical.IsNested() => false,
        (StringType, BinaryType) => false,
        (NumericType or BooleanType, IntegralType or FloatType or DoubleType or BooleanType) => mode == CastMode.Try,
        _ => true,
    };

    private static bool SameKind(DataType from, DataType to, Func<DataType, DataType, bool> child) =>
        (TypeCoercion.HasDate(from) && TypeCoercion.HasDate(to))
        || (from.GetType() == to.GetType() && from.ChildTypes.Count == to.ChildTypes.Count
            && from.ChildTypes.Zip(to.ChildTypes).All(pair => child(pair.First, pair.Second)));
}
