using System.Runtime.CompilerServices;
using Frames.Catalyst.Casts;
using Frames.Catalyst.Coercion;
using Frames.Catalyst.Functions.Collections;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;
using Frames.Core.Configuration;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>
/// Measuring, cutting, joining and padding text. Binary values count bytes where strings count characters.
/// </summary>
internal static class StringFunctions
{
    public static readonly Setting<bool> ConcatBinaryAsString = Setting.Boolean(
        "spark.sql.function.concatBinaryAsString",
        false,
        "Whether concat gives a string even if all its arguments are binary.");

    public static readonly Setting<bool> EltOutputAsString = Setting.Boolean(
        "spark.sql.function.eltOutputAsString",
        false,
        "Whether elt gives a string even if all its choices are binary.");

    public static Function[] Declare() =>
    [
        new("substring substr(str string|binary, pos int, len int = 2147483647) -> str",
            "The part from a position, which counts from 1, or from the end if it is negative.",
            example: "substring('Frames', 2, 3)", result: "ram",
            Substring),

        new("left(str string|binary, len int) -> str",
            "The first characters.",
            example: "left('Frames', 2)", result: "Fr",
            call => call.Map<StringView, int, StringView, Side>(new(call[0].Type is BinaryType, atLeft: true))),

        new("right(str string, len int) -> str",
            "The last characters.",
            example: "right('Frames', 2)", result: "es",
            call => call.Map<StringView, int, StringView, Side>(new(byBytes: false, atLeft: false))),

        new("length len char_length character_length(expr string|binary) -> int",
            "The number of characters.",
            example: "length('naïve')", result: "5",
            call => call[0].Type is BinaryType
                ? call.Map<StringView, int, Size>(new(1))
                : call.Map<StringView, int, Length>(default)),

        new("octet_length(expr string|binary) -> int",
            "The number of bytes.",
            example: "octet_length('naïve')", result: "6",
            call => call.Map<StringView, int, Size>(new(1))),

        new("bit_length(expr string|binary) -> int",
            "The number of bits.",
            example: "bit_length('naïve')", result: "48",
            call => call.Map<StringView, int, Size>(new(8))),

        new("upper ucase(str string) -> str",
            "Text in upper case.",
            example: "upper('Straße')", result: "STRASSE",
            call => call.Text((row, text) => text.AppendUpper(row.Bytes(0)))),

        new("lower lcase(str string) -> str",
            "Text in lower case.",
            example: "lower('ÉCOLE')", result: "école",
            call => call.Text((row, text) => text.AppendLower(row.Bytes(0)))),

        new("concat ||(values any...)",
            "Joins strings, binary values or arrays.",
            example: "concat('v', 1, '.', 2)", result: "v1.2",
            call => call.Arguments.Any(value => value.Type is ArrayType)
                ? ArrayFunctions.Concat(call)
                : AsText(call.Written(values => $"concat({values})"), 0, ConcatBinaryAsString).Text(Concat)),

        new("concat_ws(separator string, values string|array<string>...) -> separator",
            "Joins strings, and the elements of arrays, with a separator. It skips nulls.",
            example: "concat_ws('-', 'a', NULL, array('b', 'c'))", result: "a-b-c",
            call => call.SeeingNulls().Text(JoinWithSeparator)),

        new("elt(index int, first any, others any...)",
            "The choice at an index, counted from 1.",
            example: "elt(2, 'low', 'high')", result: "high",
            call => AsText(call, 1, EltOutputAsString).SeeingNulls().Text((row, text) => Choose(row, text, call))),

        new("repeat(str string, count int) -> str",
            "Text so many times.",
            example: "repeat('ab', 3)", result: "ababab",
            call => call.Text((row, text) => AppendCycle(text, row.Bytes(0), (long)row.Bytes(0).Length * row.Int(1)))),

        new("space(count int) -> string",
            "So many spaces.",
            example: "length(space(4))", result: "4",
            call => call.Text((row, text) => text.Append(' ', row.Int(0)))),

        new("lpad(str string|binary, len int, pad string|binary?)",
            "Pads at the left, or cuts, to a length.",
            example: "lpad('7', 3, '0')", result: "007",
            call => Pad(call, atLeft: true)),

        new("rpad(str string|binary, len int, pad string|binary?)",
            "Pads at the right, or cuts, to a length.",
            example: "rpad('7', 4, '.-')", result: "7.-.",
            call => Pad(call, atLeft: false)),

        new("trim(str string) -> str",
            "Drops the spaces at both ends.",
            example: "trim('  a b ')", result: "a b",
            call => Trim(call, true, true)),

        new("ltrim(str string) -> str",
            "Drops the spaces at the start.",
            example: "ltrim('  a')", result: "a",
            call => Trim(call, true, false)),

        new("rtrim(str string) -> str",
            "Drops the spaces at the end.",
            example: "rtrim('a  ')", result: "a",
            call => Trim(call, false, true)),

        TrimCharacters("trim", "BOTH", "both ends", "12", true, true),
        TrimCharacters("ltrim", "LEADING", "the start", "12.0", true, false),
        TrimCharacters("rtrim", "TRAILING", "the end", "0012", false, true),

        new("btrim(str string, characters string?) -> str",
            "Drops spaces, or the given characters, at both ends.",
            example: "btrim('[a]', '[]')", result: "a",
            call => Trim(call, true, true)),

        new("overlay(input string|binary, replacement string|binary, pos int, len int = -1) -> input",
            "Replaces the part at a position, by default one as long as the replacement.",
            example: "overlay('Frames' PLACING 'l' FROM 2)", result: "Flames",
            call => call.Require(call[0].Type is BinaryType == call[1].Type is BinaryType, "needs texts of one kind")
                .Text(Overlay)),
    ];

    /// <summary>Appends so many bytes of a part that is repeated without end.</summary>
    private static Utf8Builder AppendCycle(Utf8Builder text, ReadOnlySpan<byte> part, long length)
    {
        var room = text.Extend(part.IsEmpty ? 0 : Math.Max(length, 0));
        if (part is [var only])
        {
            room.Fill(only);
            return text;
        }

        for (; room.Length > part.Length; room = room[part.Length..])
        {
            part.CopyTo(room);
        }

        part[..room.Length].CopyTo(room);

        return text;
    }

    /// <summary>Casts the arguments from one on to strings, unless they are all binary.</summary>
    private static FunctionCall AsText(FunctionCall call, int first, Setting<bool> alwaysString)
    {
        var values = call.Arguments[first..];
        if (!values.IsEmpty && values.All(value => value.Type is BinaryType) && !call.Context.Conf.Get(alwaysString))
        {
            return call.Returning(DataTypes.Binary);
        }

        call.Require(!values.Any(value => value.Type.Physical.IsNested()), "cannot use a nested value as text");
        values = call.Context.UnifyCollations(
            values.Map(value => value.Type is StringType ? value : call.Context.ImplicitCast(value, DataTypes.String)));
        var type = values.IsEmpty ? DataTypes.String : values[0].Type;
        return call.With([.. call.Arguments[..first], .. values]).Returning(type);
    }

    private static Call Substring(FunctionCall call)
    {
        var cut = new Cut(byBytes: call[0].Type is BinaryType);
        return call.Kernel(input => input.Map<StringView, int, int, StringView, Cut>(cut), NullRule.Propagates);
    }

    private static Utf8Builder Concat(Row row, Utf8Builder text)
    {
        for (var i = 0; i < row.Count; i++)
        {
            text.Append(row.Bytes(i));
        }

        return text;
    }

    private static Utf8Builder? JoinWithSeparator(Row row, Utf8Builder text)
    {
        if (row.IsNull(0))
        {
            return null;
        }

        var count = 0;
        for (var i = 1; i < row.Count; i++)
        {
            var (values, range) = row.Vector(i).Physical != PhysicalType.List ? (row.Vector(i), new(row.Index, 1))
                : (row.Vector(i).Storage.Children[0], row.IsNull(i) ? default : row.Get<ListView>(i));
            for (var index = range.Offset; index < range.End; index++)
            {
                if (!values.IsNull(index))
                {
                    (count++ > 0 ? text.Append(row.Bytes(0)) : text).Append(values.Get<StringView>(index).Span);
                }
            }
        }

        return text;
    }

    private static Utf8Builder? Choose(Row row, Utf8Builder text, FunctionCall call)
    {
        if (row.IsNull(0))
        {
            return null;
        }

        var index = row.Int(0);
        if (index < 1 || index >= row.Count)
        {
            return call.Ansi
                ? throw call.Error("INVALID_ARRAY_INDEX", $"has no choice {index} among {row.Count - 1}")
                : null;
        }

        return row.IsNull(index) ? null : text.Append(row.Bytes(index));
    }

    private static Call Pad(FunctionCall call, bool atLeft)
    {
        var byBytes = call[0].Type is BinaryType && (call.Count == 2 || call[2].Type is BinaryType);
        var pad = call.Count > 2 ? call[2] : byBytes ? new Literal(new byte[1], DataTypes.Binary) : Literal.Of(" ");
        var type = byBytes || call[0].Type is StringType ? call[0].Type : DataTypes.String;
        return call.With(call[0], call[1], pad).Returning(type).Text((row, text) =>
        {
            var value = row.Bytes(0);
            var padding = row.Bytes(2);
            var length = row.Long(1) - Count(value);
            if (length <= 0)
            {
                return text.Append(value[..Characters.Substring(value, 1, row.Int(1), byBytes).Length]);
            }

            if (padding.Length > 1)
            {
                var (whole, rest) = Math.DivRem(length, Count(padding));
                length = whole * padding.Length + Characters.Substring(padding, 1, (int)rest, byBytes).Length;
            }

            return atLeft
                ? AppendCycle(text, padding, length).Append(value)
                : AppendCycle(text.Append(value), padding, length);
        });

        int Count(ReadOnlySpan<byte> value) => byBytes ? value.Length : Characters.CountChars(value);
    }

    private static Function TrimCharacters(
        string name, string keyword, string where, string result, bool start, bool end) => new(
        $"{name}(characters string, str string) -> str", $"Drops the given characters at {where}.",
        $"trim({keyword} '0.' FROM '0012.0')", result,
        call => Trim(
            call.With(call[1], call[0]).Written(parts => $"TRIM({keyword} {parts[1]} FROM {parts[0]})"), start, end));

    private static Call Trim(FunctionCall call, bool start, bool end)
    {
        if (call.Count == 1)
        {
            return call.Map<StringView, StringView, TrimSpaces>(new(start, end));
        }

        var collation = SearchFunctions.Searchable(call);
        return call.Text((row, result) =>
        {
            var unwanted = row.Bytes(1);

            // Trailing spaces that the collation ignores stay, and do not shield what is before them.
            var text = unwanted.Contains((byte)' ') ? row.Bytes(0) : collation.Significant(row.Bytes(0));
            var spaces = row.Bytes(0).Length - text.Length;
            while (start && !text.IsEmpty
                && collation.Find(unwanted, text[..Characters.FirstCharLength(text)]).Index >= 0)
            {
                text = text[Characters.FirstCharLength(text)..];
            }

            while (end && !text.IsEmpty
                && collation.Find(unwanted, text[^Characters.LastCharLength(text)..]).Index >= 0)
            {
                text = text[..^Characters.LastCharLength(text)];
            }

            return result.Append(text).Append(' ', spaces);
        });
    }

    private static Utf8Builder Overlay(Row row, Utf8Builder text)
    {
        var byBytes = row.Vector(0).Type is BinaryType;
        var replaced = row.Int(3) >= 0 ? row.Int(3)
            : byBytes ? row.Bytes(1).Length
            : Characters.CountChars(row.Bytes(1));
        var head = Characters.Substring(row.Bytes(0), 1, unchecked(row.Int(2) - 1), byBytes);
        var tail = Characters.Substring(row.Bytes(0), unchecked(row.Int(2) + replaced), int.MaxValue, byBytes);
        return text.Append(row.Bytes(0)[..head.Length]).Append(row.Bytes(1))
            .Append(row.Bytes(0).Slice(tail.Start, tail.Length));
    }

    private readonly struct Cut(bool byBytes) : IOperation<StringView, int, int, StringView>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in StringView first, in int second, in int third, out StringView result)
        {
            var (start, length) = Characters.Substring(first.Span, second, third, byBytes);
            result = first.Slice(start, length);
            return true;
        }
    }

    private readonly struct Side(bool byBytes, bool atLeft) : IOperation<StringView, int, StringView>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in StringView left, in int right, out StringView result) =>
            new Cut(byBytes).Apply(left, atLeft ? 1 : -Math.Max(right, 0), right, out result);
    }

    private readonly struct TrimSpaces(bool start, bool end) : IOperation<StringView, StringView>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in StringView value, out StringView result)
        {
            var text = start ? value.Span.TrimStart((byte)' ') : value.Span;
            result = StringView.Over(end ? text.TrimEnd((byte)' ') : text);
            return true;
        }
    }

    private readonly struct Size(int perByte) : IOperation<StringView, int>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in StringView value, out int result)
        {
            result = checked(value.Length * perByte);
            return true;
        }
    }

    private readonly struct Length : IOperation<StringView, int>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in StringView value, out int result)
        {
            result = Characters.CountChars(value.Span);
            return true;
        }
    }
}
