using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Time;
using Frames.Core.Serialization;

namespace Frames.Formats.Parquet.Encodings;

/// <summary>Writes a flat vector without nulls in the plain encoding.</summary>
internal static class PlainEncoder
{
    /// <summary>The Julian day of 1970-01-01. An INT96 is the nanoseconds of a day, and then its Julian day.</summary>
    public const int JulianDayOfEpoch = 2_440_588;

    public static void WriteInt96(ColumnVector timestamps, ByteWriter output)
    {
        foreach (var micros in timestamps.Values<long>())
        {
            output.Write(Micros.Since(micros, Micros.PerDay) * 1000);
            output.Write(Micros.ToDays(micros) + JulianDayOfEpoch);
        }
    }

    [MethodImpl(Hot.Loop)]
    public static long SizeOf(ColumnVector values)
    {
        if (values.Physical != PhysicalType.Bytes)
        {
            return (long)values.Length * values.Physical.Width();
        }

        var size = (long)values.Length * sizeof(int);
        foreach (ref readonly var view in values.Values<StringView>())
        {
            size += view.Length;
        }

        return size;
    }

    [MethodImpl(Hot.Loop)]
    public static unsafe void Write(ColumnVector values, ByteWriter output)
    {
        switch (values.Physical)
        {
            case PhysicalType.Boolean:
                var bits = new byte[(values.Length + 7) / 8];
                for (var row = 0; row < values.Length; row++)
                {
                    bits[row >> 3] |= (byte)(values.Data[row] << (row & 7));
                }

                output.WriteBytes(bits);
                break;
            case PhysicalType.Bytes:
                foreach (ref readonly var view in values.Values<StringView>())
                {
                    output.Write(view.Length);
                    output.WriteBytes(view.Span);
                }

                break;
            case PhysicalType.Int128:
                foreach (var unscaled in values.Values<Int128>())
                {
                    output.Write(BinaryPrimitives.ReverseEndianness(unscaled));
                }

                break;
            default:
                output.WriteBytes(new ReadOnlySpan<byte>(values.Data, checked((int)SizeOf(values))));
                break;
        }
    }
}
