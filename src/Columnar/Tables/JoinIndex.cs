using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>
/// The rows of a join's build side by key. The rows of one key lie side by side in their original order, so that
/// there are no chains to follow. Many threads may probe at once.
/// </summary>
internal sealed unsafe class JoinIndex
{
    private readonly int* _rows;

    /// <summary>Where each key's rows start in <see cref="_rows"/>. Null if every key has one row.</summary>
    private readonly int* _starts;

    [MethodImpl(Hot.Loop)]
    public JoinIndex(ColumnVector[] keys, bool[] nullSafe, Arena arena)
    {
        using var scratch = new Arena();
        Keys = new(keys, nullSafe, arena, scratch, out var found);
        var (rows, ids) = found;
        _rows = arena.Allocate<int>(rows.Count);
        if (Keys.Count == rows.Count)
        {
            for (var i = 0; i < rows.Count; i++)
            {
                _rows[ids.Rows[i]] = rows.Rows[i];
            }

            return;
        }

        // A counting sort. Filling moves each start on to the next key's, so they are kept one place ahead.
        _starts = arena.AllocateZeroed<int>(Keys.Count + 2L);
        for (var i = 0; i < ids.Count; i++)
        {
            _starts[ids.Rows[i] + 2]++;
        }

        for (var id = 0; id < Keys.Count; id++)
        {
            _starts[id + 2] += _starts[id + 1];
        }

        for (var i = 0; i < ids.Count; i++)
        {
            _rows[_starts[ids.Rows[i] + 1]++] = rows.Rows[i];
        }
    }

    public KeyIndex Keys { get; }

    public bool IsUnique => _starts == null;

    /// <summary>
    /// The pairs of a probe row and a build row with equal keys, in the order of the probe rows, a batch at a time.
    /// The pairs live in <paramref name="step"/>, which is reset before each batch of them.
    /// </summary>
    public IEnumerable<(Selection Probe, Selection Build)> Matches(ColumnVector[] keys, Arena scratch, Arena step)
    {
        var (rows, ids) = Keys.Find(keys, needsIds: true, scratch);
        for (var cursor = (Index: 0, Offset: 0); cursor.Index < rows.Count;)
        {
            step.Reset();
            yield return NextPairs(rows, ids, ref cursor, step);
        }
    }

    [MethodImpl(Hot.Loop)]
    private (Selection, Selection) NextPairs(
        Selection rows, Selection ids, ref (int Index, int Offset) cursor, Arena step)
    {
        if (_starts == null)
        {
            cursor.Index = rows.Count;
            return (rows, new Selection(_rows, Keys.Count).Take(ids, step));
        }

        var probe = step.Allocate<int>(Batch.TargetRows);
        var build = step.Allocate<int>(Batch.TargetRows);
        var count = 0;
        var (index, offset) = cursor;
        for (; index < rows.Count; index++, offset = 0)
        {
            var start = _starts[ids.Rows[index]] + offset;
            var wanted = _starts[ids.Rows[index] + 1] - start;
            var taken = Math.Min(wanted, Batch.TargetRows - count);
            for (var i = 0; i < taken; i++, count++)
            {
                probe[count] = rows.Rows[index];
                build[count] = _rows[start + i];
            }

            if (taken < wanted)
            {
                offset += taken;
                break;
            }
        }

        cursor = (index, offset);
        return (new(probe, count), new(build, count));
    }
}
