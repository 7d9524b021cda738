using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Tables;
using Frames.Columnar.Types;
using Frames.Core;

namespace Frames.Columnar.Vectors;

/// <summary>
/// Builds a flat vector row by row, or from other vectors. Everything is copied into the arena, strings and elements
/// too, so the result does not depend on its sources, unless it is told to borrow their strings.
/// </summary>
internal sealed unsafe class VectorBuilder
{
    /// <summary>How many row numbers are gathered at once, on the stack.</summary>
    private const int Step = 256;

    private readonly Arena _arena;
    private readonly bool _borrowsStrings;
    private PhysicalType _physical;
    private byte* _data;
    private ulong* _validity;
    private int _capacity;
    private int _elementsTaken;

    public VectorBuilder(DataType type, Arena arena, int capacity = 0, bool borrowsStrings = false)
    {
        _borrowsStrings = borrowsStrings;
        Type = type;
        _arena = arena;
        _physical = FirstForm(type);
        _capacity = Math.Max(capacity, 4);
        _data = arena.Allocate<byte>((long)_capacity * _physical.Width());
        Children = _physical.IsNested()
            ? [.. type.ChildTypes.Select(child => new VectorBuilder(child, arena, 0, borrowsStrings))]
            : [];
    }

    public DataType Type { get; }

    public int Length { get; private set; }

    /// <summary>
    /// The builders of the elements, keys and values, or fields. Append to them, then call <see cref="EndRow"/>.
    /// </summary>
    public VectorBuilder[] Children { get; }

    /// <summary>How a builder stores a type at first. Decimals stay narrow until a value does not fit.</summary>
    public static PhysicalType FirstForm(DataType type) => type is DecimalType ? PhysicalType.Int64 : type.Physical;

    /// <summary>Appends a slot as it is. A long string must already live as long as the arena.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append<T>(T value)
        where T : unmanaged
    {
        Debug.Assert(sizeof(T) == _physical.Width(), "The slots are values of this type.");
        Reserve(1);
        ((T*)_data)[Length++] = value;
    }

    public void AppendBytes(ReadOnlySpan<byte> bytes) => Append(_arena.Copy(bytes));

    public void AppendDecimal(Int128 unscaled)
    {
        if (_physical == PhysicalType.Int64 && unscaled == (long)unscaled)
        {
            Append((long)unscaled);
            return;
        }

        Widen();
        Append(unscaled);
    }

    public void AppendNull()
    {
        Reserve(1);
        NativeMemory.Clear(_data + ((long)Length * _physical.Width()), (nuint)_physical.Width());
        if (_physical == PhysicalType.Struct)
        {
            Array.ForEach(Children, field => field.AppendNull());
        }

        MarkNull(Length++);
    }

    /// <summary>
    /// Appends the array, map or struct made of what was appended to the children since the last row.
    /// </summary>
    public void EndRow()
    {
        if (_physical == PhysicalType.Struct)
        {
            EndStructs(1);
            return;
        }

        Append(new ListView(_elementsTaken, Children[0].Length - _elementsTaken));
        _elementsTaken = Children[0].Length;
    }

    /// <summary>Appends so many structs, whose fields were appended to the children.</summary>
    public void EndStructs(int count)
    {
        Reserve(count);
        Length += count;
    }

    /// <summary>
    /// Appends the elements, keys or values of flat lists. Lists that lie end to end are copied as one run, and short
    /// ones that do not are gathered together.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public void AppendElements(ColumnVector lists, int child)
    {
        const int LeastRun = 32;
        var source = lists.Children[child];
        var rows = stackalloc int[Step + LeastRun];
        var count = 0;
        for (var row = 0; row < lists.Length;)
        {
            var run = Elements.RangeOf(lists, row++);
            for (; row < lists.Length && Elements.RangeOf(lists, row) is var next
                && (next.Offset == run.End || next.Length == 0); row++)
            {
                run = run with { Length = run.Length + next.Length };
            }

            for (var i = 0; run.Length < LeastRun && i < run.Length; i++)
            {
                rows[count++] = run.Offset + i;
            }

            if (count > 0 && (count >= Step || run.Length >= LeastRun || row == lists.Length))
            {
                AppendRows(source, new(rows, count), 0, count);
                count = 0;
            }

            if (run.Length >= LeastRun)
            {
                AppendRows(source, default, run.Offset, run.Length);
            }
        }
    }

    /// <summary>Makes the array or map that has just been ended null.</summary>
    public void NullLastRow() => MarkNull(Length - 1);

    /// <summary>Appends one row of a vector of any shape.</summary>
    public void AppendRow(ColumnVector source, int row)
    {
        row = source.StorageRow(row);
        AppendRows(source.Storage, new(&row, 1), 0, 1);
    }

    public void AppendAll(ColumnVector source) => AppendRange(source, 0, source.Length);

    public void AppendRange(ColumnVector source, int start, int count)
    {
        if (source.IsConstant)
        {
            var zeros = stackalloc int[Step];
            new Span<int>(zeros, Step).Clear();
            for (; count > 0; count -= Step)
            {
                AppendRows(source.Storage, new(zeros, Math.Min(count, Step)), 0, Math.Min(count, Step));
            }
        }
        else
        {
            AppendRows(source.Storage, source.IsFlat ? default : source.Indices.Slice(start, count), start, count);
        }
    }

    public void AppendRows(ColumnVector source, Selection rows)
    {
        if (source.Shape != VectorShape.Dictionary)
        {
            if (source.IsFlat)
            {
                AppendRows(source, rows, 0, rows.Count);
            }
            else
            {
                AppendRange(source, 0, rows.Count);
            }

            return;
        }

        var indices = stackalloc int[Step];
        for (var start = 0; start < rows.Count; start += Step)
        {
            var part = rows.Slice(start, Math.Min(Step, rows.Count - start));
            Gather.Values(source.Indices.Rows, part, indices);
            AppendRows(source.Storage, new(indices, part.Count), 0, part.Count);
        }
    }

    /// <summary>The rows so far. The vector is valid until more are appended.</summary>
    public ColumnVector Build() =>
        new(Type, _physical, Length, _data, _validity, Array.ConvertAll(Children, child => child.Build()));

    /// <summary>Appends the selected rows of a flat vector, or a range of it if the selection is the default.</summary>
    [MethodImpl(Hot.Loop)]
    private void AppendRows(ColumnVector source, Selection rows, int start, int count)
    {
        Reserve(count);
        if (source.Physical != _physical)
        {
            AppendOtherWidth(source, rows, start, count);
            return;
        }

        var width = _physical.Width();
        var target = _data + ((long)Length * width);
        if (rows.Rows == null)
        {
            NativeMemory.Copy(source.Data + ((long)start * width), target, (nuint)((long)count * width));
        }
        else
        {
            Gather.Slots(source.Data, width, rows, target);
        }

        for (var i = 0; source.Validity != null && i < count; i++)
        {
            if (!Bitmap.Get(source.Validity, rows.Rows == null ? start + i : rows.Rows[i]))
            {
                MarkNull(Length + i);
                NativeMemory.Clear(target + ((long)i * width), (nuint)width);
            }
        }

        Length += count;
        switch (_physical)
        {
            case PhysicalType.Bytes when !_borrowsStrings:
                CopyStrings((StringView*)target, count);
                break;
            case PhysicalType.List:
                CopyElements(new(Type, _physical, count, target, null, source.Children));
                break;
            case PhysicalType.Struct:
                for (var i = 0; i < Children.Length; i++)
                {
                    Children[i].AppendRows(source.Children[i], rows, start, count);
                }

                break;
        }
    }

    /// <summary>Appends decimals of the other width, or the nulls of an untyped NULL.</summary>
    private void AppendOtherWidth(ColumnVector source, Selection rows, int start, int count)
    {
        for (var i = 0; i < count; i++)
        {
            var row = rows.Rows == null ? start + i : rows.Rows[i];
            if (source.IsNull(row))
            {
                AppendNull();
            }
            else if (Type is DecimalType)
            {
                AppendDecimal(source.GetDecimal(row));
            }
            else
            {
                throw new InvalidOperationException($"A vector of {source.Type} was appended to one of {Type}.");
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void CopyStrings(StringView* views, int count)
    {
        for (var i = 0; i < count; i++)
        {
            if (!views[i].IsInline)
            {
                // Strings that were gathered may lie far apart.
                var ahead = views + Math.Min(i + Prefetch.Distance, count - 1);
                Prefetch.Read(ahead->IsInline ? ahead : (void*)ahead->Tail);
                views[i] = _arena.Copy(new((byte*)views[i].Tail, views[i].Length));
            }
        }
    }

    /// <summary>Copies the elements of the lists just appended, which still name them in their source.</summary>
    [MethodImpl(Hot.Loop)]
    private void CopyElements(ColumnVector appended)
    {
        for (var i = 0; i < Children.Length; i++)
        {
            Children[i].AppendElements(appended, i);
        }

        foreach (ref var list in appended.Values<ListView>())
        {
            list = new(_elementsTaken, list.Length);
            _elementsTaken += list.Length;
        }
    }

    private void MarkNull(int row)
    {
        if (_validity == null)
        {
            _validity = Bitmap.Allocate(_capacity, set: true, _arena);
        }

        Bitmap.Clear(_validity, row);
    }

    private void Widen()
    {
        if (_physical == PhysicalType.Int64)
        {
            var wide = _arena.Allocate<Int128>(_capacity);
            for (var row = 0; row < Length; row++)
            {
                wide[row] = ((long*)_data)[row];
            }

            _arena.Free(_data);
            _data = (byte*)wide;
            _physical = PhysicalType.Int128;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int rows)
    {
        if (rows > _capacity - Length)
        {
            Grow((long)Length + rows);
        }
    }

    private void Grow(long rows)
    {
        if (rows > Array.MaxLength)
        {
            throw new FramesException(
                "COLLECTION_SIZE_LIMIT_EXCEEDED",
                $"One vector cannot hold {rows} values; the limit is {Array.MaxLength}.");
        }

        var capacity = (int)Math.Clamp(2L * _capacity, rows, Array.MaxLength);
        _data = _arena.Grow(_data, (long)Length * _physical.Width(), (long)capacity * _physical.Width());
        if (_validity != null)
        {
            var words = Bitmap.Words(_capacity);
            _validity = _arena.Grow(_validity, words, Bitmap.Words(capacity));
            new Span<ulong>(_validity + words, Bitmap.Words(capacity) - words).Fill(ulong.MaxValue);
        }

        _capacity = capacity;
    }
}
