using System.Reflection;
using System.Runtime.CompilerServices;
using Frames.Core.Closures;
using Frames.Core.Serialization;

namespace Frames.Core.Keys;

/// <summary>
/// The default order of keys. It is .NET's, except that strings, also inside tuples, go by their UTF-8 bytes and not by
/// the machine's culture.
/// </summary>
internal static class KeyOrder<T>
{
    /// <summary>Throws <c>INVALID_KEY_TYPE</c> if the type has no order.</summary>
    public static IComparer<T> Default => field ??= Create();

    private static IComparer<T> Create()
    {
        var type = Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);
        if (type == typeof(string))
        {
            return (IComparer<T>)(object)new Utf8Order();
        }

        if (type.IsAssignableTo(typeof(ITuple)))
        {
            return new TupleOrder();
        }

        return type.IsAssignableTo(typeof(IComparable))
            || type.IsAssignableTo(typeof(IComparable<>).MakeGenericType(type))
            ? Comparer<T>.Default
            : throw new FramesException(
                "INVALID_KEY_TYPE", $"A {type.Name} has no order. Pass a comparer, or implement IComparable<T>.");
    }

    // The names Item1 to Item7 and Rest sort as the items do, and a Nullable's hasValue sorts before its value.
    private sealed class TupleOrder : IComparer<T>, IRebuilt
    {
        private readonly IComparer<T>[] _items =
        [
            .. Fields.Of(typeof(T)).Select(field =>
                Fields.Instantiate<IComparer<T>>(typeof(FieldOrder<,>), [typeof(T), field.FieldType], field)),
        ];

        public Func<object> Recipe() => () => Default;

        public int Compare(T? x, T? y)
        {
            if (x is null || y is null)
            {
                return (x is null ? 0 : 1) - (y is null ? 0 : 1);
            }

            foreach (var item in _items)
            {
                if (item.Compare(x, y) is not 0 and var order)
                {
                    return order;
                }
            }

            return 0;
        }
    }
}

internal sealed class FieldOrder<TOwner, TField>(FieldInfo info) : IComparer<TOwner>
{
    private readonly FieldAccessor<TOwner, TField> _access = Fields.Accessor<TOwner, TField>(info);
    private readonly IComparer<TField> _order = KeyOrder<TField>.Default;

    public int Compare(TOwner? x, TOwner? y) => _order.Compare(_access(ref x!), _access(ref y!));
}

internal sealed class Utf8Order : IComparer<string>
{
    public int Compare(string? x, string? y)
    {
        if (x is null || y is null)
        {
            return (x is null ? 0 : 1) - (y is null ? 0 : 1);
        }

        var common = x.AsSpan().CommonPrefixLength(y);
        return common == x.Length || common == y.Length ? x.Length - y.Length : Rank(x[common]) - Rank(y[common]);
    }

    // Surrogates stand for the highest code points, though UTF-16 puts them below U+E000.
    private static int Rank(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
}
