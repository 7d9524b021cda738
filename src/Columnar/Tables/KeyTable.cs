using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Tables;

/// <summary>
/// Numbers the distinct rows of some key columns from zero up, a batch at a time. Null equals null here. Its memory
/// comes from the arena that it was created with.
/// </summary>
internal abstract class KeyTable
{
    public const int Missing = -1;

    /// <summary>The number of distinct keys so far.</summary>
    public abstract int Count { get; }

    /// <summary>The fastest table for keys of these types.</summary>
    public static KeyTable For(Seq<DataType> types, Arena arena) =>
        types is [var only] && only.Physical.IsInteger()
            ? new IntegerKeyTable(only, arena)
            : new RowKeyTable(types, arena);

    /// <summary>Makes room for so many keys at once, for a caller that knows that they are not dense.</summary>
    public abstract void Reserve(int keys);

    /// <summary>The id of each row's key. A key that was not seen before gets a new one.</summary>
    public abstract Selection FindOrAdd(ColumnVector[] keys, Arena scratch);

    /// <summary>The id of each row's key, or <see cref="Missing"/>. Many threads may do this at once.</summary>
    public abstract Selection Find(ColumnVector[] keys, Arena scratch);

    /// <summary>The keys of a range of ids. The vectors may share memory with the table.</summary>
    public abstract ColumnVector[] Keys(int start, int count, Arena arena);
}
