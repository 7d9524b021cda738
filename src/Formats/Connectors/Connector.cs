namespace Frames.Formats.Connectors;

/// <summary>
/// A source or sink of rows that are in no file. A subclass with a constructor that takes nothing is used by giving
/// its assembly-qualified name as the format. Options ignore case. Values are null, or by their column's type a
/// boolean, a number, a string, bytes, a <see cref="DateOnly"/>, a <see cref="TimeOnly"/>, a
/// <see cref="DateTimeOffset"/> (a timestamp) or a <see cref="DateTime"/> (one with no zone).
/// </summary>
public abstract class Connector
{
    /// <summary>Opens the table that some options name.</summary>
    public abstract RowSource Open(IReadOnlyDictionary<string, string> options);

    /// <summary>Whether the table exists. By default none does, so that no mode of saving is refused.</summary>
    public virtual bool Exists(IReadOnlyDictionary<string, string> options) => false;

    /// <summary>
    /// Starts a write that adds to the table's rows, or replaces them. By default, writing is refused.
    /// </summary>
    public virtual RowSink BeginWrite(IReadOnlyDictionary<string, string> options, StructType schema, bool overwrite) =>
        throw new FramesException("UNSUPPORTED_DATA_SOURCE_SAVE_MODE", $"{GetType().Name} cannot be written to.");
}

/// <summary>An open table.</summary>
public abstract class RowSource
{
    /// <summary>The table's columns.</summary>
    public abstract StructType Schema { get; }

    /// <summary>What plans show. It must hold no secret.</summary>
    public virtual string Description => GetType().Name;

    /// <summary>
    /// Cuts a scan into partitions. Each is a function that a task calls, perhaps in another process.
    /// </summary>
    /// <param name="columns">The columns that each row must hold, in order. There may be none.</param>
    /// <param name="filters">Conditions that every wanted row meets. Frames checks them, so any may be ignored.</param>
    public abstract IReadOnlyList<Func<IEnumerable<object?[]>>> Scan(
        IReadOnlyList<string> columns, IReadOnlyList<RowFilter> filters);
}

/// <summary>A write under way. It travels to executors, so it holds plain data and no open connection.</summary>
public abstract class RowSink
{
    /// <summary>Stages a partition's rows, in a task. A partition may be tried more than once.</summary>
    /// <param name="attempt">A number that no other try of any partition has.</param>
    /// <param name="rows">The rows.</param>
    public abstract void Write(long attempt, IEnumerable<object?[]> rows);

    /// <summary>Publishes the rows of these attempts, and of no others.</summary>
    public abstract void Commit(IReadOnlyList<long> attempts);

    /// <summary>Removes what was staged, after the job or the commit has failed.</summary>
    public abstract void Abort();
}

/// <summary>A condition on one column.</summary>
/// <param name="Column">The column's name.</param>
/// <param name="Kind">The test.</param>
/// <param name="Values">What the column is compared with: a list, a bound, or nothing.</param>
public sealed record RowFilter(string Column, RowFilterKind Kind, IReadOnlyList<object> Values);

/// <summary>The test of a <see cref="RowFilter"/>. More may be added, so ignore those that you do not know.</summary>
public enum RowFilterKind
{
    /// <summary>Equal to one of the values.</summary>
    In,

    /// <summary>Below the value.</summary>
    Less,

    /// <summary>At or below the value.</summary>
    LessOrEqual,

    /// <summary>Above the value.</summary>
    Greater,

    /// <summary>At or above the value.</summary>
    GreaterOrEqual,

    /// <summary>Null.</summary>
    IsNull,

    /// <summary>Not null.</summary>
    IsNotNull,
}
