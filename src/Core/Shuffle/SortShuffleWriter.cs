using System.Runtime.CompilerServices;
using Frames.Core.IO;
using Frames.Core.Memory;

namespace Frames.Core.Shuffle;

/// <summary>
/// Gathers serialized records in pages, and orders them by partition as it writes them. When memory is refused it
/// writes a run. The runs' frames are copied into the one data file as they are, without being decoded.
/// </summary>
internal sealed class SortShuffleWriter(int partitions, TaskContext task) : IShuffleWriter
{
    private const int PageBytes = 64 << 10;
    private const int None = -1;

    // Longer runs would save little copying, and would crowd out the task's other operators.
    private const long MaxRunBytes = 64 << 20;

    private readonly MemoryReservation _memory = task.Reserve("shuffle write");
    private readonly List<FileMapOutput> _runs = [];
    private readonly List<byte[]> _pages = [];
    private readonly List<Record> _records = [];
    private readonly int[] _last = [.. Enumerable.Repeat(None, partitions)];
    private int _pageEnd;

    public void Write(int partition, ReadOnlySpan<byte> record)
    {
        if (_pages.Count == 0 || _pages[^1].Length - _pageEnd < record.Length)
        {
            AddPage(Math.Max(PageBytes, record.Length));
        }

        record.CopyTo(_pages[^1].AsSpan(_pageEnd));
        _records.Add(new Record(_pages.Count - 1, _pageEnd, record.Length, _last[partition]));
        _last[partition] = _records.Count - 1;
        _pageEnd += record.Length;
    }

    public FileMapOutput Finish() => FileMapOutput.InOneFile(partitions, task, (partition, file) =>
    {
        foreach (var segment in _runs.SelectMany(run => run.SegmentsOf(partition)))
        {
            segment.File.CopyTo(file, segment.Offset, segment.Length);
        }

        WritePartition(partition, file);
    });

    private void AddPage(int size)
    {
        var needed = size + (long)_pages.Count * PageBytes + 2L * _records.Count * Unsafe.SizeOf<Record>();
        if (needed > MaxRunBytes || !_memory.TryResize(Math.Max(needed, _memory.Size + size)))
        {
            if (_pages.Count > 0)
            {
                _runs.Add(task.Own(FileMapOutput.InOneFile(partitions, task, WritePartition)));
                task.Metrics.SpilledBytes += _runs[^1].Sizes.Sum();
            }

            _pages.Clear();
            _records.Clear();
            Array.Fill(_last, None);
            _memory.Resize(size);
        }

        _pages.Add(new byte[size]);
        _pageEnd = 0;
    }

    private void WritePartition(int partition, ScratchFile file)
    {
        Stack<int> chain = new();
        for (var index = _last[partition]; index != None; index = _records[index].Previous)
        {
            chain.Push(index);
        }

        using var stream = file.OpenWrite();
        foreach (var index in chain)
        {
            var record = _records[index];
            stream.Write(_pages[record.Page].AsSpan(record.Start, record.Length));
        }
    }

    /// <summary>Where a record lies, and which record of the same partition came before it.</summary>
    private readonly record struct Record(int Page, int Start, int Length, int Previous);
}
