using Frames.Columnar.Memory;

namespace Frames.Columnar.Vectors;

/// <summary>
/// Some rows of a table. Columns are made when they are first asked for: a scan decodes, and a filter or join gathers,
/// only the columns that something reads, and a chain of selections gathers each column once, at its end.
/// <para>
/// In a stream of batches, each is borrowed until the next is asked for. To keep rows, copy them into a
/// <see cref="BatchBuilder"/>. A stream holds no empty batches.
/// </para>
/// </summary>
internal class Batch
{
    /// <summary>
    /// The rows that a producer aims for, so that a few columns fit the processor's cache. Not a limit.
    /// </summary>
    public const int TargetRows = 4096;

    private readonly ColumnVector?[] _columns;

    public Batch(int rowCount, params ColumnVector[] columns)
    {
        RowCount = rowCount;
        _columns = columns;
    }

    protected Batch(int rowCount, int columnCount)
    {
        RowCount = rowCount;
        _columns = new ColumnVector?[columnCount];
    }

    public int RowCount { get; }

    public int ColumnCount => _columns.Length;

    public ColumnVector this[int column] => _columns[column] ??= Load(column);

    /// <summary>A batch that calls <paramref name="load"/> at most once for each column.</summary>
    public static Batch Lazy(int rowCount, int columnCount, Func<int, ColumnVector> load) =>
        new Loaded(rowCount, columnCount, load);

    /// <summary>All columns.</summary>
    public ColumnVector[] Columns()
    {
        var columns = new ColumnVector[ColumnCount];
        for (var i = 0; i < columns.Length; i++)
        {
            columns[i] = this[i];
        }

        return columns;
    }

    /// <summary>The given rows.</summary>
    public Batch Select(Selection rows, Arena arena) => new Selected(this, rows, arena);

    /// <summary>The given rows of a batch of flat vectors, as indices into them.</summary>
    public Batch Lookup(Selection rows) => new LookedUp(this, rows);

    public Batch Slice(int start, int count, Arena arena) =>
        count == RowCount ? this : Lazy(count, ColumnCount, i => this[i].Slice(start, count, arena));

    /// <summary>The given columns.</summary>
    public Batch Project(int[] ordinals) => new Projected(this, ordinals);

    /// <summary>This batch's columns, then those of another with as many rows.</summary>
    public Batch Beside(Batch right) => new Joined(this, right);

    protected virtual ColumnVector Load(int column) => throw new InvalidOperationException("All columns are loaded.");

    /// <summary>Some rows of a column that is not loaded yet.</summary>
    protected virtual ColumnVector LoadRows(int column, Selection rows, Arena arena) => this[column].Take(rows, arena);

    private ColumnVector Take(int column, Selection rows, Arena arena) =>
        _columns[column]?.Take(rows, arena) ?? LoadRows(column, rows, arena);

    private sealed class Loaded(int rowCount, int columnCount, Func<int, ColumnVector> load)
        : Batch(rowCount, columnCount)
    {
        protected override ColumnVector Load(int column) => load(column);
    }

    /// <summary>Rows of another batch. A further selection is composed with this one, once for all columns.</summary>
    private abstract class Indirect(Selection selection, int columnCount) : Batch(selection.Count, columnCount)
    {
        private Selection _asked;
        private Selection _composed;
        private (Arena? Arena, int Generation) _composedIn;

        protected Selection Rows => selection;

        protected unsafe Selection Compose(Selection rows, Arena arena)
        {
            // An arena hands out the same address again after a reset, so the address alone does not name a selection.
            if (rows.Rows != _asked.Rows || rows.Count != _asked.Count || (arena, arena.Generation) != _composedIn)
            {
                (_asked, _composed, _composedIn) = (rows, selection.Take(rows, arena), (arena, arena.Generation));
            }

            return _composed;
        }
    }

    private sealed class Selected(Batch source, Selection selection, Arena owner)
        : Indirect(selection, source.ColumnCount)
    {
        protected override ColumnVector Load(int column) => source.Take(column, Rows, owner);

        protected override ColumnVector LoadRows(int column, Selection rows, Arena arena) =>
            source.Take(column, Compose(rows, arena), arena);
    }

    private sealed class LookedUp(Batch source, Selection selection) : Indirect(selection, source.ColumnCount)
    {
        protected override ColumnVector Load(int column) => ColumnVector.Coded(source[column], Rows);

        protected override ColumnVector LoadRows(int column, Selection rows, Arena arena) =>
            ColumnVector.Coded(source[column], Compose(rows, arena));
    }

    private sealed class Projected(Batch source, int[] ordinals) : Batch(source.RowCount, ordinals.Length)
    {
        protected override ColumnVector Load(int column) => source[ordinals[column]];

        protected override ColumnVector LoadRows(int column, Selection rows, Arena arena) =>
            source.Take(ordinals[column], rows, arena);
    }

    private sealed class Joined(Batch left, Batch right) : Batch(left.RowCount, left.ColumnCount + right.ColumnCount)
    {
        protected override ColumnVector Load(int column) =>
            column < left.ColumnCount ? left[column] : right[column - left.ColumnCount];

        protected override ColumnVector LoadRows(int column, Selection rows, Arena arena) => column < left.ColumnCount
            ? left.Take(column, rows, arena)
            : right.Take(column - left.ColumnCount, rows, arena);
    }
}
