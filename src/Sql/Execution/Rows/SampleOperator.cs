using Frames.Catalyst.Functions.Hashes;
using Frames.Catalyst.Plans;
using Frames.Sql.Execution.Joins;

namespace Frames.Sql.Execution.Rows;

/// <summary>
/// The same seed and partitions give the same draws, so samples with adjoining bounds split their input.
/// Without replacement, the draws are Spark's.
/// </summary>
internal sealed class SampleOperator(Sample sample, Operator input) : Operator(input.Output, input)
{
    public override string Details =>
        FormattableString.Invariant($"{sample.Lower} to {sample.Upper}, seed {sample.Seed}");

    protected override Rdd<Batch> Execute(RunningQuery query, Seq<RuntimeFilter> filters)
    {
        var (lower, upper, replaces, seed, _) = sample;
        return Pipe(Input.Run(query).Indeterminate(), (task, batches) =>
        {
            var place = task.Environment.PartitionId + (task.Environment.Round << 32);
            var random = new XorShiftRandom(unchecked(seed + place));
            return task.Each(batches)
                .Select(batch =>
                    batch.Select(
                        Selection.Of([.. Enumerable.Range(0, batch.RowCount).SelectMany(Copies)], task.Scratch),
                        task.Scratch))
                .Where(batch => batch.RowCount > 0);

            IEnumerable<int> Copies(int row) =>
                Enumerable.Repeat(row, replaces ? Poisson(random, upper - lower) : Within(random.NextDouble()));

            int Within(double draw) => draw >= lower && draw < upper ? 1 : 0;
        });
    }

    /// <summary>The number of events in a span of time, where the gaps between them average one.</summary>
    private static int Poisson(XorShiftRandom random, double mean)
    {
        var events = 0;
        while ((mean += Math.Log(1 - random.NextDouble())) > 0)
        {
            events++;
        }

        return events;
    }
}
