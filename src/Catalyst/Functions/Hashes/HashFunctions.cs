using System.IO.Hashing;
using System.Security.Cryptography;
using Frames.Catalyst.Coercion;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions.Hashes;

/// <summary>Hashes, checksums and AES.</summary>
internal static class HashFunctions
{
    /// <summary>The seed of Spark's hashes of values.</summary>
    public const int Seed = 42;

    public static readonly Setting<bool> AllowMaps = Setting.Boolean(
        "spark.sql.legacy.allowHashOnMapType", false, "Whether hash and xxhash64 take maps, in their stored order.");

    private const string Cipher = "input binary, key binary, mode string = 'GCM', padding string = 'DEFAULT'";
    private const string Key = "'sixteen byte key'";
    private const int TagLength = 16;

    public static Function[] Declare() =>
    [
        new("hash(first any, others any...) -> int",
            "Spark's 32-bit Murmur3 hash of the values.",
            example: "hash(1)", result: "-559580957",
            call => Hashable(call).Kernel(input => ValueHasher.Murmur3.HashRows(input, Seed))),

        new("xxhash64(first any, others any...) -> bigint",
            "Spark's 64-bit xxHash of the values.",
            example: "xxhash64(1)", result: "-6698625589789238999",
            call => Hashable(call).Kernel(input => ValueHasher.XxHash.HashRows(input, Seed))),

        new("crc32(bytes binary) -> bigint",
            "The CRC-32 checksum.",
            example: "crc32('123456789')", result: "3421780262",
            call => call.Value(row => (long)Crc32.HashToUInt32(row.Bytes(0)))),

        new("md5(bytes binary) -> string",
            "The MD5 digest, in hexadecimal.",
            example: "md5('abc')", result: "900150983cd24fb0d6963f7d28e17f72",
            call => call.Kernel(Digests.Of<Md5>)),

        new("sha1 sha(bytes binary) -> string",
            "The SHA-1 digest.",
            example: "sha1('abc')", result: "a9993e364706816aba3e25717850c26c9cd0d89d",
            call => call.Kernel(Digests.Of<Sha1>)),

        new("sha2(bytes binary, bits int) -> string",
            "The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits; null for other sizes.",
            example: "sha2('abc', 224)", result: "23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7",
            call => call.Kernel(Digests.OfSha2)),

        new($"aes_encrypt({Cipher}, iv binary = '', aad binary = '') -> binary [boxed]",
            "Encrypts in GCM, CBC or ECB mode. The initialization vector, random unless given, leads the result.",
            example: $"length(aes_encrypt('secret', {Key}))", result: "34",
            call => call.Boxed(row => Crypt(row, call, encrypts: true))),

        new($"aes_decrypt try_aes_decrypt({Cipher}, aad binary = '') -> binary [boxed]",
            "Decrypts what aes_encrypt gave.",
            example: $"aes_decrypt(aes_encrypt('secret', {Key}, 'CBC'), {Key}, 'CBC')", result: "secret",
            call => call.Boxed(row => Crypt(row, call, encrypts: false))),
    ];

    private static FunctionCall Hashable(FunctionCall call) =>
        call.Arguments.Any(value =>
            value.Type.Contains(type => type is VariantType || (type is MapType && !call.Context.Conf.Get(AllowMaps))))
            ? throw call.Mismatch(
                "cannot hash maps or variants, since equal ones may be stored differently", "HASH_MAP_TYPE")
            : call.With(call.Arguments.Map(CollationCoercion.Key)).NeverNull();

    private static byte[] Crypt(Row row, FunctionCall call, bool encrypts)
    {
        var key = (byte[])row[1]!;
        var mode = row.String(2).ToUpperInvariant();
        var padding = row.String(3).ToUpperInvariant();
        var extra = (byte[])row[row.Count - 1]!;
        var ivLength = (mode, padding) switch
        {
            _ when key.Length is not (16 or 24 or 32) =>
                throw call.InvalidValue("AES_KEY_LENGTH", $"needs a key of 16, 24 or 32 bytes, not {key.Length}"),
            (not "GCM", _) when extra.Length > 0 =>
                throw call.Error("UNSUPPORTED_FEATURE.AES_MODE_AAD", "takes additional data only in GCM mode"),
            ("GCM", "DEFAULT" or "NONE") => 12,
            ("CBC", "DEFAULT" or "PKCS") => 16,
            ("ECB", "DEFAULT" or "PKCS") => 0,
            _ => throw call.Error("UNSUPPORTED_FEATURE.AES_MODE", $"has no mode {mode} with the padding {padding}"),
        };
        var input = row.Bytes(0);
        var iv = !encrypts ? input[..Math.Min(ivLength, input.Length)].ToArray()
            : row.Bytes(4).IsEmpty ? RandomNumberGenerator.GetBytes(ivLength)
            : row.Bytes(4).Length == ivLength ? (byte[])row[4]!
            : throw call.InvalidValue(
                "AES_IV_LENGTH", $"needs an initialization vector of {ivLength} bytes in {mode} mode");
        try
        {
            return encrypts ? [.. iv, .. Encrypt(input, key, iv, extra)] : Decrypt(input[ivLength..], key, iv, extra);
        }
        catch (Exception cause) when (cause is CryptographicException or ArgumentException)
        {
            throw call.InvalidValue(
                "AES_CRYPTO_ERROR", "cannot decrypt its input: that is damaged, or the key or mode is wrong");
        }
    }

    // The length of the initialization vector tells the modes apart.
    private static byte[] Encrypt(ReadOnlySpan<byte> input, byte[] key, byte[] iv, byte[] extra)
    {
        if (iv.Length == 12)
        {
            using var gcm = new AesGcm(key, TagLength);
            var output = new byte[input.Length + TagLength];
            gcm.Encrypt(iv, input, output.AsSpan(..^TagLength), output.AsSpan(^TagLength), extra);
            return output;
        }

        using var aes = Aes.Create();
        aes.Key = key;
        return iv.Length > 0 ? aes.EncryptCbc(input, iv) : aes.EncryptEcb(input, PaddingMode.PKCS7);
    }

    private static byte[] Decrypt(ReadOnlySpan<byte> input, byte[] key, byte[] iv, byte[] extra)
    {
        if (iv.Length == 12)
        {
            using var gcm = new AesGcm(key, TagLength);
            var output = new byte[input[..^TagLength].Length];
            gcm.Decrypt(iv, input[..^TagLength], input[^TagLength..], output, extra);
            return output;
        }

        using var aes = Aes.Create();
        aes.Key = key;
        return iv.Length > 0 ? aes.DecryptCbc(input, iv) : aes.DecryptEcb(input, PaddingMode.PKCS7);
    }
}
