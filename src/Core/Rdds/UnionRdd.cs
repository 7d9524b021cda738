namespace Frames.Core.Rdds;

/// <summary>The partitions of several RDDs, one RDD after the other.</summary>
internal sealed class UnionRdd<T> : Rdd<T>
{
    private readonly int[] _starts;

    public UnionRdd(FramesContext context, IReadOnlyList<Rdd<T>> parents)
        : this(context, parents, StartsOf(parents))
    {
    }

    private UnionRdd(FramesContext context, IReadOnlyList<Rdd<T>> parents, int[] starts)
        : base(context, starts[^1], [.. parents.Select((parent, i) => Edge(parent, starts[i], starts[i + 1]))])
    {
        _starts = starts;
        Name = "Union";
    }

    protected override IEnumerable<T> Compute(int partition, TaskContext task)
    {
        var index = Array.FindLastIndex(_starts, start => start <= partition);
        return Parent<T>(index).Iterate(partition - _starts[index], task);
    }

    private static NarrowDependency Edge(Rdd parent, int start, int end) =>
        new(parent, partition => partition >= start && partition < end ? [partition - start] : []);

    private static int[] StartsOf(IReadOnlyList<Rdd<T>> parents)
    {
        var starts = new int[parents.Count + 1];
        for (var i = 0; i < parents.Count; i++)
        {
            starts[i + 1] = starts[i] + parents[i].PartitionCount;
        }

        return starts;
    }
}
