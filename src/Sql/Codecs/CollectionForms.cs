using System.Collections.Immutable;
using System.Collections.ObjectModel;

namespace Frames.Sql.Codecs;

/// <summary>The .NET collections that are stored as arrays and maps, and how each is made again.</summary>
internal static class CollectionForms
{
    /// <summary>
    /// How to make a collection of a type from its items, or null. An interface gets the first that fits.
    /// </summary>
    public static Func<T[], object>? OfList<T>(Type type) =>
        type.IsArray ? items => items
        : Takes<List<T>>(type) ? items => new List<T>(items)
        : Takes<HashSet<T>>(type) ? items => new HashSet<T>(items)
        : Takes<ImmutableArray<T>>(type) ? items => items.ToImmutableArray()
        : Takes<ImmutableList<T>>(type) ? items => items.ToImmutableList()
        : Takes<ImmutableHashSet<T>>(type) ? items => items.ToImmutableHashSet()
        : Takes<ReadOnlyCollection<T>>(type) ? items => items.AsReadOnly()
        : Takes<Collection<T>>(type) ? items => new Collection<T>([.. items])
        : null;

    /// <inheritdoc cref="OfList"/>
    public static Func<Dictionary<TKey, TValue>, object>? OfMap<TKey, TValue>(Type type)
        where TKey : notnull =>
        Takes<Dictionary<TKey, TValue>>(type) ? map => map
        : Takes<ImmutableDictionary<TKey, TValue>>(type) ? map => map.ToImmutableDictionary()
        : Takes<ReadOnlyDictionary<TKey, TValue>>(type) ? map => map.AsReadOnly()
        : Takes<SortedDictionary<TKey, TValue>>(type) ? map => new SortedDictionary<TKey, TValue>(map)
        : null;

    /// <summary>Whether a type is one of these, with one type argument for a list or two for a map.</summary>
    public static bool Has(Type type) =>
        type.GenericTypeArguments is { Length: 1 or 2 } arguments && !arguments.Any(argument => argument.IsByRefLike)
        && typeof(CollectionForms).GetMethod(arguments.Length == 1 ? nameof(OfList) : nameof(OfMap))!
            .MakeGenericMethod(arguments).Invoke(null, [type]) is not null;

    private static bool Takes<TCollection>(Type type) =>
        type.IsAssignableFrom(typeof(TCollection)) && type.IsAssignableTo(typeof(System.Collections.IEnumerable));
}
