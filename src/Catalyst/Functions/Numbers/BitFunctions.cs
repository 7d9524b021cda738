using Frames.Catalyst.Functions.Aggregates;
using Frames.Catalyst.Functions.Operators;
using Frames.Columnar.Text;

namespace Frames.Catalyst.Functions.Numbers;

/// <summary>The bits of integers, other bases, and bitmaps.</summary>
internal static class BitFunctions
{
    private const int BitmapBits = 32768;
    private const string Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

    public static Function[] Declare() =>
    [
        new("&(left any, right any)",
            "The bits that are set in both.",
            example: "12 & 10", result: "8",
            call => Bitwise(call, BitOperator.And)),

        new("|(left any, right any)",
            "The bits that are set in either.",
            example: "12 | 10", result: "14",
            call => Bitwise(call, BitOperator.Or)),

        new("^(left any, right any)",
            "The bits that differ.",
            example: "12 ^ 10", result: "6",
            call => Bitwise(call, BitOperator.Xor)),

        new("~(expr integral) -> expr",
            "Every bit flipped.",
            example: "~5", result: "-6",
            call => BitOperators.Flip(call.Written(operand => $"~{operand}"))),

        Shift("shiftleft <<", "Moves the bits left.", "3 << 2", "12", BitOperator.Left),
        Shift("shiftright >>", "Moves the bits right, keeping the sign.", "-8 >> 1", "-4", BitOperator.Right),
        Shift("shiftrightunsigned >>>", "Moves the bits right, filling with zeros.", "-1 >>> 28", "15",
            BitOperator.RightUnsigned),

        new("bit_count(expr integral|boolean!) -> int",
            "The number of set bits, in the value as a BIGINT.",
            example: "bit_count(7)", result: "3",
            call => call.Value(row => (int)long.PopCount(row.Long(0)))),

        new("bit_get getbit(expr integral, pos int) -> tinyint",
            "One bit, counted from 0 at the right.",
            example: "bit_get(4, 2)", result: "1",
            call => call.Value(row => BitAt(row, call))),

        new("bin(expr bigint) -> string",
            "A number in base 2.",
            example: "bin(10)", result: "1010",
            call => call.Text((row, text) => AppendInBase(text, (ulong)row.Long(0), 2))),

        new("conv(num string, from_base int, to_base int) -> string",
            "A 64-bit number in another base, from 2 to 36. It is unsigned unless the new base is negative.",
            example: "conv('ff', 16, 2)", result: "11111111",
            call => call.Text((row, text) => ChangeBase(row, text, call.Ansi))),

        new("bitmap_bucket_number(expr bigint) -> bigint",
            "The number of the bitmap that holds a value.",
            example: "bitmap_bucket_number(32769)", result: "2",
            call => call.Value(row => row.Long(0) > 0 ? (row.Long(0) - 1) / BitmapBits + 1 : row.Long(0) / BitmapBits)),

        new("bitmap_bit_position(expr bigint) -> bigint",
            "A value's bit within its bitmap.",
            example: "bitmap_bit_position(32769)", result: "0",
            call => call.Value(row => row.Long(0) > 0 ? (row.Long(0) - 1) % BitmapBits : -(row.Long(0) % BitmapBits))),

        new("bitmap_count(bitmap binary!) -> bigint",
            "The number of set bits in a bitmap.",
            example: "bitmap_count(X'0301')", result: "3",
            call => call.Value(row => CountBits(row.Bytes(0)))),
    ];

    public static Function[] DeclareAggregates() =>
    [
        new("bitmap_construct_agg(position bigint) -> binary [boxed]",
            "The bitmap of a group's bit positions.",
            example: "bitmap_count(bitmap_construct_agg(x)) FROM VALUES (1), (9), (1) t(x)", result: "2",
            call => Bitmaps(call, 0, (a, b) => a | b, position => OneBit((long)position, call))),

        new("bitmap_or_agg(bitmap binary!) -> binary [boxed]",
            "The union of a group's bitmaps.",
            example: "bitmap_count(bitmap_or_agg(x)) FROM VALUES (X'03'), (X'06') t(x)", result: "3",
            call => Bitmaps(call, 0, (a, b) => a | b)),

        new("bitmap_and_agg(bitmap binary!) -> binary [boxed]",
            "The intersection of a group's bitmaps.",
            example: "bitmap_count(bitmap_and_agg(x)) FROM VALUES (X'03'), (X'06') t(x)", result: "1",
            call => Bitmaps(call, 255, (a, b) => a & b)),
    ];

    public static Utf8Builder AppendInBase(Utf8Builder text, ulong value, uint radix)
    {
        if (uint.IsPow2(radix))
        {
            var bits = (int)uint.Log2(radix);
            var room = text.Extend((int)ulong.Log2(value) / bits + 1);
            for (var i = room.Length - 1; i >= 0; i--, value >>= bits)
            {
                room[i] = (byte)Digits[(int)(value & (radix - 1))];
            }

            return text;
        }

        var start = text.Length;
        do
        {
            text.Append(Digits[(int)(value % radix)]);
        }
        while ((value /= radix) > 0);
        text.Written[start..].Reverse();
        return text;
    }

    private static long CountBits(ReadOnlySpan<byte> bitmap)
    {
        var count = 0L;
        foreach (var bits in bitmap)
        {
            count += byte.PopCount(bits);
        }

        return count;
    }

    private static sbyte BitAt(Row row, FunctionCall call) => (uint)row.Int(1) < call[0].Type.Physical.Width() * 8
        ? (sbyte)(row.Long(0) >> row.Int(1) & 1)
        : throw call.InvalidValue("BIT_POSITION_RANGE", $"finds no bit {row.Int(1)} in {call[0].Type.Sql}");

    private static Call Bitwise(FunctionCall call, BitOperator operation)
    {
        var met = ArithmeticOperators.Meet(
            call[0].Type is NullType && call[1].Type is NullType ? call.Casting(0, DataTypes.Integer) : call);
        return met.ResultType is IntegralType
            ? BitOperators.Bind(met.Infix(call.Name), operation)
            : throw ArithmeticOperators.Mismatch(call);
    }

    private static Function Shift(string names, string description, string example, string result, BitOperator shift) =>
        new($"{names}(expr int|bigint, count int) -> expr", description, example, result,
            call => BitOperators.Bind(ArithmeticOperators.AsWritten(call), shift));

    private static Utf8Builder? ChangeBase(Row row, Utf8Builder text, bool ansi)
    {
        var cursor = new TextCursor(row.Bytes(0).Trim((byte)' '));
        var (from, to) = (row.Int(1), Math.Abs(row.Long(2)));
        if (cursor.AtEnd || from is < 2 or > 36 || to is < 2 or > 36)
        {
            return null;
        }

        var (negative, wide) = (cursor.Skip('-'), UInt128.Zero);
        while (wide <= ulong.MaxValue
            && Digits.IndexOf(char.ToUpperInvariant(cursor.Next), 0, from) is >= 0 and var digit)
        {
            wide = wide * (uint)from + (uint)digit;
            cursor.Rest = cursor.Rest[1..];
        }

        var value = (long)(ansi ? checked((ulong)wide) : ulong.CreateSaturating(wide));
        if (row.Int(2) > 0)
        {
            return AppendInBase(text, (ulong)(!negative ? value : value < 0 ? -1 : -value), (uint)to);
        }

        return AppendInBase(
            text.Append(negative || value < 0 ? "-" : ""), (ulong)(value < 0 ? -value : value), (uint)to);
    }

    private static byte[] OneBit(long position, FunctionCall call)
    {
        var bitmap = position is >= 0 and < BitmapBits
            ? new byte[position / 8 + 1]
            : throw call.Error(
                "INVALID_BITMAP_POSITION", $"takes positions from 0 to {BitmapBits - 1}, not {position}");
        bitmap[^1] = (byte)(1 << (int)(position % 8));
        return bitmap;
    }

    private static AggregateCall Bitmaps(
        FunctionCall call, byte start, Func<int, int, int> combine, Func<object, byte[]>? toBitmap = null)
    {
        byte[] Fresh() => [.. Enumerable.Repeat(start, BitmapBits / 8)];
        object? Merge(object? state, object? other)
        {
            var (bits, more) = ((byte[]?)state ?? Fresh(), (byte[])other!);
            for (var i = 0; i < bits.Length; i++)
            {
                bits[i] = (byte)combine(bits[i], i < more.Length ? more[i] : 0);
            }

            return bits;
        }

        return call.Fold(
            DataTypes.Binary,
            (state, row) => row[0] is { } value ? Merge(state, toBitmap?.Invoke(value) ?? value) : state,
            Merge, state => state ?? Fresh());
    }
}
