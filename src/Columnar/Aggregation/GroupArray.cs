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

    public void Resize(int groups)
    {
        if (groups > _capacity)
        {
            _capacity = (int)Math.Clamp(2L * _capacity, groups, int.MaxValue);
            Values = arena.Grow(Values, Count, _capacity);
        }

        new Span<T>(Values + Count, groups - Count).Clear();
        Count = groups;
    }
}
