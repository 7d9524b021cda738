using System.Numerics;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Frames.Columnar.Kernels;
using Words = System.Numerics.Vector<uint>;

namespace Frames.Catalyst.Functions.Hashes;

/// <summary>A digest of 32-bit words and 64-byte blocks. Each lane of its vectors works on another message.</summary>
internal interface IBlockDigest
{
    /// <summary>The state before the first block.</summary>
    static abstract ReadOnlySpan<uint> Start { get; }

    /// <summary>The words of the last state that make up the digest.</summary>
    static abstract int ResultWords { get; }

    static abstract bool IsBigEndian { get; }

    /// <summary>The same digest in .NET, if it has that.</summary>
    static abstract HashAlgorithmName? Name { get; }

    /// <summary>Mixes a block of 16 words into the state. It may change the block.</summary>
    static abstract void Compress(Span<Words> state, Span<Words> block);
}

/// <summary>MD5, by RFC 1321.</summary>
internal readonly struct Md5 : IBlockDigest
{
    private static readonly uint[] Sines =
        [.. Enumerable.Range(1, 64).Select(i => (uint)(Math.Abs(Math.Sin(i)) * (1L << 32)))];

    public static ReadOnlySpan<uint> Start => Sha1.Start[..4];

    public static int ResultWords => 4;

    public static bool IsBigEndian => false;

    public static HashAlgorithmName? Name => HashAlgorithmName.MD5;

    [MethodImpl(Hot.Loop)]
    public static void Compress(Span<Words> state, Span<Words> block)
    {
        var (a, b, c, d) = (state[0], state[1], state[2], state[3]);
        var sines = Sines;
        for (var i = 0; i < 64; i++)
        {
            var (mixed, word) = (i >> 4) switch
            {
                0 => (Vector.ConditionalSelect(b, c, d), i),
                1 => (Vector.ConditionalSelect(d, b, c), 5 * i + 1),
                2 => (c ^ d ^ b, 3 * i + 5),
                _ => (c ^ (b | ~d), 7 * i),
            };
            var sum = a + new Words(sines[i]) + block[word & 15] + mixed;
            (a, b, c, d) = (d, b + sum.Rotated(Turns[(i >> 4 << 2) + (i & 3)]), b, c);
        }

        (state[0], state[1], state[2], state[3]) = (state[0] + a, state[1] + b, state[2] + c, state[3] + d);
    }

    private static ReadOnlySpan<byte> Turns => [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
}

/// <summary>SHA-1, by FIPS 180-4.</summary>
internal readonly struct Sha1 : IBlockDigest
{
    public static ReadOnlySpan<uint> Start => [0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0];

    public static int ResultWords => 5;

    public static bool IsBigEndian => true;

    public static HashAlgorithmName? Name => HashAlgorithmName.SHA1;

    [MethodImpl(Hot.Loop)]
    public static void Compress(Span<Words> state, Span<Words> block)
    {
        var (a, b, c, d, e) = (state[0], state[1], state[2], state[3], state[4]);
        for (var i = 0; i < 80; i++)
        {
            ref var word = ref block[i & 15];
            if (i >= 16)
            {
                word = (block[(i - 3) & 15] ^ block[(i - 8) & 15] ^ block[(i - 14) & 15] ^ word).Rotated(1);
            }

            var mixed = i switch
            {
                < 20 => Vector.ConditionalSelect(b, c, d) + new Words(0x5A827999),
                < 40 => (b ^ c ^ d) + new Words(0x6ED9EBA1),
                < 60 => Vector.ConditionalSelect(b ^ c, d, b) + new Words(0x8F1BBCDC),
                _ => (b ^ c ^ d) + new Words(0xCA62C1D6),
            };
            (a, b, c, d, e) = (e + word + mixed + a.Rotated(5), a, b.Rotated(30), c, d);
        }

        (state[0], state[1], state[2]) = (state[0] + a, state[1] + b, state[2] + c);
        (state[3], state[4]) = (state[3] + d, state[4] + e);
    }
}

/// <summary>SHA-256, by FIPS 180-4.</summary>
internal readonly struct Sha256 : IBlockDigest
{
    // The first 32 bits of the fractions of the cube roots of the first 64 primes.
    private static readonly uint[] Roots =
    [
        .. Enumerable.Range(2, 310).Where(n => Enumerable.Range(2, n - 2).All(factor => n % factor != 0))
            .Select(prime => (uint)(Math.Cbrt(prime) % 1 * (1L << 32))),
    ];

    public static ReadOnlySpan<uint> Start =>
        [0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19];

    public static int ResultWords => 8;

    public static bool IsBigEndian => true;

    public static HashAlgorithmName? Name => HashAlgorithmName.SHA256;

    [MethodImpl(Hot.Loop)]
    public static void Compress(Span<Words> state, Span<Words> block)
    {
        var (a, b, c, d, e, f, g, h) = (state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]);
        var roots = Roots;
        for (var i = 0; i < 64; i++)
        {
            ref var word = ref block[i & 15];
            if (i >= 16)
            {
                var (early, late) = (block[(i - 15) & 15], block[(i - 2) & 15]);
                word += (early.Rotated(25) ^ early.Rotated(14) ^ (early >>> 3)) + block[(i - 7) & 15]
                    + (late.Rotated(15) ^ late.Rotated(13) ^ (late >>> 10));
            }

            var first = h + new Words(roots[i]) + word + Vector.ConditionalSelect(e, f, g)
                + (e.Rotated(26) ^ e.Rotated(21) ^ e.Rotated(7));
            var second = Vector.ConditionalSelect(a ^ b, c, a) + (a.Rotated(30) ^ a.Rotated(19) ^ a.Rotated(10));
            (a, b, c, d, e, f, g, h) = (first + second, a, b, c, d + first, e, f, g);
        }

        (state[0], state[1], state[2], state[3]) = (state[0] + a, state[1] + b, state[2] + c, state[3] + d);
        (state[4], state[5], state[6], state[7]) = (state[4] + e, state[5] + f, state[6] + g, state[7] + h);
    }
}

/// <summary>SHA-224, which is SHA-256 from another start, cut short.</summary>
internal readonly struct Sha224 : IBlockDigest
{
    public static ReadOnlySpan<uint> Start =>
        [0xC1059ED8, 0x367CD507, 0x3070DD17, 0xF70E5939, 0xFFC00B31, 0x68581511, 0x64F98FA7, 0xBEFA4FA4];

    public static int ResultWords => 7;

    public static bool IsBigEndian => true;

    public static HashAlgorithmName? Name => null;

    public static void Compress(Span<Words> state, Span<Words> block) => Sha256.Compress(state, block);
}

file static class Rotation
{
    /// <summary>Each lane with its bits turned to the left.</summary>
    [MethodImpl(Hot.Inline)]
    public static Words Rotated(this Words words, int bits) => (words << bits) | (words >>> (32 - bits));
}
