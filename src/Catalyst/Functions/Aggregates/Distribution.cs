using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Frames.Catalyst.Functions.Aggregates;

/// <summary>A group's values, unboxed, each with the number of rows that it stands for.</summary>
internal sealed class Distribution<T>
    where T : unmanaged, INumber<T>
{
    private readonly List<T> _values = [];
    private readonly List<double> _weights = [];

    /// <summary>The number of rows.</summary>
    public double Count { get; private set; }

    /// <summary>The number of values that are kept.</summary>
    public int Size => _values.Count;

    public Distribution<T> Add(T value, double weight)
    {
        _values.Add(value);
        _weights.Add(weight);
        Count += weight;
        return this;
    }

    /// <summary>Adds what <see cref="Export"/> gave.</summary>
    public Distribution<T> Add(ReadOnlySpan<byte> exported)
    {
        var count = exported.Length / (sizeof(double) + Unsafe.SizeOf<T>());
        var weights = MemoryMarshal.Cast<byte, double>(exported)[..count];
        var values = MemoryMarshal.Cast<byte, T>(exported[(count * sizeof(double))..]);
        for (var i = 0; i < count; i++)
        {
            Add(values[i], weights[i]);
        }

        return this;
    }

    public byte[] Export() =>
    [
        .. MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_weights)),
        .. MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_values)),
    ];

    /// <summary>Sorts the values, and gives the function from a row's position, counted from 0, to its value.</summary>
    public Func<double, T> Sort(bool ascending)
    {
        var values = CollectionsMarshal.AsSpan(_values);
        values.Sort(CollectionsMarshal.AsSpan(_weights));

        // .NET puts NaN first, and SQL last.
        var nans = 0;
        while (nans < values.Length && T.IsNaN(values[nans]))
        {
            nans++;
        }

        return position =>
        {
            position = ascending ? position : Count - 1 - position;
            var (index, before) = (0, _weights[nans % Size]);
            while (before <= position && index < Size - 1)
            {
                before += _weights[(++index + nans) % Size];
            }

            return _values[(index + nans) % Size];
        };
    }
}
