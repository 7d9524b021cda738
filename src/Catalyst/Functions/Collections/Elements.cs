using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Collections;

/// <summary>
/// The elements of a vector of arrays or maps, one after another, so that a lambda can run over them all.
/// </summary>
internal sealed class Elements
{
    private readonly Arena _arena;

    public Elements(ColumnVector lists, Arena arena)
    {
        var copy = new VectorBuilder(lists.Type, _arena = arena, lists.Length);
        copy.AppendAll(lists);
        Lists = copy.Build();
        Owners = Selection.Allocate(Lists.Children[0].Length, arena);
        for (var row = 0; row < lists.Length; row++)
        {
            Owners.Span.Slice(this[row].Offset, this[row].Length).Fill(row);
        }
    }

    /// <summary>The lists, as a flat vector whose children hold their elements and nothing else.</summary>
    public ColumnVector Lists { get; }

    /// <summary>The row that each element belongs to.</summary>
    public Selection Owners { get; }

    public ListView this[int row] => Lists.Get<ListView>(row);

    /// <summary>Each element's index within its list.</summary>
    public ColumnVector Indices()
    {
        var indices = ColumnVector.Allocate(DataTypes.Integer, Owners.Count, _arena);
        for (var i = 0; i < Owners.Count; i++)
        {
            indices.Values<int>()[i] = i - this[Owners.Span[i]].Offset;
        }

        return indices;
    }

    /// <summary>SQL's OR of a condition over a row's elements, or its AND if the decisive value is false.</summary>
    public bool? Decide(int row, ColumnVector condition, bool decisive) =>
        Decide(row, condition, static (values, i) => values.IsNull(i) ? null : values.Get<bool>(i), decisive);

    /// <summary>The same, for a condition that is computed only until an element decides.</summary>
    public bool? Decide<TState>(int row, TState state, Func<TState, int, bool?> condition, bool decisive)
    {
        var sawNull = false;
        for (var i = this[row].Offset; i < this[row].End; i++)
        {
            var value = condition(state, i);
            sawNull |= value is null;
            if (value == decisive)
            {
                return decisive;
            }
        }

        return sawNull ? null : !decisive;
    }

    /// <summary>The lists without the elements for which a flat vector of booleans is not true.</summary>
    public ColumnVector Where(ColumnVector keep)
    {
        var kept = new VectorBuilder(Lists.Type, _arena, Lists.Length);
        for (var row = 0; row < Lists.Length; row++)
        {
            for (var i = this[row].Offset; i < this[row].End; i++)
            {
                for (var child = 0; child < kept.Children.Length && !keep.IsNull(i) && keep.Get<bool>(i); child++)
                {
                    kept.Children[child].AppendRow(Lists.Children[child], i);
                }
            }

            if (Lists.IsNull(row))
            {
                kept.AppendNull();
            }
            else
            {
                kept.EndRow();
            }
        }

        return kept.Build();
    }
}
