using Frames.Catalyst.Functions;

namespace Frames.Catalyst.Coercion;

/// <summary>The types that a parameter takes, and the implicit casts that lead into them.</summary>
/// <param name="Name">Its name in function headers.</param>
/// <param name="Default">The type that a NULL becomes.</param>
/// <param name="Accepts">Whether a type belongs.</param>
internal sealed record TypeClass(string Name, DataType Default, Func<DataType, bool> Accepts)
{
    public static TypeClass Named(string name) => name switch
    {
        "any" or "lambda" => new(name, DataTypes.Null, _ => true),
        "orderable" => new(name, DataTypes.Null, TypeCoercion.IsOrderable),
        "numeric" => new(name, DataTypes.Double, type => type is NumericType),
        "integral" => new(name, DataTypes.Integer, type => type is IntegralType),
        "decimal" => new(name, new DecimalType(38, 18), type => type is DecimalType),
        "string" => new(name, DataTypes.String, type => type is StringType),
        "time" => new(name, DataTypes.Time, type => type is TimeType),
        "year_month" => new(name, DataTypes.YearMonthInterval, type => type is YearMonthIntervalType),
        "day_time" => new(name, DataTypes.DayTimeInterval, type => type is DayTimeIntervalType),
        "array" => new(name, new ArrayType(DataTypes.Null), type => type is ArrayType),
        "map" => new(name, new MapType(DataTypes.Null, DataTypes.Null), type => type is MapType),
        "struct" => new(name, new StructType(), type => type is StructType),
        ['a', 'r', 'r', 'a', 'y', '<', .. var element, '>'] => ArrayOf(name, Named(element)),
        _ => Only(name, name switch
        {
            "void" => DataTypes.Null,
            "boolean" => DataTypes.Boolean,
            "tinyint" => DataTypes.Byte,
            "smallint" => DataTypes.Short,
            "int" => DataTypes.Integer,
            "bigint" => DataTypes.Long,
            "float" => DataTypes.Float,
            "double" => DataTypes.Double,
            "seconds" => new DecimalType(18, 6),
            "binary" => DataTypes.Binary,
            "variant" => DataTypes.Variant,
            "date" => DataTypes.Date,
            "timestamp" => DataTypes.Timestamp,
            "timestamp_ntz" => DataTypes.TimestampNtz,
            "interval" => DataTypes.CalendarInterval,
            _ => throw new ArgumentException($"'{name}' names no class of types.", nameof(name)),
        }),
    };

    /// <summary>
    /// The type that a value from outside the class is cast to, or null if it is not cast implicitly.
    /// </summary>
    public DataType? ImplicitTarget(DataType type, BindingContext context) => (type, Name) switch
    {
        (NullType, _) => Default,
        (_, "integral" or "year_month" or "day_time" or "array" or "map" or "struct" or "orderable") => null,
        (NumericType numeric, "decimal") => DecimalRules.Holding(numeric),
        (_, "numeric") => type is StringType ? Default : null,
        _ => Converts(type, Default, context.Ansi) ? Default : null,
    };

    private static bool Converts(DataType from, DataType to, bool ansi) => (from, to) switch
    {
        (NullType, _) or (NumericType, NumericType) => true,
        (ArrayType { ElementType: StringType }, ArrayType { ElementType: not StringType }) when ansi => false,
        (ArrayType source, ArrayType target) => Converts(source.ElementType, target.ElementType, ansi),
        (StringType, BooleanType or VariantType) => ansi,
        (StringType, _) => TypeCoercion.IsAtomic(to),
        (_, StringType) => TypeCoercion.IsAtomic(from) || (ansi && from is CalendarIntervalType),
        _ => TypeCoercion.HasDate(from) && TypeCoercion.HasDate(to),
    };

    private static TypeClass Only(string name, DataType only) => new(name, only, type => type == only);

    private static TypeClass ArrayOf(string name, TypeClass element) =>
        new(name, new ArrayType(element.Default), type =>
            type is ArrayType array && element.Accepts(array.ElementType));
}
