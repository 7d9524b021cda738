using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;
using Frames.Core;

namespace Frames.Columnar.Nested;

/// <summary>
/// Makes lists out of rows of other vectors. A kernel names the rows, whatever their type, and they are gathered once.
/// </summary>
/// <remarks>
/// Callers add no more rows and elements than they asked room for. A store may pass that by one SIMD register, for
/// which there is slack.
/// </remarks>
internal unsafe struct ListPicker
{
    /// <summary>The most elements in all the lists of one vector.</summary>
    public const int MaxElements = 1 << 30;

    private const int Lanes = 8;

    private readonly Arena _arena;
    private readonly ListView* _ranges;
    private readonly int* _picked;
    private int _rows;
    private int _start;
    private int _count;

    [MethodImpl(Hot.Inline)]
    public ListPicker(int rows, long elements, Arena arena)
    {
        _arena = arena;
        _picked = Room<int>(elements, arena);
        _ranges = arena.Allocate<ListView>(rows);
    }

    public readonly Selection Picked => new(_picked, _count);

    /// <summary>Room for a value for each element of some lists, unless they are too many.</summary>
    public static T* Room<T>(long elements, Arena arena)
        where T : unmanaged
    {
        // An arena with a limit objects first, and the kernel then gets fewer rows. Untouched pages cost nothing.
        var room = arena.Allocate<T>(Math.Min(elements, MaxElements) + Lanes);
        return elements <= MaxElements ? room : throw new FramesException(
            "COLLECTION_SIZE_LIMIT_EXCEEDED",
            $"The lists of a batch of rows would have {elements} elements; the limit is {MaxElements}.");
    }

    [MethodImpl(Hot.Inline)]
    public void Add(int row) => _picked[_count++] = row;

    [MethodImpl(Hot.Inline)]
    public void Add(ListView range) => AddSeries(range.Offset, 1, range.Length);

    [MethodImpl(Hot.Inline)]
    public void AddIf(bool condition, int row)
    {
        _picked[_count] = row;
        _count += condition ? 1 : 0;
    }

    /// <summary>Adds rows at even steps. Most lists take one store, so their lengths need not be predicted.</summary>
    [MethodImpl(Hot.Inline)]
    public void AddSeries(int first, int step, int count)
    {
        var rows = Vector256.Create(first) + (Vector256<int>.Indices * step);
        rows.Store(_picked + _count);
        for (var i = Lanes; i < count; i += Lanes)
        {
            rows += Vector256.Create(step * Lanes);
            rows.Store(_picked + _count + i);
        }

        _count += count;
    }

    [MethodImpl(Hot.Inline)]
    public void EndRow()
    {
        _ranges[_rows++] = new(_start, _count - _start);
        _start = _count;
    }

    /// <summary>The lists of the picked rows of flat vectors, one for each child.</summary>
    [MethodImpl(Hot.Inline)]
    public readonly ColumnVector Build(DataType type, ulong* validity, params ColumnVector[] sources) =>
        Over(type, validity, Take(sources, Picked, _arena));

    /// <summary>The lists, over children that the caller has made of <see cref="Picked"/>.</summary>
    [MethodImpl(Hot.Inline)]
    public readonly ColumnVector Over(DataType type, ulong* validity, params ColumnVector[] children) =>
        new(type, PhysicalType.List, _rows, _ranges, validity, children);

    private static ColumnVector[] Take(ColumnVector[] sources, Selection rows, Arena arena) =>
        Array.ConvertAll(sources, source => source.Take(rows, arena));
}
