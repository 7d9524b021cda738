using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Frames.Core.Serialization;

namespace Frames.Core.Closures;

/// <summary>
/// The types of the base library whose fields make no sense in another process: those that can be made again there,
/// such as tables that hold this process's hash codes, and those that cannot travel at all.
/// </summary>
internal static class Recipes
{
    private static readonly Type[] Local =
    [
        typeof(FramesContext), typeof(TaskContext), typeof(SafeHandle), typeof(Stream), typeof(TextWriter),
        typeof(TextReader), typeof(Thread), typeof(Task), typeof(WaitHandle), typeof(CancellationTokenSource),
        typeof(Timer), typeof(SemaphoreSlim), typeof(ManualResetEventSlim), typeof(WeakReference), typeof(Hashtable),
        typeof(WeakReference<>), typeof(ThreadLocal<>), typeof(AsyncLocal<>), typeof(ConditionalWeakTable<,>),
        typeof(Module), typeof(Assembly),
    ];

    private static readonly Type[] Rebuilt =
    [
        typeof(IRebuilt), typeof(Lock), typeof(Regex), typeof(CompareInfo), typeof(CultureInfo), typeof(Encoding),
        typeof(XName), typeof(XNamespace), typeof(JsonSerializerOptions),
    ];

    private static readonly Dictionary<Type, string> Collections = new()
    {
        [typeof(Dictionary<,>)] = nameof(OfDictionary),
        [typeof(HashSet<>)] = nameof(OfHashSet),
        [typeof(ConcurrentDictionary<,>)] = nameof(OfConcurrentDictionary),
        [typeof(OrderedDictionary<,>)] = nameof(OfOrderedDictionary),
        [typeof(ImmutableDictionary<,>)] = nameof(OfImmutableDictionary),
        [typeof(ImmutableHashSet<>)] = nameof(OfImmutableHashSet),
        [typeof(FrozenDictionary<,>)] = nameof(OfFrozenDictionary),
        [typeof(FrozenSet<>)] = nameof(OfFrozenSet),
        [typeof(Lookup<,>)] = nameof(OfLookup),
        [typeof(ConcurrentBag<>)] = nameof(OfBag),
    };

    /// <summary>Why no value of a type can travel, or null.</summary>
    public static string? Refusal(Type type) =>
        Hierarchy(type).Any(known => Local.Contains(Definition(known))) ? "exists only in this process"
        : type.Namespace?.StartsWith("System.", StringComparison.Ordinal) != true && CollectionOf(type) is not null
            ? "derives from a hash table. Hold the table in a field instead"
        : null;

    /// <summary>How to find the recipe of a value of a type, or null if such values are copied.</summary>
    public static Func<object, Func<object>>? For(Type type)
    {
        if (CollectionOf(type) is { } collection)
        {
            var maker = typeof(Recipes).GetMethod(
                Collections[Definition(collection)], BindingFlags.NonPublic | BindingFlags.Static)!
                .MakeGenericMethod(collection.GenericTypeArguments);
            return value => (Func<object>)maker.Invoke(null, [value])!;
        }

        return Rebuilt.Any(type.IsAssignableTo) ? Of : null;
    }

    public static Func<object> OfMulticast(Delegate combined)
    {
        var parts = combined.GetInvocationList();
        return () => Delegate.Combine(parts)!;
    }

    private static IEnumerable<Type> Hierarchy(Type? type) =>
        type is null ? [] : Hierarchy(type.BaseType).Prepend(type);

    private static Type Definition(Type type) => type.IsGenericType ? type.GetGenericTypeDefinition() : type;

    private static Type? CollectionOf(Type type) =>
        Hierarchy(type).FirstOrDefault(known => Collections.ContainsKey(Definition(known)));

    private static Func<object> Of(object value) => value switch
    {
        IRebuilt own => own.Recipe(),
        Regex regex => From((regex.ToString(), regex.Options, regex.MatchTimeout), a =>
            new Regex(a.Item1, a.Options, a.MatchTimeout)),
        CompareInfo order => From(order.Name, CompareInfo.GetCompareInfo),
        CultureInfo culture => CultureRecipe.Of(culture),
        Encoding encoding => From((encoding.CodePage, encoding.EncoderFallback, encoding.DecoderFallback), a =>
            CodePagesEncodingProvider.Instance.GetEncoding(a.CodePage, a.EncoderFallback, a.DecoderFallback)
            ?? Encoding.GetEncoding(a.CodePage, a.EncoderFallback, a.DecoderFallback)),
        XName name => From(name.ToString(), XName.Get),
        XNamespace space => From(space.NamespaceName, XNamespace.Get),
        JsonSerializerOptions options => OfJsonOptions(options),
        _ => From(value.GetType(), type => Activator.CreateInstance(type)!),
    };

    // Options that have been used hold compiled accessors, so only what was set on them travels.
    private static Func<object> OfJsonOptions(JsonSerializerOptions options)
    {
        var defaults = JsonSerializerOptions.Default;
        var changes = typeof(JsonSerializerOptions).GetProperties().Where(property => property.CanWrite)
            .Select(property => (Property: property, Value: property.GetValue(options)))
            .Where(each => !Equals(each.Value, each.Property.GetValue(defaults)))
            .ToArray();
        return From((Changes: changes, Converters: options.Converters.ToList()), a =>
        {
            var copy = new JsonSerializerOptions();
            Array.ForEach(a.Changes, each => each.Property.SetValue(copy, each.Value));
            a.Converters.ForEach(copy.Converters.Add);
            return copy;
        });
    }

    private static Func<object> From<TParts>(TParts parts, Func<TParts, object> make) => () => make(parts);

    private static Func<object> OfDictionary<TKey, TValue>(Dictionary<TKey, TValue> table)
        where TKey : notnull =>
            From((table.ToArray(), table.Comparer), a => new Dictionary<TKey, TValue>(a.Item1, a.Comparer));

    private static Func<object> OfHashSet<T>(HashSet<T> set) =>
        From((set.ToArray(), set.Comparer), a => new HashSet<T>(a.Item1, a.Comparer));

    private static Func<object> OfConcurrentDictionary<TKey, TValue>(ConcurrentDictionary<TKey, TValue> table)
        where TKey : notnull =>
            From((table.ToArray(), table.Comparer), a => new ConcurrentDictionary<TKey, TValue>(a.Item1, a.Comparer));

    private static Func<object> OfOrderedDictionary<TKey, TValue>(OrderedDictionary<TKey, TValue> table)
        where TKey : notnull =>
            From((table.ToArray(), table.Comparer), a => new OrderedDictionary<TKey, TValue>(a.Item1, a.Comparer));

    private static Func<object> OfImmutableDictionary<TKey, TValue>(ImmutableDictionary<TKey, TValue> table)
        where TKey : notnull =>
            From((table.ToArray(), table.KeyComparer), a => a.Item1.ToImmutableDictionary(a.KeyComparer));

    private static Func<object> OfImmutableHashSet<T>(ImmutableHashSet<T> set) =>
        From((set.ToArray(), set.KeyComparer), a => a.Item1.ToImmutableHashSet(a.KeyComparer));

    private static Func<object> OfFrozenDictionary<TKey, TValue>(FrozenDictionary<TKey, TValue> table)
        where TKey : notnull => From((table.ToArray(), table.Comparer), a => a.Item1.ToFrozenDictionary(a.Comparer));

    private static Func<object> OfFrozenSet<T>(FrozenSet<T> set) =>
        From((set.ToArray(), set.Comparer), a => a.Item1.ToFrozenSet(a.Comparer));

    private static Func<object> OfBag<T>(ConcurrentBag<T> bag) =>
        From(bag.ToArray(), items => new ConcurrentBag<T>(items));

    // A lookup does not give out its comparer.
    private static Func<object> OfLookup<TKey, TValue>(Lookup<TKey, TValue> lookup) => From(
        (Pairs: lookup.SelectMany(group => group, (group, value) => (group.Key, value)).ToArray(),
            Comparer: Fields.Of(lookup.GetType())
                .Select(field => field.GetValue(lookup))
                .OfType<IEqualityComparer<TKey>>()
                .First()),
        a => a.Pairs.ToLookup(pair => pair.Key, pair => pair.value, a.Comparer));
}
