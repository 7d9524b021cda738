using Frames.Catalyst.Casts;
using Frames.Catalyst.Functions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Coercion;

/// <summary>Converts a value for a column of a table, or for a variable.</summary>
internal static class StoreAssignment
{
    public static readonly Setting<StorePolicy> Policy = Setting.Choice<StorePolicy>(
        "spark.sql.storeAssignmentPolicy", "ANSI",
        "The casts that INSERT makes: reasonable ones (ANSI), any (LEGACY), or only those that lose nothing (STRICT).");

    public enum StorePolicy
    {
        Ansi,
        Legacy,
        Strict,
    }

    /// <summary>
    /// The value in a column's type, with CHAR padded and lengths checked. Structs match by position.
    /// </summary>
    public static Expression Store(this BindingContext context, Expression value, DataType type, string column)
    {
        var policy = context.Conf.Get(Policy);
        var allowed = policy switch
        {
            StorePolicy.Ansi => CastRules.CanStore(value.Type, type),
            StorePolicy.Strict => CastRules.CanUpCast(value.Type, type),
            _ => CastRules.CanCast(value.Type, type, CastMode.Legacy),
        };
        if (!allowed)
        {
            throw new FramesException(
                "INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST",
                $"A value of the type {value.Type.Sql} cannot be stored in {column}, which is {type.Sql}. "
                + "Cast it first.");
        }

        var cast = context.ImplicitCast(value, type, policy == StorePolicy.Legacy ? CastMode.Legacy : CastMode.Store);
        return !type.Contains(inner => inner is CharType or VarcharType) ? cast : new Call(
            new("fit_length", cast.Type, () => call => call.MapBoxed(row => Fit(row[0], type, column)))
            {
                Nulls = NullRule.Propagates,
                Variant = type,
            },
            [cast]);
    }

    private static object? Fit(object? value, DataType type, string column) => (value, type) switch
    {
        (string text, CharType fixedWidth) => Fit(text, fixedWidth.Length, pad: true, column),
        (string text, VarcharType varying) => Fit(text, varying.Length, pad: false, column),
        (object?[] items, _) =>
            items.Select((item, i) => Fit(item, type.ChildTypes[type is ArrayType ? 0 : i], column)).ToArray(),
        (MapValue map, MapType entries) => new MapValue(
            [.. map.Keys.Select(key => Fit(key, entries.KeyType, column))],
            [.. map.Values.Select(item => Fit(item, entries.ValueType, column))]),
        _ => value,
    };

    private static string Fit(string text, int limit, bool pad, string column)
    {
        var excess = text.EnumerateRunes().Count() - limit;
        if (excess <= 0)
        {
            Utf8Builder.CheckLength(pad ? limit : 0);
            return pad ? text + new string(' ', -excess) : text;
        }

        return text.AsSpan(text.Length - excess).ContainsAnyExcept(' ')
            ? throw new FramesException(
                "EXCEED_LIMIT_LENGTH", $"'{text}' is too long for {column}, which holds {limit} characters.")
            : text[..^excess];
    }
}
