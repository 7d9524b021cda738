using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Frames.Catalyst.Functions.Hashes;

/// <summary>SHA-224 (FIPS 180-4), the one hash of <c>sha2</c> that .NET lacks.</summary>
internal static class Sha224
{
    // The first 32 bits of the fractions of the cube roots of the first 64 primes.
    private static readonly uint[] RoundConstants =
    [
        .. Enumerable.Range(2, 310).Where(n => Enumerable.Range(2, n - 2).All(factor => n % factor != 0))
            .Select(prime => (uint)(Math.Cbrt(prime) % 1 * (1L << 32))),
    ];

    public static byte[] Hash(ReadOnlySpan<byte> message)
    {
        var padded = new byte[(message.Length + 72) / 64 * 64];
        message.CopyTo(padded);
        padded[message.Length] = 0x80;
        BinaryPrimitives.WriteInt64BigEndian(padded.AsSpan(^8), message.Length * 8L);
        uint[] state = [0xC1059ED8, 0x367CD507, 0x3070DD17, 0xF70E5939, 0xFFC00B31, 0x68581511, 0x64F98FA7, 0xBEFA4FA4];
        for (var start = 0; start < padded.Length; start += 64)
        {
            Compress(state, padded.AsSpan(start, 64));
        }

        BinaryPrimitives.ReverseEndianness(state, state);
        return MemoryMarshal.AsBytes(state.AsSpan(0, 7)).ToArray();
    }

    private static void Compress(uint[] state, ReadOnlySpan<byte> block)
    {
        static uint Mix(uint x, int a, int b) => uint.RotateRight(x, a) ^ uint.RotateRight(x, b);
        Span<uint> w = stackalloc uint[64];
        var (a, b, c, d, e, f, g, h) = (state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]);
        for (var i = 0; i < 64; i++)
        {
            w[i] = i < 16
                ? BinaryPrimitives.ReadUInt32BigEndian(block[(4 * i)..])
                : w[i - 16] + (Mix(w[i - 15], 7, 18) ^ w[i - 15] >> 3) + w[i - 7]
                    + (Mix(w[i - 2], 17, 19) ^ w[i - 2] >> 10);
            var first = h + (Mix(e, 6, 11) ^ uint.RotateRight(e, 25)) + (e & f ^ ~e & g) + RoundConstants[i] + w[i];
            var second = (Mix(a, 2, 13) ^ uint.RotateRight(a, 22)) + (a & b ^ a & c ^ b & c);
            (a, b, c, d, e, f, g, h) = (first + second, a, b, c, d + first, e, f, g);
        }

        ReadOnlySpan<uint> results = [a, b, c, d, e, f, g, h];
        for (var i = 0; i < 8; i++)
        {
            state[i] += results[i];
        }
    }
}
