using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;

namespace Frames.Columnar.Json;

/// <summary>Numbers keys in the order in which they are added, and finds them without making strings.</summary>
internal sealed class JsonKeys
{
    private const int FirstSlots = 32;

    // It is no field, since the keys that a task has found travel to the driver.
    [ThreadStatic]
    private static Utf8Builder? s_scratch;

    private readonly List<byte> _names = [];
    private readonly List<int> _ends = [0];

    // At most a quarter are in use, so that a search for a key that is not there mostly ends at once.
    private Slot[] _slots = new Slot[FirstSlots];

    public int Count => _ends.Count - 1;

    /// <summary>All the keys, end to end.</summary>
    public ReadOnlySpan<byte> Text => CollectionsMarshal.AsSpan(_names);

    public ReadOnlySpan<byte> this[int index] => Text[_ends[index].._ends[index + 1]];

    /// <summary>The number of a key, or -1.</summary>
    [MethodImpl(Hot.Inline)]
    public unsafe int IndexOf(JsonValue key)
    {
        if (key.IsIrregular || key.Length >= sizeof(ulong))
        {
            return IndexOf(NameOf(key));
        }

        // The text is padded, so a whole word can be read.
        var code = (*(ulong*)key.Start & ((1UL << (8 * key.Length)) - 1)) | ((ulong)key.Length << 56);
        var slots = _slots;
        var at = Home(code, slots);
        while (slots[at].Number != 0 && slots[at].Code != code)
        {
            at = (at + 1) & (slots.Length - 1);
        }

        return slots[at].Number - 1;
    }

    /// <summary>The number of a key, which is added if it is new.</summary>
    [MethodImpl(Hot.Inline)]
    public int Add(JsonValue key) => IndexOf(key) is >= 0 and var known ? known : Add(NameOf(key));

    /// <inheritdoc cref="Add(JsonValue)"/>
    [MethodImpl(Hot.Loop)]
    public int Add(ReadOnlySpan<byte> name)
    {
        if (4 * Count >= _slots.Length)
        {
            var known = _slots;
            _slots = new Slot[2 * known.Length];
            foreach (var used in known.Where(slot => slot.Number != 0))
            {
                Find(this[used.Number - 1], used.Code) = used;
            }
        }

        var code = CodeOf(name);
        ref var slot = ref Find(name, code);
        if (slot.Number == 0)
        {
            _names.AddRange(name);
            _ends.Add(_names.Count);
            slot = new(code, Count);
        }

        return slot.Number - 1;
    }

    public void Clear()
    {
        _slots = _slots.Length > 16 * Math.Max(Count, FirstSlots) ? new Slot[FirstSlots] : _slots;
        Array.Clear(_slots);
        _ends.RemoveRange(1, Count);
        _names.Clear();
    }

    [MethodImpl(Hot.Inline)]
    private static ReadOnlySpan<byte> NameOf(JsonValue key) =>
        key.IsIrregular ? key.Unescaped(s_scratch ??= new()) : key.Content;

    [MethodImpl(Hot.Inline)]
    private static int Home(ulong code, Slot[] slots) =>
        (int)(((code ^ (code >> 29)) * 0x9E3779B97F4A7C15) >> 36) & (slots.Length - 1);

    /// <summary>A short key itself, below its length, or else a hash with the highest bit set.</summary>
    [MethodImpl(Hot.Inline)]
    private static ulong CodeOf(ReadOnlySpan<byte> name)
    {
        if (name.Length >= sizeof(ulong))
        {
            return XxHash3.HashToUInt64(name) | (1UL << 63);
        }

        var code = (ulong)name.Length << 56;
        for (var i = 0; i < name.Length; i++)
        {
            code |= (ulong)name[i] << (8 * i);
        }

        return code;
    }

    [MethodImpl(Hot.Loop)]
    private int IndexOf(ReadOnlySpan<byte> name) => Find(name, CodeOf(name)).Number - 1;

    [MethodImpl(Hot.Inline)]
    private ref Slot Find(ReadOnlySpan<byte> name, ulong code)
    {
        var at = Home(code, _slots);
        while (_slots[at].Number != 0 && (_slots[at].Code != code || !name.SequenceEqual(this[_slots[at].Number - 1])))
        {
            at = (at + 1) & (_slots.Length - 1);
        }

        return ref _slots[at];
    }

    /// <summary>A key's code, and its number counted from one. Zero marks a free slot.</summary>
    private readonly record struct Slot(ulong Code, int Number);
}
