namespace Frames.Core.Files.Remote;

/// <summary>The bytes of a file from one offset up to another.</summary>
internal readonly record struct FileRange(long Start, long End)
{
    public long Length => End - Start;

    public bool Contains(long offset) => offset >= Start && offset < End;

    public bool Overlaps(FileRange other) => Start < other.End && other.Start < End;
}

/// <summary>
/// Turns small reads into few requests, which are under way before their bytes are needed. A file is read along lanes,
/// each forwards, as Parquet's columns are. Every lane has a window around its cursor. What is in the windows is
/// fetched, with near ranges in one request, and what has left them is dropped.
/// </summary>
internal sealed class RemoteFile(ObjectStore store, FileEntry file) : ReadableFile
{
    /// <summary>So many bytes take about as long to arrive as one more request takes to start.</summary>
    private const int SmallBytes = 256 << 10;

    private const int StepBytes = 1 << 20;
    private const int RequestBytes = 4 << 20;
    private const int MostGuessedBytes = 8 << 20;
    private const int MostGuessedLanes = 8;

    private readonly CancellationTokenSource _closing = new();
    private readonly List<Lane> _lanes = [];
    private readonly List<(FileRange Range, Task<byte[]> Bytes)> _blocks = [];
    private bool _isClosed;

    public FileEntry Entry => file;

    /// <summary>Starts to fetch ranges that will be read, each from its start, and holds about so many bytes.</summary>
    public void Expect(IReadOnlyList<FileRange> ranges, long bytes)
    {
        var share = (double)bytes / Math.Max(1, ranges.Sum(range => range.Length));
        lock (_lanes)
        {
            _lanes.Clear();
            _lanes.AddRange(ranges.OrderByDescending(range => range.Start).Select(range =>
                new Lane(range with { End = Math.Min(range.End, file.Length) }, (long)(range.Length * share))));
            Refill();
        }
    }

    public override int Read(Span<byte> buffer, long offset)
    {
        if (offset >= file.Length)
        {
            return 0;
        }

        var (range, bytes) = BlockAt(offset, buffer.Length);
        var rest = bytes.GetAwaiter().GetResult().AsSpan((int)(offset - range.Start));
        var count = Math.Min(rest.Length, buffer.Length);
        rest[..count].CopyTo(buffer);
        return count;
    }

    public override void Dispose()
    {
        lock (_lanes)
        {
            if (!_isClosed)
            {
                _isClosed = true;
                _closing.Cancel();
                _closing.Dispose();
                _blocks.Clear();
            }
        }
    }

    /// <summary>Sorted ranges, without overlaps, of which those less than a gap apart have become one.</summary>
    private static List<FileRange> Merge(IEnumerable<FileRange> ranges, long gap)
    {
        List<FileRange> merged = [];
        foreach (var range in ranges.OrderBy(range => range.Start))
        {
            if (merged is [.., var last] && range.Start - last.End <= gap)
            {
                merged[^1] = last with { End = Math.Max(last.End, range.End) };
            }
            else
            {
                merged.Add(range);
            }
        }

        return merged;
    }

    private (FileRange Range, Task<byte[]> Bytes) BlockAt(long offset, int wanted)
    {
        lock (_lanes)
        {
            ObjectDisposedException.ThrowIf(_isClosed, this);

            // Announced lanes come first, and of two that overlap, the one that starts later.
            var lane = _lanes.Find(each => each.Takes(offset));
            var before = lane?.Window;
            (lane ??= Guess(offset, wanted)).MoveTo(offset);
            if (lane.Window != before)
            {
                Refill();
            }

            return _blocks.Find(block => block.Range.Contains(offset));
        }
    }

    /// <summary>A lane for a read that was not announced. Near the end it starts early, for a footer.</summary>
    private Lane Guess(long offset, int wanted)
    {
        if (_lanes.FindAll(lane => lane.IsGuess) is { Count: MostGuessedLanes } guesses)
        {
            _lanes.Remove(guesses[0]);
        }

        var start = Math.Clamp(file.Length - SmallBytes, 0, offset);
        _lanes.Add(new Lane(new(start, file.Length), Math.Min(wanted, MostGuessedBytes)) { IsGuess = true });
        return _lanes[^1];
    }

    private void Refill()
    {
        var windows = Merge(_lanes.Select(lane => lane.Window), SmallBytes / 4);
        _blocks.RemoveAll(block => !windows.Exists(block.Range.Overlaps));
        foreach (var window in windows)
        {
            var start = window.Start;
            foreach (var held in _blocks.Select(block => block.Range).Where(window.Overlaps)
                .OrderBy(range => range.Start).Append(new(window.End, window.End)).ToList())
            {
                for (; start < held.Start; start += RequestBytes)
                {
                    var range = new FileRange(start, Math.Min(start + RequestBytes, held.Start));
                    _blocks.Add((range, store.DownloadAsync(file, range, _closing.Token)));
                }

                start = held.End;
            }
        }
    }

    /// <summary>A range that is read forwards. A guessed one looks ahead by as much as it has already read.</summary>
    private sealed class Lane(FileRange range, long ahead)
    {
        private long _cursor = range.Start;

        public bool IsGuess { get; init; }

        /// <summary>It moves in steps, so that requests stay large, and keeps a step behind the cursor.</summary>
        public FileRange Window
        {
            get
            {
                var done = _cursor - range.Start;
                var reach = Math.Max(SmallBytes, IsGuess ? Math.Clamp(2 * done, ahead, MostGuessedBytes) : ahead);
                var step = Math.Min(StepBytes, 1L << (int)long.Log2(reach / 2));
                var place = range.Start + (done / step * step);
                var end = place + ((reach + step - 1) / step * step);
                return new(Math.Max(range.Start, place - step), Math.Min(range.End, end));
            }
        }

        public bool Takes(long offset) => IsGuess ? Window.Contains(offset) || offset == Window.End
            : range.Contains(offset) && offset >= Window.Start;

        public void MoveTo(long offset) => _cursor = Math.Max(_cursor, offset);
    }
}
