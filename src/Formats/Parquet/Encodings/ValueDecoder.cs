using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Encodings;

/// <summary>Decodes the values of one page that is not dictionary-coded.</summary>
internal abstract unsafe class ValueDecoder
{
    public static ValueDecoder For(PageEncoding encoding, Leaf leaf, ByteCursor input) => (encoding, leaf.Stored) switch
    {
        (PageEncoding.Plain, StoredType.Boolean) => new PlainBooleans(input),
        (PageEncoding.Plain, StoredType.ByteArray) => new PlainByteArrays(input),
        (PageEncoding.Plain, _) => new PlainFixed(input, leaf.Width),
        (PageEncoding.Rle, StoredType.Boolean) => new RunsOfBooleans(input),
        (PageEncoding.ByteStreamSplit, not (StoredType.Boolean or StoredType.ByteArray)) =>
            new SplitStreams(input, leaf.Width),
        (PageEncoding.DeltaBinaryPacked, StoredType.Int32) => new DeltaIntegers<int>(input),
        (PageEncoding.DeltaBinaryPacked, StoredType.Int64) => new DeltaIntegers<long>(input),
        (PageEncoding.DeltaLengthByteArray, StoredType.ByteArray) => new DeltaLengthByteArrays(input),
        (PageEncoding.DeltaByteArray, StoredType.ByteArray) => new DeltaByteArrays(input, fixedLength: null),
        (PageEncoding.DeltaByteArray, StoredType.FixedBytes) => new DeltaByteArrays(input, leaf.FixedLength),
        _ => throw new InvalidDataException(
            $"A page of {leaf.Stored} has the encoding {encoding}, which does not fit."),
    };

    /// <summary>
    /// The next values, each <see cref="Leaf.Width"/> bytes wide. They lie in the arena or in the page itself.
    /// </summary>
    public abstract byte* Read(int count, Arena arena);

    private sealed class PlainFixed(ByteCursor input, int width) : ValueDecoder
    {
        private ByteCursor _input = input;

        public override byte* Read(int count, Arena arena) => _input.Take((long)count * width);
    }

    private sealed class PlainBooleans(ByteCursor input) : ValueDecoder
    {
        private long _bit;

        public override byte* Read(int count, Arena arena)
        {
            ReadErrors.Require(_bit + count <= input.Remaining * 8, "A page ends before its values do.");
            var values = arena.Allocate<byte>(count);
            for (var i = 0; i < count; i++, _bit++)
            {
                values[i] = (byte)((input.Next[_bit >> 3] >> (int)(_bit & 7)) & 1);
            }

            return values;
        }
    }

    private sealed class RunsOfBooleans(ByteCursor input) : ValueDecoder
    {
        private HybridDecoder _runs = new(input.SplitPrefixed(), 1);

        public override byte* Read(int count, Arena arena)
        {
            var wide = arena.Allocate<int>(count + HybridDecoder.Slack);
            _runs.Read(wide, count);
            var values = (byte*)wide;
            for (var i = 0; i < count; i++)
            {
                values[i] = (byte)(wide[i] & 1);
            }

            return values;
        }
    }

    private sealed class PlainByteArrays(ByteCursor input) : ValueDecoder
    {
        private ByteCursor _input = input;

        [MethodImpl(Hot.Loop)]
        public override byte* Read(int count, Arena arena)
        {
            var views = arena.Allocate<StringView>(count);
            var next = _input.Next;
            var end = _input.End;
            for (var i = 0; i < count; i++)
            {
                // The length is read before it is checked. It is at most at the page's end, and so in the padding.
                var length = *(uint*)next;
                var bytes = next + sizeof(uint);
                next = bytes + length;
                ReadErrors.Require(next <= end, "A string runs past the end of its page.");
                views[i] = StringView.Over(bytes, (int)length);
            }

            _input.Take(next - _input.Next);
            return (byte*)views;
        }
    }

    /// <summary>The first bytes of all values, then their second bytes, and so on.</summary>
    private sealed class SplitStreams(ByteCursor input, int width) : ValueDecoder
    {
        private readonly long _total = input.Remaining / width;
        private long _done;

        [MethodImpl(Hot.Loop)]
        public override byte* Read(int count, Arena arena)
        {
            ReadErrors.Require(count <= _total - _done, "A page ends before its values do.");
            var values = arena.Allocate<byte>((long)count * width);
            for (var part = 0; part < width; part++)
            {
                var stream = input.Next + (part * _total) + _done;
                for (long i = 0; i < count; i++)
                {
                    values[(i * width) + part] = stream[i];
                }
            }

            _done += count;
            return values;
        }
    }
}
