namespace Frames.Formats.Parquet.Compression;

internal static unsafe class SnappyDecoder
{
    public static bool TryDecode(byte* source, int sourceLength, byte* target, int targetLength) =>
        Snappier.Snappy.Decompress(new ReadOnlySpan<byte>(source, sourceLength), new Span<byte>(target, targetLength))
            == targetLength;
}
