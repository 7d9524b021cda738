namespace Frames.Formats.Parquet.Encodings;

/// <summary>Levels in the deprecated bit-packed encoding, which has no runs and puts the highest bit first.</summary>
internal static unsafe class LegacyLevels
{
    /// <summary>
    /// Takes the levels from a page, and rewrites them as runs of one, so that the usual decoder reads them.
    /// </summary>
    public static HybridDecoder Open(ref ByteCursor page, int count, int width, Arena arena)
    {
        var packed = page.Take((((long)count * width) + 7) / 8);
        var runs = arena.Allocate<byte>(2L * count);
        for (long i = 0, bit = 0; i < count; i++, bit += width)
        {
            // A level has at most 8 bits, since a schema's depth is limited, and so lies within two bytes.
            var window = (packed[bit >> 3] << 8) | packed[(bit >> 3) + 1];
            runs[2 * i] = 2;
            runs[(2 * i) + 1] = (byte)((window >> (16 - width - (int)(bit & 7))) & ((1 << width) - 1));
        }

        return new HybridDecoder(new ByteCursor(runs, 2L * count), width);
    }
}
