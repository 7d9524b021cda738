using System.CommandLine;
using System.Diagnostics;
using Frames.Core.Configuration;
using Frames.Core.Events;
using static System.FormattableString;

namespace Frames.Bench.Rdds;

/// <summary>
/// Sorts and reduces an RDD of ten times the memory budget, checks the results, and reports time and memory.
/// </summary>
internal sealed class SpillCommand : Command
{
    // A key of 8 bytes and a text of 92 letters. As .NET objects they take more than twice that.
    private const int RecordBytes = 100;

    private readonly Option<string> _memory =
        new("--memory") { Description = "The budget.", DefaultValueFactory = _ => "256m" };
    private readonly Option<string> _only = new("--only") { Description = "Run only the job sort or reduce." };

    public SpillCommand()
        : base("spill", "Sorts and reduces an RDD of ten times the memory budget.")
    {
        Options.Add(_memory);
        Options.Add(_only);
        SetAction(Run);
    }

    /// <summary>Each key from 0 to half the count occurs twice, in a scrambled order.</summary>
    private static Rdd<(long Key, string Value)> Records(FramesContext context, long count) =>
        context.Range(0, count, 1, partitions: 8).MapPartitionsWithIndex((partition, numbers) =>
        {
            const long Prime = 2_654_435_761;
            var random = new Random(partition);
            var letters = random.GetString("abcdefghijklmnopqrstuvwxyz", 1 << 20);
            return numbers.Select(n =>
                (
                    n * Prime % count / 2,
                    letters.Substring(random.Next(letters.Length - RecordBytes), RecordBytes - sizeof(long))));
        });

    private static bool Sort(Rdd<(long Key, string Value)> records, long count)
    {
        var partitions =
            records.SortByKey().Keys().MapPartitions<long, (long First, long Count, bool IsInOrder)>(keys =>
            {
                var (first, seen, isInOrder) = (0L, 0L, true);
                foreach (var key in keys)
                {
                    first = seen == 0 ? key : first;
                    isInOrder &= key == first + (seen++ / 2);
                }

                return [(first, seen, isInOrder)];
            }).Collect();
        long passed = 0;
        return partitions.TrueForAll(part => part.IsInOrder && part.First == ((passed += part.Count) - part.Count) / 2)
            && passed == count;
    }

    private static bool Reduce(Rdd<(long Key, string Value)> records, long count) => records
        .ReduceByKey((a, b) => a + b)
        .Filter(pair => pair.Value.Length == 2 * (RecordBytes - sizeof(long)))
        .Count() == count / 2;

    private int Run(ParseResult given)
    {
        var memory = given.GetRequiredValue(_memory);
        var count = 10 * Setting.ParseBytes(memory) / RecordBytes / 2 * 2;
        (string Name, Func<Rdd<(long, string)>, long, bool> Run)[] jobs = [("sort", Sort), ("reduce", Reduce)];
        var allRight = true;
        Console.WriteLine(
            "| Job | Records | Seconds | Spilled MB | Peak MB | Answer |\n| --- | ---: | ---: | ---: | ---: | --- |");
        foreach (var (name, job) in jobs.Where(job => (given.GetValue(_only) ?? job.Name) == job.Name))
        {
            using var context = new FramesContext(new FramesConf().Set("spark.driver.memory", memory));
            long spilled = 0;
            context.Events.Subscribe(posted => spilled += (posted as TaskEnded)?.Metrics.SpilledBytes ?? 0);
            SelfProcess.ResetPeakMemory();
            var start = Stopwatch.GetTimestamp();
            var isRight = job(Records(context, count), count);
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            context.Events.Flush();
            var (peak, verdict) = (SelfProcess.PeakMemory() >> 20, isRight ? "right" : "WRONG");
            Console.WriteLine(Invariant($"| {name} | {count} | {seconds:F1} | {spilled >> 20} | {peak} | {verdict} |"));
            allRight &= isRight;
        }

        return allRight ? 0 : 1;
    }
}
