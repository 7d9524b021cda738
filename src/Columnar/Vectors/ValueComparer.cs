using Frames.Columnar.Types;

namespace Frames.Columnar.Vectors;

/// <summary>
/// SQL's order and equality for <see cref="BoxedValues"/> of one type: null first, NaN last and equal to itself,
/// -0.0 equal to 0.0, text by its UTF-8 bytes, nested values item by item.
/// </summary>
internal sealed class ValueComparer : IComparer<object?>, IEqualityComparer<object?>
{
    public static ValueComparer Instance { get; } = new();

    public int Compare(object? x, object? y) => (x, y) switch
    {
        (null, _) or (_, null) => (x is null ? 0 : 1) - (y is null ? 0 : 1),
        (double a, double b) => Kernels.Ordering.Compare(a, b),
        (float a, float b) => Kernels.Ordering.Compare(a, b),
        (string a, string b) => CompareText(a, b),
        (byte[] a, byte[] b) => a.AsSpan().SequenceCompareTo(b),
        (object?[] a, object?[] b) => a.AsSpan().SequenceCompareTo(b, this),
        (MapValue a, MapValue b) => Compare(new object[] { a.Keys, a.Values }, new object[] { b.Keys, b.Values }),
        (CalendarInterval a, CalendarInterval b) => Kernels.Ordering.Compare(a, b),
        _ => ((IComparable)x).CompareTo(y),
    };

    public new bool Equals(object? x, object? y) => Compare(x, y) == 0;

    public int GetHashCode(object? obj) => obj switch
    {
        byte[] bytes => (int)Kernels.Hashing.Of(bytes),
        object?[] items => items.Aggregate(0, (hash, item) => HashCode.Combine(hash, GetHashCode(item))),
        MapValue map => GetHashCode(map.Keys),
        _ => obj?.GetHashCode() ?? 0,
    };

    private static int CompareText(string left, string right)
    {
        var common = left.AsSpan().CommonPrefixLength(right);
        if (common == left.Length || common == right.Length)
        {
            return left.Length - right.Length;
        }

        // UTF-16 and UTF-8 order alike below the surrogates.
        return Math.Max(left[common], right[common]) < 0xD800
            ? left[common] - right[common]
            : Utf8Text.Encode(left).AsSpan().SequenceCompareTo(Utf8Text.Encode(right));
    }
}
