using System.Numerics;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Formats.Files;

namespace Frames.Formats.Parquet.Encodings;

/// <summary>
/// Decodes a first value and then blocks of differences. A block has a least difference, and miniblocks of what is
/// added to that, each packed in a width of its own. The sums wrap.
/// </summary>
/// <remarks>A miniblock is taken whole from the cursor, and a load ends within the padding after it.</remarks>
internal sealed unsafe class DeltaIntegers<T> : ValueDecoder
    where T : unmanaged, IBinaryInteger<T>
{
    private const int MaxBlockSize = 1 << 20;

    private readonly int _miniblocks;
    private readonly int _miniblockSize;
    private ByteCursor _input;
    private ByteCursor _widths;
    private byte* _packed;
    private long _left;
    private long _last;
    private long _leastDelta;
    private int _width;
    private int _position;
    private bool _started;

    public DeltaIntegers(ByteCursor input)
    {
        var (blockSize, miniblocks) = (input.ReadVarint(), input.ReadVarint());
        ReadErrors.Require(
            blockSize is > 0 and <= MaxBlockSize && miniblocks > 0 && miniblocks <= blockSize
                && blockSize % (8 * miniblocks) == 0,
            "A page of deltas has an impossible block size.");
        (_miniblocks, _miniblockSize) = ((int)miniblocks, (int)(blockSize / miniblocks));
        _left = (uint)input.ReadVarint();
        _last = input.ReadSigned();
        _position = _miniblockSize;
        _input = input;
    }

    /// <summary>What follows the deltas in a page.</summary>
    public static ByteCursor After(ByteCursor input)
    {
        var deltas = new DeltaIntegers<T>(input);
        for (var left = deltas._left - 1; left > 0; left -= deltas._miniblockSize)
        {
            deltas.NextMiniblock();
        }

        return deltas._input;
    }

    [MethodImpl(Hot.Loop)]
    public override byte* Read(int count, Arena arena)
    {
        ReadErrors.Require((_left -= count) >= 0, "A page ends before its values do.");
        var values = arena.Allocate<T>(count);
        var done = 0;
        if (!_started && count > 0)
        {
            _started = true;
            values[done++] = T.CreateTruncating(_last);
        }

        while (done < count)
        {
            if (_position == _miniblockSize)
            {
                NextMiniblock();
            }

            var take = Math.Min(count - done, _miniblockSize - _position);
            var (last, least, width) = (_last, _leastDelta, _width);
            var packed = _packed;
            var mask = width == 64 ? ulong.MaxValue : (1UL << width) - 1;
            var bit = (long)_position * width;
            for (var end = done + take; done < end; done++, bit += width)
            {
                // A value of more than 57 bits may reach into a ninth byte.
                var shift = (int)(bit & 7);
                var bits =
                    (*(ulong*)(packed + (bit >> 3)) >> shift) | ((ulong)packed[(bit >> 3) + 8] << 1 << (63 - shift));
                values[done] = T.CreateTruncating(last += least + (long)(bits & mask));
            }

            _last = last;
            _position += take;
        }

        return (byte*)values;
    }

    private void NextMiniblock()
    {
        if (_widths.Remaining == 0)
        {
            _leastDelta = _input.ReadSigned();
            _widths = _input.Split(_miniblocks);
        }

        _width = *_widths.Take(1);
        ReadErrors.Require(_width <= 64, "A page claims deltas of more than 64 bits.");
        _packed = _input.Take(_miniblockSize / 8 * _width);
        _position = 0;
    }
}

/// <summary>All lengths as deltas, and then all bytes.</summary>
internal sealed unsafe class DeltaLengthByteArrays(ByteCursor input) : ValueDecoder
{
    private readonly DeltaIntegers<int> _lengths = new(input);
    private ByteCursor _bytes = DeltaIntegers<int>.After(input);

    [MethodImpl(Hot.Loop)]
    public override byte* Read(int count, Arena arena)
    {
        var lengths = (int*)_lengths.Read(count, arena);
        var views = arena.Allocate<StringView>(count);
        for (var i = 0; i < count; i++)
        {
            views[i] = StringView.Over(_bytes.Take(lengths[i]), lengths[i]);
        }

        return (byte*)views;
    }
}

/// <summary>For each value, how much of the one before it repeats, and then the rest.</summary>
internal sealed unsafe class DeltaByteArrays(ByteCursor input, int? fixedLength) : ValueDecoder
{
    private readonly DeltaIntegers<int> _prefixes = new(input);
    private readonly DeltaLengthByteArrays _suffixes = new(DeltaIntegers<int>.After(input));
    private byte[] _last = [];

    public override byte* Read(int count, Arena arena)
    {
        var prefixes = (int*)_prefixes.Read(count, arena);
        var views = (StringView*)_suffixes.Read(count, arena);
        var packed = arena.Allocate<byte>((long)count * (fixedLength ?? 0));
        ReadOnlySpan<byte> previous = _last;
        for (var i = 0; i < count; i++)
        {
            var length = prefixes[i] + views[i].Length;
            ReadErrors.Require(
                (uint)prefixes[i] <= previous.Length && length == (fixedLength ?? length),
                "A page has an impossible prefix.");
            var value = fixedLength is null
                ? arena.AllocateBytes(length)
                : new Span<byte>(packed + ((long)i * length), length);
            previous[..prefixes[i]].CopyTo(value);
            views[i].Span.CopyTo(value[prefixes[i]..]);
            views[i] = StringView.Over(value);
            previous = value;
        }

        _last = previous.ToArray();
        return fixedLength is null ? (byte*)views : packed;
    }
}
