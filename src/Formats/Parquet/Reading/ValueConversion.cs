using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Frames.Columnar.Kernels;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Encodings;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// Turns decoded values into a vector of the leaf's SQL type. Most are that already, and are not copied. Every source
/// holds <c>count</c> values of the leaf's width, and is followed by padding.
/// </summary>
internal static unsafe class ValueConversion
{
    private const long MicrosPerDay = 86_400_000_000;

    public static ColumnVector ToVector(Leaf leaf, byte* source, int count, Arena arena)
    {
        var type = leaf.Type;
        return (leaf.Stored, type) switch
        {
            (_, NullType) => ColumnVector.Nulls(type, count, arena).Flatten(arena),
            (StoredType.Int96, _) => Map<Int96, long>(type, source, count, arena, FromInt96),
            (StoredType.Int32, TimeType) => Map<int, long>(type, source, count, arena, millis => millis * 1_000_000L),
            (StoredType.Int64, TimeType) when leaf.Unit != TimeUnit.Nanos =>
                Map<long, long>(type, source, count, arena, Thousandfold),
            (StoredType.Int64, TimestampType or TimestampNtzType) when leaf.Unit != TimeUnit.Micros =>
                Map<long, long>(type, source, count, arena, leaf.Unit == TimeUnit.Nanos ? Thousandth : Thousandfold),
            (StoredType.Int32, ByteType) => Cast<int, sbyte>(type, source, count, arena),
            (StoredType.Int32, ShortType) => Cast<int, short>(type, source, count, arena),
            (StoredType.Int32, LongType) => Cast<uint, long>(type, source, count, arena),
            (StoredType.Int32, DecimalType) => Cast<int, long>(type, source, count, arena),
            (StoredType.Int64, DecimalType) when leaf.IsUnsigned =>
                Cast<ulong, Int128>(type, source, count, arena).Narrow(arena),
            (StoredType.FixedBytes or StoredType.ByteArray, DecimalType) => Decimals(leaf, source, count, arena),
            (StoredType.FixedBytes, FloatType) => Cast<Half, float>(type, source, count, arena),
            (StoredType.FixedBytes, CalendarIntervalType) when leaf.Width == 12 => Map<Int96, CalendarInterval>(
                type, source, count, arena, value =>
                    new((int)value.Low, (int)(value.Low >> 32), (uint)value.High * 1000L)),
            (StoredType.FixedBytes, not CalendarIntervalType) => FixedViews(leaf, source, count, arena),
            _ => new ColumnVector(type, type is DecimalType ? PhysicalType.Int64 : type.Physical, count, source, null),
        };
    }

    /// <summary>A bound from the statistics as a boxed value, or null if it is not one.</summary>
    public static object? Box(Leaf leaf, byte[]? bytes)
    {
        if (bytes is null || (leaf.Stored != StoredType.ByteArray && bytes.Length != leaf.Width))
        {
            return null;
        }

        using var arena = new Arena();
        var slot = arena.Allocate<byte>(leaf.Width);
        if (leaf.Stored == StoredType.ByteArray)
        {
            *(StringView*)slot = arena.Copy(bytes);
        }
        else
        {
            bytes.CopyTo(new Span<byte>(slot, bytes.Length));
        }

        try
        {
            return ToVector(leaf, slot, 1, arena).GetValue(0);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    // Spark's own writer lets far dates wrap around, and wrapping again brings them back.
    private static long FromInt96(Int96 value) =>
        unchecked(((value.High - PlainEncoder.JulianDayOfEpoch) * MicrosPerDay) + Thousandth(value.Low));

    private static long Thousandth(long value) => (value / 1000) - (value % 1000 < 0 ? 1 : 0);

    private static long Thousandfold(long value) => value is <= long.MaxValue / 1000 and >= long.MinValue / 1000
        ? value * 1000
        : throw new InvalidDataException("A timestamp is out of range.");

    private static ColumnVector Map<TFrom, TTo>(
        DataType type, byte* source, int count, Arena arena, Func<TFrom, TTo> map)
        where TFrom : unmanaged
        where TTo : unmanaged
    {
        var target = arena.Allocate<TTo>(count);
        for (var i = 0; i < count; i++)
        {
            target[i] = map(((TFrom*)source)[i]);
        }

        return new ColumnVector(type, type.Physical, count, target, null);
    }

    [MethodImpl(Hot.Loop)]
    private static ColumnVector Cast<TFrom, TTo>(DataType type, byte* source, int count, Arena arena)
        where TFrom : unmanaged, INumberBase<TFrom>
        where TTo : unmanaged, INumberBase<TTo>
    {
        var target = arena.Allocate<TTo>(count);
        for (var i = 0; i < count; i++)
        {
            target[i] = TTo.CreateTruncating(((TFrom*)source)[i]);
        }

        var physical = type is not DecimalType ? type.Physical
            : sizeof(TTo) == 8 ? PhysicalType.Int64
            : PhysicalType.Int128;
        return new ColumnVector(type, physical, count, target, null);
    }

    [MethodImpl(Hot.Loop)]
    private static ColumnVector Decimals(Leaf leaf, byte* source, int count, Arena arena)
    {
        var width = leaf.Width;
        if (leaf.Stored == StoredType.FixedBytes && width <= sizeof(long))
        {
            var narrow = arena.Allocate<long>(count);
            for (var i = 0; i < count; i++, source += width)
            {
                narrow[i] = BinaryPrimitives.ReverseEndianness(*(long*)source) >> (64 - (8 * width));
            }

            return new ColumnVector(leaf.Type, PhysicalType.Int64, count, narrow, null);
        }

        var wide = arena.Allocate<Int128>(count);
        for (var i = 0; i < count; i++, source += width)
        {
            var bytes = leaf.Stored == StoredType.ByteArray
                ? ((StringView*)source)->Span
                : new ReadOnlySpan<byte>(source, width);
            ReadErrors.Require(TryReadBigEndian(bytes, out wide[i]), "A decimal has more than 38 digits.");
        }

        var vector = new ColumnVector(leaf.Type, PhysicalType.Int128, count, wide, null).Narrow(arena);
        ReadErrors.Require(vector.Physical <= leaf.Type.Physical, "A decimal has more digits than its type.");
        return vector;
    }

    private static bool TryReadBigEndian<T>(ReadOnlySpan<byte> bytes, out T value)
        where T : IBinaryInteger<T> => T.TryReadBigEndian(bytes, isUnsigned: false, out value);

    private static ColumnVector FixedViews(Leaf leaf, byte* source, int count, Arena arena)
    {
        var views = arena.Allocate<StringView>(count);
        for (var i = 0; i < count; i++, source += leaf.FixedLength)
        {
            if (leaf is { Annotation.UUID: not null, Type: StringType })
            {
                var text = arena.AllocateBytes(36);
                new Guid(new ReadOnlySpan<byte>(source, 16), bigEndian: true).TryFormat(text, out _);
                views[i] = StringView.Over(text);
            }
            else
            {
                views[i] = StringView.Over(source, leaf.FixedLength);
            }
        }

        return new ColumnVector(leaf.Type, PhysicalType.Bytes, count, views, null);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Int96(long Low, int High);
}
