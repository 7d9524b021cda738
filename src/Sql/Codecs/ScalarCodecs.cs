using System.Numerics;
using System.Runtime.InteropServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Memory;
using Frames.Columnar.Time;
using Frames.Columnar.Types;

namespace Frames.Sql.Codecs;

/// <summary>The codecs of the types that take one slot.</summary>
internal static class ScalarCodecs
{
    private interface IConversion<TStored, T>
    {
        static abstract T From(TStored stored);

        static abstract TStored To(T value);
    }

    /// <summary>The type in which a <see cref="decimal"/> is stored when nothing else says, as in Spark.</summary>
    public static DecimalType DefaultDecimal { get; } = new(38, 18);

    public static Codec[] All() =>
    [
        new Stored<bool, bool, Same<bool>>(DataTypes.Boolean),
        new Stored<sbyte, sbyte, Same<sbyte>>(DataTypes.Byte),
        new Stored<short, short, Same<short>>(DataTypes.Short),
        new Stored<int, int, Same<int>>(DataTypes.Integer),
        new Stored<long, long, Same<long>>(DataTypes.Long),
        new Stored<float, float, Same<float>>(DataTypes.Float),
        new Stored<double, double, Same<double>>(DataTypes.Double),
        new Stored<short, byte, Widened<short, byte>>(DataTypes.Short),
        new Stored<int, ushort, Widened<int, ushort>>(DataTypes.Integer),
        new Stored<long, uint, Widened<long, uint>>(DataTypes.Long),
        new Stored<int, DateOnly, Times>(DataTypes.Date),
        new Stored<long, TimeOnly, Times>(DataTypes.Time),
        new Stored<long, DateTime, Times>(DataTypes.TimestampNtz),
        new Stored<long, DateTimeOffset, Times>(DataTypes.Timestamp),
        new Stored<long, TimeSpan, Times>(DataTypes.DayTimeInterval),
        new Stored<CalendarInterval, CalendarInterval, Same<CalendarInterval>>(DataTypes.CalendarInterval),
        new Decimals(),
        new UnsignedLongs(),
        new Texts<string>(text => text, text => text),
        new Texts<char>(char.Parse, char.ToString),
        new Texts<Guid>(Guid.Parse, guid => guid.ToString()),
        new Bytes(),
    ];

    private readonly struct Same<T> : IConversion<T, T>
    {
        public static T From(T stored) => stored;

        public static T To(T value) => value;
    }

    private readonly struct Widened<TStored, T> : IConversion<TStored, T>
        where TStored : INumber<TStored>
        where T : INumber<T>
    {
        public static T From(TStored stored) => T.CreateChecked(stored);

        public static TStored To(T value) => TStored.CreateChecked(value);
    }

    private readonly struct Times
        : IConversion<int, DateOnly>, IConversion<long, TimeOnly>, IConversion<long, DateTime>,
            IConversion<long, DateTimeOffset>, IConversion<long, TimeSpan>
    {
        public static DateOnly From(int stored) => ClrTimes.Date(stored);

        public static int To(DateOnly value) => ClrTimes.Days(value);

        public static long To(TimeOnly value) => ClrTimes.Nanos(value);

        public static long To(DateTime value) => ClrTimes.Micros(value);

        public static long To(DateTimeOffset value) => ClrTimes.Micros(value);

        public static long To(TimeSpan value) => ClrTimes.Micros(value);

        static TimeOnly IConversion<long, TimeOnly>.From(long stored) => ClrTimes.Time(stored);

        static DateTime IConversion<long, DateTime>.From(long stored) => ClrTimes.Clock(stored);

        static DateTimeOffset IConversion<long, DateTimeOffset>.From(long stored) => ClrTimes.Instant(stored);

        static TimeSpan IConversion<long, TimeSpan>.From(long stored) => ClrTimes.Span(stored);
    }

    private sealed class Stored<TStored, T, TConversion>(DataType type) : Codec<T>(type)
        where TStored : unmanaged
        where TConversion : IConversion<TStored, T>
    {
        public override void Read(ColumnVector vector, Span<T> values, string column, Arena arena)
        {
            if (vector.IsFlat && !vector.MayHaveNulls)
            {
                var stored = vector.Values<TStored>();
                for (var row = 0; row < values.Length; row++)
                {
                    values[row] = TConversion.From(stored[row]);
                }

                return;
            }

            for (var row = 0; row < values.Length; row++)
            {
                values[row] = vector.IsNull(row) ? default! : TConversion.From(vector.Get<TStored>(row));
            }
        }

        public override void Write(VectorBuilder builder, T value, string column) =>
            builder.Append(TConversion.To(value));
    }

    private sealed class Decimals() : Codec<decimal>(DefaultDecimal)
    {
        public override void Read(ColumnVector vector, Span<decimal> values, string column, Arena arena)
        {
            // The default type's zeros say nothing of the value that was stored, so they are dropped.
            var (scale, trims) = (((DecimalType)vector.Type).Scale, vector.Type == DefaultDecimal);
            for (var row = 0; row < values.Length; row++)
            {
                values[row] = vector.IsNull(row) ? 0 : ClrValues.ToDecimal(vector.GetDecimal(row), scale, trims);
            }
        }

        public override void Write(VectorBuilder builder, decimal value, string column)
        {
            value = Math.Round(value, DefaultDecimal.Scale, MidpointRounding.AwayFromZero);
            Span<int> bits = stackalloc int[4];
            decimal.GetBits(value, bits);
            var digits = new Int128((uint)bits[2], MemoryMarshal.Read<ulong>(MemoryMarshal.AsBytes(bits)));
            var unscaled = checked(digits * DecimalMath.PowerOfTen(DefaultDecimal.Scale - value.Scale));
            builder.AppendDecimal(DecimalMath.Fits(unscaled, DefaultDecimal.Precision)
                ? unscaled * Math.Sign(value)
                : throw new OverflowException());
        }
    }

    private sealed class UnsignedLongs() : Codec<ulong>(new DecimalType(20, 0))
    {
        public override void Read(ColumnVector vector, Span<ulong> values, string column, Arena arena)
        {
            for (var row = 0; row < values.Length; row++)
            {
                values[row] = vector.IsNull(row) ? 0 : checked((ulong)vector.GetDecimal(row));
            }
        }

        public override void Write(VectorBuilder builder, ulong value, string column) => builder.AppendDecimal(value);
    }

    private sealed class Texts<T>(Func<string, T> parse, Func<T, string> format) : Codec<T>(DataTypes.String)
    {
        public override void Read(ColumnVector vector, Span<T> values, string column, Arena arena)
        {
            // Each entry of a small dictionary is decoded once, and its rows share the object.
            var entries =
                vector.Storage.Length < vector.Length ? new (T Value, bool IsKnown)[vector.Storage.Length] : null;
            for (var row = 0; row < values.Length; row++)
            {
                if (vector.IsNull(row))
                {
                    continue;
                }

                if (entries is null)
                {
                    values[row] = parse(vector.Get<StringView>(row).ToString());
                    continue;
                }

                ref var entry = ref entries[vector.StorageRow(row)];
                entry = entry.IsKnown ? entry : (parse(vector.Get<StringView>(row).ToString()), true);
                values[row] = entry.Value;
            }
        }

        public override void Write(VectorBuilder builder, T value, string column) =>
            builder.AppendBytes(Utf8Text.Encode(format(value)));
    }

    private sealed class Bytes() : Codec<byte[]>(DataTypes.Binary)
    {
        public override void Read(ColumnVector vector, Span<byte[]> values, string column, Arena arena)
        {
            for (var row = 0; row < values.Length; row++)
            {
                values[row] = (byte[])vector.GetValue(row)!;
            }
        }

        public override void Write(VectorBuilder builder, byte[] value, string column) => builder.AppendBytes(value);
    }
}
