namespace Frames.Columnar.Memory;

/// <summary>
/// Cuts <see cref="HugePages"/> into runs of equal units. A page that empties serves any size next, and all but a few
/// empty pages go back to the system, so the process shrinks again after a large query.
/// </summary>
internal sealed unsafe class PagePool
{
    /// <summary>
    /// A little over 16 KB, so that a power of two with its padding still fills a whole number of units.
    /// </summary>
    public const int Unit = (16 << 10) + 256;

    public const int UnitsInPage = HugePages.Size / Unit;

    private const int MostEmptyPages = 12;

    private static readonly UInt128 AllUnits = Run(UnitsInPage);

    private readonly Lock _gate = new();

    /// <summary>For each length, the pages whose longest free run has it.</summary>
    private readonly LinkedList<Page>?[] _byLongestRun = new LinkedList<Page>?[UnitsInPage + 1];

    /// <summary>Takes a run from the fullest page that has room for it.</summary>
    public Page Rent(int units, out byte* start)
    {
        lock (_gate)
        {
            var longest = units;
            while (longest < UnitsInPage && _byLongestRun[longest]?.First is null)
            {
                longest++;
            }

            var page = _byLongestRun[longest]?.First?.Value ?? new Page();
            var starts = page.Free;
            for (var covered = 1; covered < units; covered += Math.Min(covered, units - covered))
            {
                starts &= starts >> Math.Min(covered, units - covered);
            }

            var first = (int)UInt128.TrailingZeroCount(starts);
            Update(page, page.Free & ~(Run(units) << first));
            start = page.Start + (first * Unit);
            return page;
        }
    }

    public void Return(Page page, byte* start, int units)
    {
        lock (_gate)
        {
            Update(page, page.Free | (Run(units) << (int)((start - page.Start) / Unit)));
            if (page.Free != AllUnits || page.Node.List!.Count <= MostEmptyPages)
            {
                return;
            }

            page.Node.List.Remove(page.Node);
        }

        HugePages.Unmap(page.Start, HugePages.Size);
    }

    private static UInt128 Run(int units) => (UInt128.One << units) - 1;

    private void Update(Page page, UInt128 free)
    {
        page.Free = free;
        var longest = 0;
        for (; free != 0; free &= free >> 1)
        {
            longest++;
        }

        page.Node.List?.Remove(page.Node);
        (_byLongestRun[longest] ??= new()).AddFirst(page.Node);
    }

    internal sealed class Page
    {
        public Page() => Node = new(this);

        public byte* Start { get; } = HugePages.Map(HugePages.Size);

        /// <summary>A bit for each unit that is not rented.</summary>
        public UInt128 Free { get; set; } = AllUnits;

        public LinkedListNode<Page> Node { get; }
    }
}
