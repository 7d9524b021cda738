using Frames.Formats.Parquet.Compression;

namespace Frames.Formats.Tests;

public sealed unsafe class SnappyDecoderTests
{
    [Fact]
    public void It_agrees_with_the_library_on_noise_repeats_and_damage()
    {
        var random = new Random(7);
        for (var trial = 0; trial < 400; trial++)
        {
            var plain = Sample(random);
            var packed = Snappier.Snappy.CompressToArray(plain);
            Assert.Equal(plain, Decode(packed, plain.Length));

            packed[random.Next(packed.Length)] ^= (byte)(1 << random.Next(8));
            if (Decode(packed, plain.Length) is { } accepted)
            {
                Assert.Equal(Snappier.Snappy.DecompressToArray(packed), accepted);
            }
        }
    }

    [Fact]
    public void It_reads_a_copy_with_a_four_byte_offset() =>
        Assert.Equal("ababa"u8.ToArray(), Decode([5, 1 << 2, (byte)'a', (byte)'b', (2 << 2) | 3, 2, 0, 0, 0], 5));

    [Theory]
    [InlineData(new byte[] { 5, 0, 7, 1, 0 })]
    [InlineData(new byte[] { 5, 0, 7, 1, 2 })]
    [InlineData(new byte[] { 5, 4 << 2, 1, 2 })]
    [InlineData(new byte[] { 5, 63 << 2, 255, 255, 255, 255 })]
    public void It_refuses_what_reaches_outside_its_buffers(byte[] packed) => Assert.Null(Decode(packed, 5));

    private static byte[] Sample(Random random)
    {
        List<byte> bytes = [];
        for (var length = random.Next(1 << random.Next(17)); bytes.Count < length;)
        {
            var distance = random.Next(2) == 0 ? 0 : random.Next(Math.Min(bytes.Count, 1 << random.Next(14)) + 1);
            for (var run = random.Next(1 << random.Next(9)); run > 0; run--)
            {
                bytes.Add(distance == 0 ? (byte)random.Next(256) : bytes[^distance]);
            }
        }

        return [.. bytes];
    }

    private static byte[]? Decode(byte[] packed, int length)
    {
        const byte Guard = 0xA5;
        var target = Enumerable.Repeat(Guard, length + (2 * NativeBuffer.Padding)).ToArray();
        byte[] source = [.. packed, .. new byte[NativeBuffer.Padding]];
        fixed (byte* from = source, to = target)
        {
            try
            {
                return SnappyDecoder.TryDecode(from, packed.Length, to, length) ? target[..length] : null;
            }
            catch (InvalidDataException)
            {
                return null;
            }
            finally
            {
                Assert.False(target.AsSpan(length + NativeBuffer.Padding).ContainsAnyExcept(Guard));
            }
        }
    }
}
