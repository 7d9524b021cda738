using Frames.Columnar.Sources;
using Frames.Sql.Execution.Scans;

namespace Frames.Sql.Catalog;

/// <summary>
/// The tables and views of CACHE TABLE. When something that one of them read is changed, its rows are dropped, and the
/// next query that names it computes them again.
/// </summary>
internal sealed class TableCache
{
    private readonly Lock _gate = new();
    private readonly Dictionary<ObjectName, Entry> _entries = [];

    /// <summary>Caches a table now. The function gives its rows, and the full names of all that it read.</summary>
    public void Add(ObjectName name, Func<(CachedTable Rows, IReadOnlySet<Seq<string>> Inputs)> compute)
    {
        lock (_gate)
        {
            if (_entries.TryAdd(name, new(compute)))
            {
                try
                {
                    Read(name);
                }
                catch
                {
                    _entries.Remove(name);
                    throw;
                }
            }
        }
    }

    /// <summary>The cached rows of a table, or null if it is not cached or is just being computed.</summary>
    public TableSource? Read(ObjectName name)
    {
        lock (_gate)
        {
            if (_entries.GetValueOrDefault(name) is not { IsComputing: false } entry)
            {
                return null;
            }

            try
            {
                entry.IsComputing = true;
                return (entry.Result ??= entry.Compute()).Rows;
            }
            finally
            {
                entry.IsComputing = false;
            }
        }
    }

    /// <summary>Drops the rows of a table, and of each cached view that read it.</summary>
    public void Invalidate(ObjectName changed)
    {
        lock (_gate)
        {
            foreach (var (name, entry) in _entries)
            {
                if (entry.Result is var (rows, inputs) && inputs.Contains(changed.Parts))
                {
                    entry.Result = null;
                    rows.Dispose();
                    Invalidate(name);
                }
            }
        }
    }

    public void Remove(ObjectName name)
    {
        lock (_gate)
        {
            Invalidate(name);
            _entries.Remove(name);
        }
    }

    public void Clear()
    {
        lock (_gate)
        {
            _entries.Keys.ToList().ForEach(Remove);
        }
    }

    private sealed class Entry(Func<(CachedTable Rows, IReadOnlySet<Seq<string>> Inputs)> compute)
    {
        public Func<(CachedTable Rows, IReadOnlySet<Seq<string>> Inputs)> Compute { get; } = compute;

        public (CachedTable Rows, IReadOnlySet<Seq<string>> Inputs)? Result { get; set; }

        public bool IsComputing { get; set; }
    }
}
