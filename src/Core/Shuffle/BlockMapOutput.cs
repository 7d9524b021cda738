using Frames.Core.Execution;
using Frames.Core.IO;
using Frames.Core.Memory;

namespace Frames.Core.Shuffle;

/// <summary>
/// The blocks that one map task handed to a <see cref="BlockShuffle{TBlock}"/>. Each is in memory or on disk. A block
/// that is lent out is pinned: it is neither evicted nor freed until it comes back.
/// </summary>
internal sealed class BlockMapOutput<TBlock> : IMapOutput
    where TBlock : class, IDisposable
{
    private readonly Lock _lock = new();
    private readonly List<Slot>?[] _partitions;
    private readonly List<Slot> _resident = [];
    private readonly StorageLease _lease;
    private readonly IBlockCodec<TBlock> _codec;
    private readonly ExecutorEnv _env;
    private readonly int _shuffleId;
    private bool _disposed;

    public BlockMapOutput(int shuffleId, int partitions, IBlockCodec<TBlock> codec, ExecutorEnv env)
    {
        (_shuffleId, _codec, _env) = (shuffleId, codec, env);
        _partitions = new List<Slot>?[partitions];
        _lease = new StorageLease(rddId: null, Evict);
        Sizes = new long[partitions];
    }

    public long[] Sizes { get; }

    public long Rows { get; private set; }

    public int CountIn(int partition) => _partitions[partition]?.Count ?? 0;

    public void Add(int partition, TBlock block)
    {
        var slot = new Slot { Block = block, Size = Math.Max(1, _codec.SizeOf(block)) };
        lock (_lock)
        {
            _resident.Add(slot);
            _env.Memory.Book(_lease, slot.Size);
            (_partitions[partition] ??= []).Add(slot);
            Sizes[partition] += slot.Size;
            Rows += _codec.RowsIn(block);
        }

        _env.Memory.MakeRoom(_lease);
    }

    public void Serve(int partition, Stream target, bool compress)
    {
        using var frames = new MemoryStream();
        foreach (var slot in _partitions[partition] ?? [])
        {
            if (Pin(slot) is not { } block)
            {
                new FileSegment(slot.File ?? throw Removed(), slot.Offset, slot.Length).Serve(target);
                continue;
            }

            try
            {
                Encode(block, frames, compress);
            }
            finally
            {
                Unpin(slot);
            }

            RemoteParts.WriteLength(target, frames.Length);
            frames.WriteTo(target);
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _disposed = true;
            foreach (var slot in _resident)
            {
                if (slot.Pins == 0)
                {
                    Free(slot);
                }
            }

            _resident.Clear();
        }
    }

    private void Evict(long wanted)
    {
        lock (_lock)
        {
            if (_disposed || _env.Shuffles.SharedFile(_shuffleId, 0) is not { } file)
            {
                return;
            }

            using var frames = new MemoryStream();
            for (var i = _resident.Count - 1; i >= 0 && wanted > 0; i--)
            {
                if (_resident[i] is { Pins: 0 } slot)
                {
                    WriteOut(slot, file, frames);
                    Free(slot);
                    _resident.RemoveAt(i);
                    wanted -= slot.Size;
                }
            }
        }
    }

    // Other map tasks append to the file too, so a block's frames are gathered and appended at once.
    private void WriteOut(Slot slot, ScratchFile file, MemoryStream frames)
    {
        Encode(slot.Block!, frames, _env.Scratch.Compresses);

        slot.Offset = file.Append(frames.GetBuffer().AsSpan(0, (int)frames.Length));
        (slot.File, slot.Length) = (file, frames.Length);
        TaskContext.Current?.Metrics.SpilledBytes += frames.Length;
    }

    private void Encode(TBlock block, MemoryStream frames, bool compress)
    {
        frames.SetLength(0);
        using var stream = new FrameOutputStream(frames.Write, compress);
        _codec.Write(block, stream);
    }

    private static IOException Removed() => new("The shuffle has been removed.");

    private void Free(Slot slot)
    {
        if (slot.Block is { } block)
        {
            slot.Block = null;
            block.Dispose();
            _env.Memory.Book(_lease, -slot.Size);
        }
    }

    private TBlock? Pin(Slot slot)
    {
        lock (_lock)
        {
            slot.Pins += slot.Block is null ? 0 : 1;
            return slot.Block;
        }
    }

    private void Unpin(Slot slot)
    {
        lock (_lock)
        {
            if (--slot.Pins == 0 && _disposed)
            {
                Free(slot);
            }
        }
    }

    /// <summary>A reader's hold on one block at a time.</summary>
    public sealed class Loan : IDisposable
    {
        private BlockMapOutput<TBlock>? _owner;
        private Slot? _pinned;
        private TBlock? _copy;

        /// <summary>Gives back the block that is held, and borrows another.</summary>
        public TBlock Borrow(BlockMapOutput<TBlock> output, int partition, int index)
        {
            Dispose();
            var slot = output._partitions[partition]![index];
            if (output.Pin(slot) is { } block)
            {
                (_owner, _pinned) = (output, slot);
                return block;
            }

            using var stream = slot.File?.OpenRead(slot.Offset, slot.Length)
                ?? throw Removed();
            return _copy = output._codec.Read(stream);
        }

        public void Dispose()
        {
            _owner?.Unpin(_pinned!);
            _copy?.Dispose();
            (_owner, _pinned, _copy) = (null, null, null);
        }
    }

    private sealed class Slot
    {
        public TBlock? Block;
        public long Size;
        public int Pins;
        public ScratchFile? File;
        public long Offset;
        public long Length;
    }
}
