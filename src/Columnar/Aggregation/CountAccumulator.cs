using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Aggregation;

/// <summary>Counts the rows in which no argument is null, or else each is true. The state is a bigint.</summary>
/// <remarks>Callers resize before they add, so every group id lies within the counts.</remarks>
internal sealed unsafe class CountAccumulator(Arena memory, bool ifTrue = false) : Accumulator
{
    private readonly GroupArray<long> _counts = new(memory);

    public override void Resize(int groups) => _counts.Resize(groups);

    [MethodImpl(Hot.Loop)]
    public override void Update(ReadOnlySpan<ColumnVector> arguments, GroupIds groups, Arena scratch)
    {
        var rows = groups.RowCount;
        ulong* valid = null;
        foreach (var argument in arguments)
        {
            var counted = ifTrue ? Booleans.RowsThatAre(true, argument, scratch) : Booleans.Validity(argument, scratch);
            valid = Bitmap.Intersect(valid, counted, rows, scratch);
        }

        var counts = _counts.Values;
        if (groups.GroupCount == 1)
        {
            counts[0] += valid == null ? rows : Bitmap.CountSet(valid, rows);
            return;
        }

        var ids = groups.Ids.Rows;
        for (var row = 0; row < rows; row++)
        {
            counts[ids[row]] += Bitmap.IsValid(valid, row) ? 1 : 0;
        }
    }

    [MethodImpl(Hot.Loop)]
    public override void Merge(ColumnVector states, GroupIds groups, Arena scratch)
    {
        var more = states.Flatten(scratch).Values<long>();
        var counts = _counts.Values;
        var ids = groups.Ids.Rows;
        for (var row = 0; row < more.Length; row++)
        {
            counts[ids[row]] += more[row];
        }
    }

    public override ColumnVector States(int start, int count, Arena arena) =>
        new(DataTypes.Long, PhysicalType.Int64, count, _counts.Values + start, null);

    public override ColumnVector Results(int start, int count, Arena arena) => States(start, count, arena);
}
