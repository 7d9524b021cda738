using Frames.Core;

namespace Frames.Examples;

/// <summary>
/// Ranks pages by their links. The links are partitioned and cached once, and the ranks keep that partitioner, so each
/// round shuffles only the contributions.
/// </summary>
public static class PageRank
{
    private const double Damping = 0.85;

    /// <summary>The rank of each page that links to another. The ranks start at 1.</summary>
    public static Rdd<(string Page, double Rank)> Run(Rdd<(string From, string To)> edges, int rounds)
    {
        var partitioner = new HashPartitioner<string>(edges.Context.DefaultParallelism);
        var links = edges.Distinct().GroupByKey(partitioner).Cache();
        var ranks = links.MapValues(_ => 1.0);
        for (var round = 0; round < rounds; round++)
        {
            var received = links.Join(ranks).Values()
                .FlatMap(page => page.Left.Select(target => (target, page.Right / page.Left.Count)))
                .ReduceByKey((a, b) => a + b, partitioner);
            ranks = links.LeftOuterJoin(received)
                .MapValues(page => 1 - Damping + (Damping * page.Right.GetValueOrDefault(0)));
        }

        return ranks;
    }
}
