using System.Buffers.Text;
using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Numbers;
using Frames.Columnar.Types;
using Frames.Columnar.Vectors;

namespace Frames.Columnar.Text;

/// <summary>
/// Appends values from their text. Each gives false, with nothing appended, if the text does not fit.
/// </summary>
internal static class ParsedValues
{
    [MethodImpl(Hot.Inline)]
    public static bool AppendIf<T>(this VectorBuilder column, bool isValid, T value)
        where T : unmanaged
    {
        if (isValid)
        {
            column.Append(value);
        }

        return isValid;
    }

    [MethodImpl(Hot.Loop)]
    public static bool TryAppendNumber(this VectorBuilder column, scoped ReadOnlySpan<byte> text)
    {
        if (column.Type is DecimalType(var precision, var scale))
        {
            var isValid = NumberText.ParseDecimal(text, precision, scale, out var unscaled) == DecimalParse.Valid;
            if (isValid)
            {
                column.AppendDecimal(unscaled);
            }

            return isValid;
        }

        return column.Type switch
        {
            FloatType => column.AppendIf(NumberText.TryParseFloat(text, out float single), single),
            DoubleType => column.AppendIf(NumberText.TryParseFloat(text, out double number), number),
            _ => NumberText.TryParseInteger(text, allowFraction: false, out var whole) && column.Type switch
            {
                ByteType => column.AppendIf(whole == (sbyte)whole, (sbyte)whole),
                ShortType => column.AppendIf(whole == (short)whole, (short)whole),
                IntegerType => column.AppendIf(whole == (int)whole, (int)whole),
                _ => column.AppendIf(true, whole),
            },
        };
    }

    public static bool TryAppendBase64(this VectorBuilder column, ReadOnlySpan<byte> text)
    {
        if (!Base64.IsValid(text, out var length))
        {
            return false;
        }

        var bytes = new byte[length];
        Base64.DecodeFromUtf8(text, bytes, out _, out _);
        column.AppendBytes(bytes);
        return true;
    }
}
