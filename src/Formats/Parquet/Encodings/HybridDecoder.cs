using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Frames.Columnar.Kernels;
using Frames.Formats.Files;

namespace Frames.Formats.Parquet.Encodings;

/// <summary>Decodes the mix of repeated and bit-packed runs that holds levels and dictionary indices.</summary>
internal unsafe struct HybridDecoder
{
    /// <summary>How many values past the last one asked for <see cref="Read"/> may overwrite.</summary>
    public const int Slack = 16;

    private const int Group = 8;

    private readonly int _width;
    private ByteCursor _input;
    private byte* _packed;
    private int _repeated;
    private long _left;
    private long _position;

    public HybridDecoder(ByteCursor input, int width)
    {
        ReadErrors.Require(width <= 32, "A page claims values of more than 32 bits.");
        (_input, _width) = (input, width);
    }

    /// <summary>
    /// Passes over the next values if they are one run of the given value, and else stays where it is.
    /// </summary>
    public bool TrySkipRun(int value, int count)
    {
        if (_left == 0)
        {
            NextRun();
        }

        var matches = _packed == null && _repeated == value && _left >= count;
        _left -= matches ? count : 0;
        return matches;
    }

    /// <summary>The target must have room for <see cref="Slack"/> more values than the count.</summary>
    [MethodImpl(Hot.Loop)]
    public void Read(int* target, int count)
    {
        while (count > 0)
        {
            if (_left == 0)
            {
                NextRun();
            }

            var take = (int)Math.Min(count, _left);
            if (_packed == null)
            {
                var repeated = Vector256.Create(_repeated);
                for (var i = 0; i < take; i += Vector256<int>.Count)
                {
                    repeated.Store(target + i);
                }
            }
            else
            {
                take = Unpack(target, take);
            }

            _left -= take;
            count -= take;
            target += take;
        }
    }

    // Only every eighth value starts on a byte. A read that starts elsewhere takes just the rest of its group.
    private int Unpack(int* target, int count)
    {
        var skip = (int)(_position % Group);
        var source = _packed + (_position / Group * _width);
        if (skip == 0)
        {
            // Rounding up keeps the kernel in its vector loop. Its last load still starts within the run.
            BitUnpacking.Unpack(source, _width, target, _width <= 16 ? (count + Slack - 1) & -Slack : count);
        }
        else
        {
            count = Math.Min(count, Group - skip);
            BitUnpacking.Unpack(source, _width, target, Group);
            new Span<int>(target + skip, count).CopyTo(new Span<int>(target, count));
        }

        _position += count;
        return count;
    }

    [MethodImpl(Hot.Inline)]
    private void NextRun()
    {
        var header = _input.ReadVarint();
        var length = (long)(uint)(header >> 1);
        if ((header & 1) == 0)
        {
            var bytes = (_width + 7) / 8;
            _repeated = (int)(*(uint*)_input.Take(bytes) & ((1UL << (8 * bytes)) - 1));
            _packed = null;
            _left = length;
            return;
        }

        // Some writers leave out the unused end of the last group.
        var present = Math.Min(length * _width, _input.Remaining);
        _packed = _input.Take(present);
        _left = present == length * _width ? length * Group : present * 8 / _width;
        _position = 0;
    }
}
