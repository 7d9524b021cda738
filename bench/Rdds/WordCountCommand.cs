using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Frames.Bench.Tpch;
using static System.FormattableString;

namespace Frames.Bench.Rdds;

/// <summary>Compares the usual RDD word count with PLINQ, both as it is usually written and as it is fastest.</summary>
internal sealed class WordCountCommand : Command
{
    private const int Vocabulary = 100_000;

    private readonly Option<int> _megabytes =
        new("--megabytes") { Description = "The size of the text.", DefaultValueFactory = _ => 1024 };
    private readonly Option<bool> _groupBy =
        new("--group-by") { Description = "Also run PLINQ's GroupBy, which holds every word in memory." };

    public WordCountCommand()
        : base("wordcount", "Counts the words of a large text with an RDD and with PLINQ.")
    {
        Options.Add(_megabytes);
        Options.Add(_groupBy);
        SetAction(Run);
    }

    private static List<(string, int)> WithFrames(string path)
    {
        using var context = new FramesContext();
        return context.TextFile(path)
            .FlatMap(line => line.Split(' '))
            .Map(word => (word, 1))
            .ReduceByKey((a, b) => a + b)
            .Collect();
    }

    private static ParallelQuery<string> Words(string path) =>
        File.ReadLines(path).AsParallel().SelectMany(line => line.Split(' '));

    private static List<(string, int)> WithGroupBy(string path) =>
        [.. Words(path).GroupBy(word => word).Select(group => (group.Key, group.Count()))];

    private static List<(string, int)> WithAggregate(string path) => Words(path).Aggregate(
        () => new Dictionary<string, int>(),
        (counts, word) => Add(counts, word, 1),
        (counts, others) => others.Aggregate(counts, (all, other) => Add(all, other.Key, other.Value)),
        counts => counts.Select(entry => (entry.Key, entry.Value)).ToList());

    private static Dictionary<string, int> Add(Dictionary<string, int> counts, string word, int count)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(counts, word, out _) += count;
        return counts;
    }

    // As in real text, a word's frequency is about inverse to its rank, and frequent words are short.
    private static void WriteText(string path, long bytes)
    {
        var random = new Random(1);
        var words = Enumerable.Range(2, Vocabulary)
            .Select(rank => random.GetString("abcdefghijklmnopqrstuvwxyz", random.Next(2, 5 + (int)Math.Log(rank))))
            .ToArray();
        using var writer = new StreamWriter(path);
        while (bytes > 0)
        {
            var line = string.Join(
                ' ', Enumerable.Range(0, 12).Select(_ => words[(int)Math.Pow(Vocabulary, random.NextDouble()) - 1]));
            writer.WriteLine(line);
            bytes -= line.Length + 1;
        }
    }

    private int Run(ParseResult given)
    {
        var megabytes = given.GetValue(_megabytes);
        var path = TpchData.Folder(Invariant($"text-{megabytes}"), folder =>
            WriteText(Path.Combine(folder, "text"), (long)megabytes << 20));
        List<(string Name, Func<string, List<(string, int)>> Count)> ways =
            [("Frames", WithFrames), ("PLINQ Aggregate", WithAggregate)];
        if (given.GetValue(_groupBy))
        {
            ways.Add(("PLINQ GroupBy", WithGroupBy));
        }

        var results = ways.ConvertAll(way =>
        {
            var start = Stopwatch.GetTimestamp();
            var counts = way.Count(Path.Combine(path, "text"));
            return (way.Name, Stopwatch.GetElapsedTime(start).TotalSeconds, Counts: counts.ToHashSet());
        });
        Console.WriteLine("| Engine | Seconds | Frames / this | Answer |\n| --- | ---: | ---: | --- |");
        foreach (var (name, seconds, counts) in results)
        {
            var verdict = counts.SetEquals(results[0].Counts) ? "same" : "WRONG";
            Console.WriteLine(
                Invariant($"| {name} | {seconds:F2} | {results[0].TotalSeconds / seconds:F2} | {verdict} |"));
        }

        return results.TrueForAll(result => result.Counts.SetEquals(results[0].Counts)) ? 0 : 1;
    }
}
