using Frames.Core;
using Frames.Examples;

using var context = new FramesContext();
var readings = context.Range(0, 24).Map(i => new Reading($"station {i % 3}", (int)(i * 7 % 24), i * 37 % 41));
var edges = context.Parallelize([("a", "b"), ("a", "c"), ("b", "c"), ("c", "a"), ("d", "c")]);

IEnumerable<string>? lines = args switch
{
    ["wordcount", var path] => WordCount.Run(context.TextFile(path), top: 10).Select(row => $"{row.Count} {row.Word}"),
    ["pi"] => [$"{Pi.Run(context, points: 10_000_000)}"],
    ["secondarysort"] => SecondarySort.Run(readings, partitions: 2).Map(reading => $"{reading}").Collect(),
    ["top"] =>
        TopPerGroup.Run(readings, count: 3).Map(row => $"{row.Station}: {string.Join(' ', row.Values)}").Collect(),
    ["pagerank"] => PageRank.Run(edges, rounds: 20).SortByKey().Map(row => $"{row.Key} {row.Value:F3}").Collect(),
    _ => null,
};
Console.WriteLine(string.Join('\n', lines ?? ["Run one of: wordcount PATH, pi, secondarysort, top, pagerank."]));
return lines is null ? 2 : 0;
