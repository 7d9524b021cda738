using Frames.Core;

namespace Frames.Examples;

/// <summary>Counts words, with a combine on the map side and one shuffle.</summary>
public static class WordCount
{
    /// <summary>The most frequent words of some lines. Ties go by the alphabet.</summary>
    public static List<(string Word, int Count)> Run(Rdd<string> lines, int top) => lines
        .FlatMap(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        .Map(word => (word, 1))
        .ReduceByKey((a, b) => a + b)
        .SortBy(pair => (-pair.Value, pair.Key))
        .Take(top);
}
