using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Aggregation;

/// <summary>What an aggregate that gathers items does with them. It has no state, so all tasks share one.</summary>
/// <param name="ItemType">The type of the items.</param>
/// <param name="Items">An item for each row of the arguments, or a null for a row that does not count.</param>
/// <param name="Finish">The result for each list, once reduced. It must not change the lists.</param>
internal sealed record Gathering(
    DataType ItemType, Func<ColumnVector[], Arena, ColumnVector> Items, Func<Elements, ColumnVector> Finish)
{
    public ArrayType StateType => new(ItemType);

    /// <summary>Gives shorter flat lists that serve as well, whatever items follow.</summary>
    public Func<Elements, ColumnVector>? Reduce { get; init; }

    /// <summary>The length of list below which reducing is not worth its copying.</summary>
    public long ShortList { get; init; } = 8;

    /// <summary>Finds the result for one group by passes over its items, without holding them.</summary>
    public Func<IEnumerable<ColumnVector>, Arena, ColumnVector>? FinishInPasses { get; init; }
}
