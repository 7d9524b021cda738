using Frames.Columnar.Memory;

namespace Frames.Columnar.Aggregation;

/// <summary>One value for each group, in an arena. New groups start as all zeros.</summary>
internal sealed unsafe class GroupArray<T>(Arena arena)
    where T : unmanaged
{
    private int _capacity;

    public T* Values { get; private set; }

    public int Count { get; private set; }

    public ref T this[int group] => ref new Span<T>(Values, Count)[group];

    public void Resize(int groups) => Extend(groups - Count).Clear();

    /// <summary>Adds values with undefined contents, for the caller to fill.</summary>
    public Span<T> Extend(int more)
    {
        var groups = checked(Count + more);
        if (groups > _capacity)
        {
            _capacity = (int)Math.Clamp(2L * _capacity, groups, int.MaxValue);
            Values = arena.Grow(Values, Count, _capacity);
        }

        Count = groups;
        return new(Values + groups - more, more);
    }
}
