using System.Collections;
using System.Runtime.CompilerServices;

namespace Frames.Columnar;

/// <summary>An immutable list that compares by its items, so that a record holding one compares by value.</summary>
[CollectionBuilder(typeof(Seq), nameof(Seq.Create))]
internal readonly struct Seq<T> : IReadOnlyList<T>, IEquatable<Seq<T>>
{
    private readonly T[]? _items;

    /// <summary>Takes over the array, which nobody may change afterwards.</summary>
    internal Seq(T[] items) => _items = items;

    public int Count => Items.Length;

    public bool IsEmpty => Count == 0;

    public ReadOnlySpan<T> Span => Items;

    private T[] Items => _items ?? [];

    public T this[int index] => Items[index];

    public Seq<T> Slice(int start, int length) => new(Span.Slice(start, length).ToArray());

    public int IndexOf(T item) => Array.IndexOf(Items, item);

    public bool Contains(T item) => IndexOf(item) >= 0;

    public Seq<TResult> Map<TResult>(Func<T, TResult> map)
    {
        var results = new TResult[Count];
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = map(Items[i]);
        }

        return new(results);
    }

    public ReadOnlySpan<T>.Enumerator GetEnumerator() => Span.GetEnumerator();

    IEnumerator<T> IEnumerable<T>.GetEnumerator() => ((IEnumerable<T>)Items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => Items.GetEnumerator();

    public bool Equals(Seq<T> other) => Span.SequenceEqual(other.Span, EqualityComparer<T>.Default);

    public override bool Equals(object? obj) => obj is Seq<T> other && Equals(other);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (var item in Items)
        {
            hash.Add(item);
        }

        return hash.ToHashCode();
    }

    public override string ToString() => string.Join(", ", Items);

    public static bool operator ==(Seq<T> left, Seq<T> right) => left.Equals(right);

    public static bool operator !=(Seq<T> left, Seq<T> right) => !left.Equals(right);
}

internal static class Seq
{
    public static Seq<T> Create<T>(ReadOnlySpan<T> items) => new(items.ToArray());

    public static Seq<T> ToSeq<T>(this IEnumerable<T> items) => new(items.ToArray());
}
