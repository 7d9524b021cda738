using System.Runtime.CompilerServices;
using Frames.Core.Keys;
using Frames.Core.Memory;

namespace Frames.Core.Spilling;

/// <summary>
/// A hash table that only grows. Unlike a Dictionary it takes null keys, and keeps each key's stable hash.
/// </summary>
internal sealed class CombinerTable<TKey, TCombiner>
{
    // The most frequent keys, whose combiners may dwarf the rest, tend to come first. They are measured one by one.
    private const int Head = 128;

    private readonly KeyHasher<TKey> _hasher = KeyHasher<TKey>.Default;
    private readonly EqualityComparer<TKey> _equality = EqualityComparer<TKey>.Default;
    private Entry[] _entries = new Entry[16];
    private int[] _slots = new int[32];
    private int _count;

    /// <summary>What <see cref="Warm"/> has loaded. It is kept only so that the loads are not optimized away.</summary>
    public int Warmed { get; private set; }

    public uint HashOf(TKey key) => _hasher.Of(key);

    /// <summary>
    /// Loads the slots, entries and keys that some lookups will need. One lookup waits for these three in turn, but
    /// here the cache misses of all of them overlap.
    /// </summary>
    public void Warm(ReadOnlySpan<uint> hashes)
    {
        Span<int> found = stackalloc int[hashes.Length];
        for (var i = 0; i < hashes.Length; i++)
        {
            found[i] = _slots[(int)hashes[i] & (_slots.Length - 1)];
        }

        var loaded = 0;
        foreach (var number in found)
        {
            ref var entry = ref _entries[Math.Max(0, number - 1)];
            loaded += entry.Key is string text ? text.Length : (int)entry.Hash;
        }

        Warmed = loaded;
    }

    /// <summary>
    /// The place of a key's combiner, valid until the next call. It holds the default if the key is new.
    /// </summary>
    public ref TCombiner Find(TKey key, uint hash, out bool isNew)
    {
        if (_count == _entries.Length)
        {
            Grow();
        }

        var mask = _slots.Length - 1;
        for (var slot = (int)hash & mask; ; slot = (slot + 1) & mask)
        {
            if (isNew = _slots[slot] == 0)
            {
                _slots[slot] = ++_count;
                _entries[_count - 1] = new Entry(hash, key, default!);
                return ref _entries[_count - 1].Combiner;
            }

            ref var entry = ref _entries[_slots[slot] - 1];
            if (entry.Hash == hash && _equality.Equals(entry.Key, key))
            {
                return ref entry.Combiner;
            }
        }
    }

    /// <summary>The bytes held. The arrays count at the size that they would have after doubling.</summary>
    public long Measure()
    {
        var head = Math.Min(Head, _count);
        return SizeEstimator.OfAll<Entry>(_entries.AsSpan(0, head), Head)
            + SizeEstimator.OfAll<Entry>(_entries.AsSpan(head.._count))
            + (long)_count * (Unsafe.SizeOf<Entry>() + 4 * sizeof(int));
    }

    /// <summary>
    /// Hands over the entries, in the order of their first use or of their hashes, and starts afresh.
    /// </summary>
    public IEnumerable<Entry> Drain(bool byHash)
    {
        if (byHash)
        {
            var hashes = _slots.AsSpan(0, _count);
            for (var i = 0; i < _count; i++)
            {
                hashes[i] = (int)_entries[i].Hash;
            }

            hashes.Sort(_entries.AsSpan(0, _count));
        }

        for (var i = 0; i < _count; i++)
        {
            yield return _entries[i];
            _entries[i] = default;
        }

        Array.Clear(_slots);
        _count = 0;
    }

    private void Grow()
    {
        Array.Resize(ref _entries, 2 * _count);
        _slots = new int[4 * _count];
        var mask = _slots.Length - 1;
        for (var i = 0; i < _count; i++)
        {
            var slot = (int)_entries[i].Hash & mask;
            while (_slots[slot] != 0)
            {
                slot = (slot + 1) & mask;
            }

            _slots[slot] = i + 1;
        }
    }

    public struct Entry(uint hash, TKey key, TCombiner combiner)
    {
        public readonly uint Hash = hash;
        public readonly TKey Key = key;
        public TCombiner Combiner = combiner;
    }
}
