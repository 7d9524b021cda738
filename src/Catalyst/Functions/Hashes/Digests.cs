using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Frames.Columnar.Kernels;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Hashes;

/// <summary>
/// The digests of a column, in hexadecimal. A call of the platform's library costs more than the digest of a short
/// message, so those are computed here, as many at once as a vector has lanes.
/// </summary>
/// <remarks>The bitmaps have a bit for each row of the call.</remarks>
internal sealed unsafe class Digests
{
    private const int BlockBytes = 64;

    // A longer message could keep one lane busy while the others have nothing to do.
    private const int LongestInLane = 1024;

    private readonly KernelCall _call;
    private readonly ulong* _valid;

    // A row is null until it has a digest.
    private readonly ColumnVector _results;

    private Digests(KernelCall call)
    {
        _call = call;
        _valid = call.RowsWithoutNulls();
        _results = ColumnVector.Allocate(call.ResultType, call.RowCount, call.Arena)
            .WithValidity(Bitmap.Allocate(call.RowCount, set: false, call.Arena));
    }

    public static ColumnVector Of<TDigest>(KernelCall call)
        where TDigest : struct, IBlockDigest
    {
        var digests = new Digests(call);
        digests.Add<TDigest>(_ => true);
        return digests._results;
    }

    /// <summary>The SHA-2 digests of as many bits as the second argument says.</summary>
    public static ColumnVector OfSha2(KernelCall call)
    {
        var digests = new Digests(call);
        digests.Add<Sha224>(row => row.Int(1) == 224);
        digests.Add<Sha256>(row => row.Int(1) is 0 or 256);
        digests.AddByPlatform(HashAlgorithmName.SHA384, row => row.Int(1) == 384);
        digests.AddByPlatform(HashAlgorithmName.SHA512, row => row.Int(1) == 512);
        return digests._results;
    }

    /// <summary>The block of a padded message that starts at an offset.</summary>
    [MethodImpl(Hot.Inline)]
    private static ReadOnlySpan<byte> BlockAt(ReadOnlySpan<byte> message, int offset, Span<byte> room, bool isBigEndian)
    {
        var left = message.Length - offset;
        if (left >= BlockBytes)
        {
            return message.Slice(offset, BlockBytes);
        }

        room[..BlockBytes].Clear();
        if (left >= 0)
        {
            message[offset..].CopyTo(room);
            room[left] = 0x80;
        }

        if (left < BlockBytes - 8)
        {
            var bits = 8L * message.Length;
            MemoryMarshal.Write(room[^8..], isBigEndian ? BinaryPrimitives.ReverseEndianness(bits) : bits);
        }

        return room;
    }

    private void Add<TDigest>(Func<Row, bool> wants)
        where TDigest : struct, IBlockDigest
    {
        var longest = TDigest.Name is null ? int.MaxValue : LongestInLane;
        if (Rows(row => wants(row) && row.Bytes(0).Length <= longest) is { Count: > 0 } rows)
        {
            AddInLanes<TDigest>(rows.Span);
        }

        AddByPlatform(TDigest.Name ?? default, row => wants(row) && row.Bytes(0).Length > longest);
    }

    private void AddByPlatform(HashAlgorithmName algorithm, Func<Row, bool> wants)
    {
        if (Rows(wants) is not { Count: > 0 } rows)
        {
            return;
        }

        using var hasher = IncrementalHash.CreateHash(algorithm);
        Span<byte> digest = stackalloc byte[hasher.HashLengthInBytes];
        foreach (var row in rows.Span)
        {
            hasher.AppendData(Message(row));
            hasher.GetHashAndReset(digest);
            Set(row, digest);
        }
    }

    /// <summary>Feeds each lane its message's next block, and a new message as soon as it has finished one.</summary>
    [MethodImpl(Hot.Loop)]
    private void AddInLanes<TDigest>(ReadOnlySpan<int> waiting)
        where TDigest : struct, IBlockDigest
    {
        var lanes = Vector<uint>.Count;
        var state = _call.Arena.AllocateSpan<uint>(8 * lanes);
        var block = _call.Arena.AllocateSpan<uint>(16 * lanes);
        var work = _call.Arena.AllocateSpan<(int Row, int Offset)>(lanes);
        var room = _call.Arena.AllocateSpan<byte>(BlockBytes * lanes);
        Span<uint> digest = stackalloc uint[TDigest.ResultWords];
        work.Fill((-1, 0));
        for (var (next, done) = (0, 0); done < waiting.Length;)
        {
            for (var lane = 0; lane < lanes; lane++)
            {
                if (work[lane].Row < 0 && next < waiting.Length)
                {
                    work[lane] = (waiting[next++], 0);
                    Spread(TDigest.Start, state[lane..], reverses: false);
                }

                if (work[lane] is { Row: >= 0 and var row, Offset: var offset })
                {
                    var bytes =
                        BlockAt(Message(row), offset, room.Slice(lane * BlockBytes, BlockBytes), TDigest.IsBigEndian);
                    Spread(MemoryMarshal.Cast<byte, uint>(bytes), block[lane..], TDigest.IsBigEndian);
                }
            }

            TDigest.Compress(
                MemoryMarshal.Cast<uint, Vector<uint>>(state), MemoryMarshal.Cast<uint, Vector<uint>>(block));
            for (var lane = 0; lane < lanes; lane++)
            {
                if (work[lane].Row is >= 0 and var row && (work[lane].Offset += BlockBytes) > Message(row).Length + 8)
                {
                    for (var i = 0; i < digest.Length; i++)
                    {
                        digest[i] = Ordered(state[i * lanes + lane], TDigest.IsBigEndian);
                    }

                    Set(row, MemoryMarshal.AsBytes(digest));
                    (work[lane].Row, done) = (-1, done + 1);
                }
            }
        }

        [MethodImpl(Hot.Inline)]
        static uint Ordered(uint word, bool reverses) => reverses ? BinaryPrimitives.ReverseEndianness(word) : word;

        [MethodImpl(Hot.Inline)]
        static void Spread(ReadOnlySpan<uint> words, Span<uint> lane, bool reverses)
        {
            for (var i = 0; i < words.Length; i++)
            {
                lane[i * Vector<uint>.Count] = Ordered(words[i], reverses);
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private Selection Rows(Func<Row, bool> wants)
    {
        var rows = Selection.Allocate(_call.RowCount, _call.Arena);
        var count = 0;
        for (var row = 0; row < _call.RowCount; row++)
        {
            if (Bitmap.IsValid(_valid, row) && wants(new(_call.Arguments, row)))
            {
                rows.Span[count++] = row;
            }
        }

        return rows.Slice(0, count);
    }

    [MethodImpl(Hot.Inline)]
    private ReadOnlySpan<byte> Message(int row) => _call[0].Get<StringView>(row).Span;

    private void Set(int row, ReadOnlySpan<byte> digest)
    {
        var text = _call.Arena.AllocateBytes(2 * digest.Length);
        Convert.TryToHexStringLower(digest, text, out _);
        _results.Values<StringView>()[row] = StringView.Over(text);
        Bitmap.Set(_results.Validity, row);
    }
}
