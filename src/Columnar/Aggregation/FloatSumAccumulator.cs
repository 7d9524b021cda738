using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Aggregation;

/// <summary>Sums doubles in the order of the rows, as Spark does, so that the last digit agrees.</summary>
internal sealed unsafe class FloatSumAccumulator(bool isAverage, Arena memory)
    : SumAccumulator(DataTypes.Double, isAverage)
{
    private readonly GroupArray<(double Total, long Count)> _groups = new(memory);

    public override void Resize(int groups) => _groups.Resize(groups);

    public override ColumnVector Results(int start, int count, Arena arena)
    {
        var counts = arena.AllocateSpan<long>(count);
        var results = Totals(start, counts, arena);
        for (var i = 0; IsAverage && i < count; i++)
        {
            results.Values<double>()[i] /= counts[i];
        }

        return results;
    }

    [MethodImpl(Hot.Loop)]
    protected override void Add(ColumnVector values, long* counts, GroupIds groups, Arena scratch)
    {
        var numbers = values.Values<double>();
        var validity = values.Validity;
        var states = _groups.Values;
        if (groups.GroupCount == 1 && counts == null && validity == null)
        {
            // In a register, each addition need not wait for the last one's store.
            var total = states->Total;
            foreach (var number in numbers)
            {
                total += number;
            }

            *states = (total, states->Count + numbers.Length);
            return;
        }

        var ids = groups.Ids.Rows;
        for (var row = 0; row < numbers.Length; row++)
        {
            if (Bitmap.IsValid(validity, row))
            {
                var state = states + ids[row];
                state->Total += numbers[row];
                state->Count += counts == null ? 1 : counts[row];
            }
        }
    }

    protected override ColumnVector Totals(int start, Span<long> counts, Arena arena)
    {
        var totals = ColumnVector.Allocate(DataTypes.Double, counts.Length, arena);
        var slots = totals.Values<double>();
        for (var i = 0; i < counts.Length; i++)
        {
            (slots[i], counts[i]) = _groups.Values[start + i];
            if (counts[i] == 0)
            {
                totals.SetNull(i, arena);
            }
        }

        return totals;
    }
}
