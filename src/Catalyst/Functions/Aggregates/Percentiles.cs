using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Nested;
using Frames.Columnar.Sorting;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Aggregates;

internal enum PercentileMethod
{
    /// <summary>Between the two rows around the position.</summary>
    Continuous,

    /// <summary>The first row that has the share of the rows at or before it.</summary>
    Discrete,

    /// <summary>The row at or before the position.</summary>
    RoundedDown,
}

/// <summary>
/// Finds percentiles among items. An item is the word of a value (see <see cref="SlotKeys"/>), or a struct of that and
/// the number of rows that it stands for. Each percentile needs the words of two ranks, counted from 0.
/// </summary>
/// <param name="fractions">The percentiles, from 0 to 1.</param>
/// <param name="method">How one is read from the rows.</param>
/// <param name="ascending">Whether the rows count from the least.</param>
/// <param name="type">The type of the values, or an array of it for any number of percentiles.</param>
/// <remarks>Ranks are below the number of rows, and so within the list when each item is one row.</remarks>
internal sealed unsafe class Percentiles(double[] fractions, PercentileMethod method, bool ascending, DataType type)
{
    public static readonly StructType Weighted =
        new(new StructField("word", DataTypes.Long), new StructField("rows", DataTypes.Long));

    private readonly DataType _valueType = type is ArrayType array ? array.ElementType : type;

    private bool IsFloating => !_valueType.Physical.IsInteger();

    public static ColumnVector Words(ColumnVector values, Arena arena)
    {
        var keys = new SlotKeys(values.Flatten(arena), arena, keepsSignOfZero: true);
        return new(DataTypes.Long, PhysicalType.Int64, values.Length, keys.Words, keys.Validity);
    }

    [MethodImpl(Hot.Loop)]
    public ColumnVector Of(Elements lists)
    {
        var (arena, groups) = (lists.Arena, lists.Lists.Length);
        var slots = arena.AllocateZeroed<long>((long)groups * fractions.Length);
        var present = Bitmap.Allocate(groups, set: false, arena);
        var ranks = arena.AllocateSpan<double>(2 * fractions.Length);
        var found = arena.AllocateSpan<long>(ranks.Length);
        var (items, longest) = (new Items(lists.Items), lists.Longest);
        var entries = items.Weights == null ? null : arena.Allocate<SortEntry>(2L * longest);
        var copy = arena.Allocate<long>(longest);
        for (var group = 0; group < groups; group++)
        {
            var range = lists.Ranges[group];
            if (range.Length == 0)
            {
                continue;
            }

            var count = items.RowsIn(range);
            Ranks(count, ranks);
            if (count == range.Length)
            {
                new Span<long>(items.Words + range.Offset, range.Length).CopyTo(new(copy, range.Length));
                Select(copy, range.Length, ranks, found);
            }
            else
            {
                Walk(items, range, entries, ranks, found);
            }

            Interpolate(count, found, slots + ((long)group * fractions.Length));
            Bitmap.Set(present, group);
        }

        return Results(slots, present, groups, arena);
    }

    /// <summary>
    /// The result for one group. Each pass over its items settles one more digit of each word that is wanted, by
    /// counting the rows that share its digits so far.
    /// </summary>
    public ColumnVector InPasses(IEnumerable<ColumnVector> parts, Arena arena)
    {
        var count = parts.Sum(part => new Items(part).RowsIn(new(0, part.Length)));
        var (ranks, words) = (new double[2 * fractions.Length], new ulong[2 * fractions.Length]);
        Ranks(count, ranks);
        var bits = ranks.Length <= 16 ? 16 : 8;
        for (var shift = 64 - bits; shift >= 0 && count > 0; shift -= bits)
        {
            ulong[] prefixes = [.. words.Distinct().Order()];
            var rows = new double[prefixes.Length << bits];
            foreach (var part in parts)
            {
                CountDigits(new(part), part.Length, prefixes, shift, bits, rows);
            }

            for (var i = 0; i < ranks.Length; i++)
            {
                var (digits, digit) = (Array.BinarySearch(prefixes, words[i]) << bits, 0);
                for (; digit < (1 << bits) - 1 && rows[digits + digit] <= ranks[i]; digit++)
                {
                    ranks[i] -= rows[digits + digit];
                }

                words[i] |= (ulong)digit << shift;
            }
        }

        var slots = arena.Allocate<long>(fractions.Length);
        Interpolate(count, Array.ConvertAll(words, word => (long)word ^ long.MinValue), slots);
        return Results(slots, Bitmap.Allocate(1, count > 0, arena), 1, arena);
    }

    [MethodImpl(Hot.Loop)]
    private static void CountDigits(Items items, int count, ulong[] prefixes, int shift, int bits, double[] rows)
    {
        var settled = ulong.MaxValue << shift << bits;
        for (var i = 0; i < count; i++)
        {
            var word = (ulong)(items.Words[i] ^ long.MinValue);
            if (prefixes.AsSpan().IndexOf(word & settled) is >= 0 and var prefix)
            {
                rows[(prefix << bits) + (int)((word & ~settled) >> shift)] +=
                    items.Weights == null ? 1 : items.Weights[i];
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private static void Select(long* words, int count, Span<double> ranks, Span<long> found)
    {
        for (var i = 0; i < ranks.Length; i++)
        {
            found[i] = (long)ranks[i];
        }

        found.Sort();
        QuickSelect.Place(words, count, found);
        for (var i = 0; i < ranks.Length; i++)
        {
            found[i] = words[(long)ranks[i]];
        }
    }

    [MethodImpl(Hot.Loop)]
    private static void Walk(Items items, ListView range, SortEntry* entries, Span<double> ranks, Span<long> found)
    {
        for (var i = 0; i < range.Length; i++)
        {
            entries[i] = new((ulong)(items.Words[range.Offset + i] ^ long.MinValue), range.Offset + i);
        }

        RadixSort.Sort(entries, entries + range.Length, range.Length);
        var (place, before) = (0, 0.0);
        for (var i = 0; i < ranks.Length; i++)
        {
            (place, before) = ranks[i] < before ? (0, 0) : (place, before);
            while (place < range.Length - 1 && before + items.Weights[entries[place].Row] <= ranks[i])
            {
                before += items.Weights[entries[place++].Row];
            }

            found[i] = items.Words[entries[place].Row];
        }
    }

    [MethodImpl(Hot.Inline)]
    private double Position(double count, double fraction) => method switch
    {
        PercentileMethod.Continuous => (count - 1) * fraction,
        PercentileMethod.Discrete => Math.Max(Math.Ceiling(count * fraction) - 1, 0),
        _ => Math.Floor((count - 1) * fraction),
    };

    [MethodImpl(Hot.Loop)]
    private void Ranks(double count, Span<double> ranks)
    {
        for (var i = 0; i < ranks.Length; i++)
        {
            var position = Position(count, fractions[i / 2]);
            var rank = i % 2 == 0 ? Math.Floor(position) : Math.Ceiling(position);
            ranks[i] = ascending ? rank : count - 1 - rank;
        }
    }

    /// <summary>Writes each percentile as an integer, or as the bits of a double.</summary>
    [MethodImpl(Hot.Loop)]
    private void Interpolate(double count, ReadOnlySpan<long> words, long* slots)
    {
        for (var i = 0; i < fractions.Length; i++)
        {
            var (first, second, position) = (words[2 * i], words[(2 * i) + 1], Position(count, fractions[i]));
            var (low, high) = IsFloating ? (SlotKeys.ToDouble(first), SlotKeys.ToDouble(second)) : (first, second);
            var value = first == second || low == high
                ? low
                : ((Math.Ceiling(position) - position) * low) + ((position - Math.Floor(position)) * high);
            slots[i] = IsFloating ? BitConverter.DoubleToInt64Bits(value) : first == second ? first : (long)value;
        }
    }

    private ColumnVector Results(long* slots, ulong* present, int groups, Arena arena)
    {
        var count = checked(groups * fractions.Length);
        for (var i = 0; _valueType is FloatType && i < count; i++)
        {
            ((float*)slots)[i] = (float)BitConverter.Int64BitsToDouble(slots[i]);
        }

        var values = IsFloating
            ? new(_valueType, _valueType.Physical, count, slots, null)
            : Integers.FromInt64(_valueType, slots, count, arena);
        if (type is ArrayType)
        {
            values = ColumnVector.Allocate(type, groups, arena, values);
            for (var group = 0; group < groups; group++)
            {
                values.Values<ListView>()[group] = new(group * fractions.Length, fractions.Length);
            }
        }

        return fractions.Length == 0 ? ColumnVector.Nulls(type, groups, arena) : values.WithValidity(present);
    }

    /// <summary>The words of a flat vector of items, and their weights if they have any.</summary>
    internal readonly struct Items(ColumnVector items)
    {
        public long* Words { get; } = (long*)(items.Children is [var words, _] ? words : items).Data;

        public long* Weights { get; } = items.Children is [_, var weights] ? (long*)weights.Data : null;

        [MethodImpl(Hot.Loop)]
        public double RowsIn(ListView range)
        {
            double rows = range.Length;
            for (var i = range.Offset; Weights != null && i < range.End; i++)
            {
                rows += Weights[i] - 1;
            }

            return rows;
        }
    }
}
