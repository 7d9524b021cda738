using System.Runtime.CompilerServices;
using System.Text;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>Finding and replacing plain text. Matches follow the collation of the arguments.</summary>
internal static class SearchFunctions
{
    private enum Place
    {
        Anywhere,
        Start,
        End,
    }

    public static Function[] Declare() =>
    [
        Testing("contains", "has", "'am'", Place.Anywhere),
        Testing("startswith", "starts with", "'Fr'", Place.Start),
        Testing("endswith", "ends with", "'es'", Place.End),

        new("instr(str string, substr string) -> int",
            "The position of the first match, from 1, or 0.",
            example: "instr('banana', 'an')", result: "2",
            call => Locate(call.With(call[1], call[0], Literal.Of(1))
                .Written(parts => $"instr({parts[1]}, {parts[0]})"))),

        new("locate position(substr string, str string, start int = 1) -> int",
            "The position of the first match from a start, or 0.",
            example: "locate('an', 'banana', 3)", result: "4",
            Locate),

        new("replace(str string, search string, replacement string = '') -> str",
            "Replaces every match.",
            example: "replace('banana', 'an', 'o')", result: "booa",
            Replace),

        new("translate(str string, from string, to string) -> str",
            "Replaces characters by those at the same places, or drops them.",
            example: "translate('banana', 'abn', 'op')", result: "pooo",
            Translate),

        new("substring_index(str string, delimiter string, count int) -> str",
            "The text before so many delimiters, or after so many from the end if the count is negative.",
            example: "substring_index('a.b.c', '.', -2)", result: "b.c",
            SubstringIndex),

        new("split_part(str string, delimiter string, part int) -> str",
            "One part of a split text, counted from 1 or from -1 at the end.",
            example: "split_part('a.b.c', '.', -1)", result: "c",
            SplitPart),

        new("find_in_set(str string, list string) -> int",
            "The position of a string in a list with commas, or 0.",
            example: "find_in_set('b', 'a,b,c')", result: "2",
            FindInSet),
    ];

    /// <summary>The collation of a call that searches, which cannot be one that ignores accents alone.</summary>
    public static Collation Searchable(FunctionCall call) =>
        call.Collation is { IgnoresAccents: true, IgnoresCase: false }
            ? throw call.Mismatch($"cannot search under the collation {call.Collation.Name}")
            : call.Collation;

    private static Function Testing(string name, string verb, string example, Place place) => new(
        $"{name}(str string|binary, part string|binary) -> boolean",
        $"Whether a text {verb} another.",
        $"{name}('Frames', {example})",
        "true",
        call => call.Map<StringView, StringView, bool, Matching>(new(place, Searchable(call))));

    [MethodImpl(Hot.Inline)]
    private static int Locate(ReadOnlySpan<byte> text, ReadOnlySpan<byte> part, int start, Collation collation)
    {
        var skipped = start == 1 ? 0 : Characters.LengthOfChars(text, start - 1L);
        var index = collation.Find(text[skipped..], collation.Significant(part)).Index;
        return start < 1 || index < 0 ? 0 : part.IsEmpty ? 1 : Characters.CountChars(text[..(skipped + index)]) + 1;
    }

    private static Call Locate(FunctionCall call)
    {
        var collation = Searchable(call);
        return call.SeeingNulls().Kernel(input => !input[2].MayHaveNulls
            ? input.Map<StringView, StringView, int, int, Locating>(new(collation))
            : input.MapValues<int>(
                row => row.IsNull(2) ? 0
                    : row.IsNull(0) || row.IsNull(1) ? null
                    : Locate(row.Bytes(1), row.Bytes(0), row.Int(2), collation),
                seesNulls: true));
    }

    private static Call Replace(FunctionCall call)
    {
        var collation = Searchable(call);
        return call.Text((row, result) =>
        {
            var rest = row.Bytes(0);
            var search = row.Bytes(1);
            var replacement = row.Bytes(2);
            if (collation.MatchesBytes && search is [var old] && replacement is [var next])
            {
                rest.Replace(result.Extend(rest.Length), old, next);
                return result;
            }

            while (collation.Find(rest, search) is (var index and >= 0, var length and > 0))
            {
                result.Append(rest[..index]).Append(replacement);
                rest = rest[(index + length)..];
            }

            return result.Append(rest);
        });
    }

    private static Call Translate(FunctionCall call)
    {
        var collation = Searchable(call);
        if (call.Arguments is [_, Literal { Value: string from }, Literal { Value: string to }]
            && collation.MatchesBytes && Ascii.IsValid(from + to))
        {
            int[] table = [.. Enumerable.Range(0, 256).Select(code =>
                from.IndexOf((char)code) is >= 0 and var place ? (place < to.Length ? to[place] : -1) : code)];
            return call.Text((row, result) => AppendTranslated(result, row.Bytes(0), table));
        }

        return call.Text((row, result) =>
        {
            for (var rest = row.Bytes(0); !rest.IsEmpty; rest = rest[Characters.FirstCharLength(rest)..])
            {
                var next = rest[..Characters.FirstCharLength(rest)];
                var index = collation.Find(row.Bytes(1), next).Index;
                var (start, length) = Characters.Substring(
                    row.Bytes(2), Characters.CountChars(row.Bytes(1)[..Math.Max(index, 0)]) + 1, 1, false);
                result.Append(index < 0 ? next : row.Bytes(2).Slice(start, length));
            }

            return result;
        });
    }

    /// <summary>Appends what a table has for each byte, and nothing where that is -1.</summary>
    private static Utf8Builder AppendTranslated(Utf8Builder result, ReadOnlySpan<byte> text, int[] table)
    {
        var room = result.Extend(text.Length);
        var length = 0;
        foreach (var next in text)
        {
            room[length] = (byte)table[next];
            length += table[next] >= 0 ? 1 : 0;
        }

        result.Length -= room.Length - length;
        return result;
    }

    private static Call SubstringIndex(FunctionCall call)
    {
        var collation = Searchable(call);
        return call.Value(row =>
        {
            var text = row.Bytes(0);
            var delimiter = collation.Significant(row.Bytes(1));
            var (count, index, length) = (row.Long(2), row.Long(2) > 0 ? -1 : text.Length, 0);
            for (var left = Math.Abs(count); left > 0 && !delimiter.IsEmpty; left--)
            {
                // Matches may overlap, as they do in Spark.
                var from = count > 0 ? index + 1 : 0;
                (index, length) = count > 0
                    ? collation.Find(text[from..], delimiter)
                    : collation.FindLast(text[..Math.Min(text.Length, index + Math.Max(length - 1, 0))], delimiter);
                if (index < 0)
                {
                    return StringView.Over(text);
                }

                index += from;
            }

            return StringView.Over(length == 0 ? [] : count > 0 ? text[..index] : text[(index + length)..]);
        });
    }

    private static Call SplitPart(FunctionCall call)
    {
        var collation = Searchable(call);
        return call.Value(row =>
        {
            var wanted = row.Int(2) != 0
                ? row.Long(2)
                : throw call.Error("INVALID_INDEX_OF_ZERO", "counts parts from 1, or from -1 at the end");
            return StringView.Over(Part(row, wanted > 0 ? wanted : CountParts(row) + wanted + 1, out _));
        });

        int CountParts(Row row)
        {
            Part(row, 0, out var count);
            return count;
        }

        ReadOnlySpan<byte> Part(Row row, long wanted, out int seen)
        {
            var rest = row.Bytes(0);
            var delimiter = row.Bytes(1);
            for (seen = 1; collation.Find(rest, delimiter) is (var index and >= 0, var length and > 0); seen++)
            {
                if (seen == wanted)
                {
                    return rest[..index];
                }

                rest = rest[(index + length)..];
            }

            return seen == wanted ? rest : [];
        }
    }

    private static Call FindInSet(FunctionCall call)
    {
        var equality = SqlComparer.For(new StringType(call.Collation.Name));
        var isBinary = call.Collation == Collation.Binary;
        return call.Value(row =>
        {
            var list = row.Bytes(1);
            var position = 1;
            foreach (var range in list.Split((byte)','))
            {
                var item = list[range];
                if (isBinary ? item.SequenceEqual(row.Bytes(0)) : equality.Equals(Utf8Text.Decode(item), row[0]))
                {
                    return position;
                }

                position++;
            }

            return 0;
        });
    }

    private readonly struct Locating(Collation collation) : IOperation<StringView, StringView, int, int>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in StringView first, in StringView second, in int third, out int result)
        {
            result = Locate(second.Span, first.Span, third, collation);
            return true;
        }
    }

    private readonly struct Matching(Place place, Collation collation) : IOperation<StringView, StringView, bool>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in StringView left, in StringView right, out bool result)
        {
            var text = collation.Significant(left.Span);
            var part = collation.Significant(right.Span);
            result = place == Place.Anywhere ? collation.Find(text, part).Index >= 0
                : collation.MatchesBytes ? HasAt(text, place == Place.Start ? 0 : text.Length - part.Length, part)
                : place == Place.Start ? collation.MatchStart(text, part) >= 0
                : collation.FindLast(text, part) is (var index and >= 0, var length) && index + length == text.Length;
            return true;
        }

        // Most rows differ at the first byte, and need no call.
        [MethodImpl(Hot.Inline)]
        private static bool HasAt(ReadOnlySpan<byte> text, int index, ReadOnlySpan<byte> part) =>
            part.IsEmpty || (part.Length <= text.Length && text[index] == part[0] && text[index..].StartsWith(part));
    }
}
