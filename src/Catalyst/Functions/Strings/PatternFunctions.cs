using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Frames.Columnar.Kernels;
using Frames.Columnar.Nested;
using Frames.Columnar.Regexes;
using Frames.Columnar.Text;
using Frames.Columnar.Vectors;

namespace Frames.Catalyst.Functions.Strings;

/// <summary>LIKE and regular expressions.</summary>
internal static class PatternFunctions
{
    private const string Subject = "str string, regexp string";

    public static Function[] Declare() =>
    [
        new("like(str string, pattern string, const escape string?) -> boolean",
            "Whether text matches a pattern, in which % is any text and _ any character.",
            example: "'Frames' LIKE 'F_a%'", result: "true",
            call => Like(call, ignoreCase: call.Collation.Family == "UTF8_LCASE")),

        new("ilike(str string, pattern string, const escape string?) -> boolean",
            "The same as like, whatever the case.",
            example: "'Frames' ILIKE 'FRA%'", result: "true",
            call => Like(call, ignoreCase: true)),

        new($"rlike regexp regexp_like({Subject}) -> boolean",
            "Whether a regular expression matches anywhere.",
            example: "'a12' RLIKE '[0-9]{2}'", result: "true",
            call => Matching(call, patterns => input =>
                input.MapValues(row => new RegexSearch(patterns[row], row.Bytes(0)).Next()))),

        new($"regexp_count({Subject}) -> int",
            "The number of matches.",
            example: "regexp_count('a1b22', '[0-9]+')", result: "2",
            call => Matching(call, patterns => input => input.MapValues(row => Count(row, patterns[row])))),

        new($"regexp_instr({Subject}, idx int = 0) -> int",
            "The position of the first match, from 1, or 0.",
            example: "regexp_instr('ab12', '[0-9]')", result: "3",
            call => Matching(call, patterns => input => input.MapValues(row => Position(row, patterns[row])))),

        new($"regexp_substr({Subject}) -> str",
            "The first match, or null.",
            example: "regexp_substr('ab12', '[0-9]+')", result: "12",
            call => Matching(call, patterns => input => input.MapValues(row =>
                Extract(row, patterns[row], 0, call) is { Length: > 0 } match ? match : (StringView?)null))),

        new($"regexp_extract({Subject}, idx int = 1) -> str",
            "A group of the first match, or the empty string.",
            example: "regexp_extract('x=12', '(.)=([0-9]+)', 2)", result: "12",
            call => Matching(call, patterns => input =>
                input.MapValues(row => Extract(row, patterns[row], row.Int(2), call).GetValueOrDefault()))),

        new($"regexp_extract_all({Subject}, idx int = 1) -> array<str>",
            "A group of every match.",
            example: "regexp_extract_all('x=1 y=2', '(.)=')", result: """["x","y"]""",
            call => Matching(call, patterns => input =>
                input.MapLists((row, list) => ExtractAll(row, patterns[row], list[0], call)))),

        new($"regexp_replace({Subject}, replacement string, const position int = 1) -> str",
            "Replaces every match from a position. In the replacement, $1 stands for a group.",
            example: "regexp_replace('x=1', '(.)=(.)', '$2=$1')", result: "1=x",
            call => Matching(
                call.Require(call.Constant(3) is null or > 0, "needs a positive position"),
                patterns => input => input.MapText((row, text) => Replace(row, patterns[row], text, call)))),

        new($"split({Subject}, limit int = -1) -> array<str>",
            "The parts between matches; no more than the limit, if that is positive.",
            example: "split('a, b,c', ', *')", result: """["a","b","c"]""",
            Split),
    ];

    /// <summary>
    /// Finishes a call whose second argument is a regular expression. If a match runs out of time, the query fails.
    /// </summary>
    public static Call Matching(FunctionCall call, Func<Compiled<JavaRegex>, Kernel> create) =>
        call.KernelPerTask(() =>
        {
            var kernel = create(new(1, pattern => Compile(pattern, call)));
            return input =>
            {
                try
                {
                    return kernel(input);
                }
                catch (RegexMatchTimeoutException cause)
                {
                    var seconds = cause.MatchTimeout.TotalSeconds;
                    throw call.InvalidValue("PATTERN", $"gave up on its pattern after {seconds} s on one value");
                }
            };
        });

    /// <summary>A group of the first match in the first argument, or null if there is no match.</summary>
    public static StringView? Extract(Row row, JavaRegex pattern, int group, FunctionCall call)
    {
        var search = new RegexSearch(pattern, row.Bytes(0), wantsGroups: group != 0);
        return search.Next() ? StringView.Over(search.Group(Existing(group, pattern, call))) : null;
    }

    /// <summary>
    /// Splits a text into pairs at the second argument, and those into keys and values at the third. Keys may repeat.
    /// </summary>
    public static Call SplitIntoEntries(FunctionCall call) =>
        Matching(call.Returning(new MapType(call[0].Type, call[0].Type)), patterns =>
        {
            var separators = new Compiled<JavaRegex>(2, pattern => Compile(pattern, call));
            return input => input.MapLists((row, map) =>
            {
                for (var pairs = new RegexParts(patterns[row], row.Bytes(0), -1); pairs.Next();)
                {
                    var pair = new RegexParts(separators[row], pairs.Current, 2);
                    pair.Next();
                    AppendPart(map[0], pair.Current, pairs.Count);
                    if (pair.Next())
                    {
                        map[1].Append(StringView.Over(pair.Current));
                    }
                    else
                    {
                        map[1].AppendNull();
                    }
                }
            });
        });

    public static JavaRegex Compile(string pattern, FunctionCall call)
    {
        try
        {
            return JavaRegex.Compile(
                call.Collation.Family == "UTF8_LCASE" && pattern != "" ? "(?i)" + pattern : pattern);
        }
        catch (ArgumentException cause)
        {
            var reason = cause is RegexParseException syntax ? $"{syntax.Error}" : cause.Message.TrimEnd('.');
            throw call.InvalidValue("PATTERN", $"cannot read the regular expression '{pattern}': {reason}");
        }
    }

    private static Call Split(FunctionCall call)
    {
        var isPlain = call[1] is Literal { Value: string { Length: > 0 } separator }
            && !separator.Any(@"\^$.|?*+()[]{}".Contains) && call.Collation.MatchesBytes;
        return isPlain
            ? call.Kernel(input => input.MapLists((row, list) => SplitAtText(row, list[0])))
            : Matching(call, patterns => input => input.MapLists((row, list) =>
            {
                for (var parts = new RegexParts(patterns[row], row.Bytes(0), row.Int(2)); parts.Next();)
                {
                    AppendPart(list[0], parts.Current, parts.Count);
                }
            }));
    }

    /// <summary>Splits at a separator that needs no regular expression.</summary>
    private static void SplitAtText(Row row, VectorBuilder parts)
    {
        var (count, limit) = (1, row.Int(2));
        var rest = row.Bytes(0);
        var separator = row.Bytes(1);
        while (count != limit && Characters.IndexOf(rest, separator) is >= 0 and var end)
        {
            AppendPart(parts, rest[..end], ++count);
            rest = rest[(end + separator.Length)..];
        }

        AppendPart(parts, rest, count);
    }

    [MethodImpl(Hot.Inline)]
    private static void AppendPart(VectorBuilder parts, ReadOnlySpan<byte> part, int atLeast)
    {
        if (atLeast > ListShapes.MaxLength)
        {
            throw ListShapes.TooLong(atLeast);
        }

        parts.Append(StringView.Over(part));
    }

    private static int Count(Row row, JavaRegex pattern)
    {
        var search = new RegexSearch(pattern, row.Bytes(0));
        var count = 0;
        while (search.Next())
        {
            count++;
        }

        return count;
    }

    private static int Position(Row row, JavaRegex pattern)
    {
        var search = new RegexSearch(pattern, row.Bytes(0));
        return search.Next() ? search.CharIndex + 1 : 0;
    }

    private static void ExtractAll(Row row, JavaRegex pattern, VectorBuilder parts, FunctionCall call)
    {
        var search = new RegexSearch(pattern, row.Bytes(0), wantsGroups: row.Int(2) != 0);
        for (var count = 1; search.Next(); count++)
        {
            AppendPart(parts, search.Group(Existing(row.Int(2), pattern, call)), count);
        }
    }

    private static Call Like(FunctionCall call, bool ignoreCase)
    {
        var escape = call.Count < 3 ? '\\'
            : call.Constant(2) is string and [var only] ? only
            : throw call.Error("INVALID_ESCAPE_CHAR", "needs one character as its escape");
        call = call.Written(parts =>
            call.Name == "like" ? $"{parts[0]} LIKE {parts[1]}" : $"ilike({parts[0]}, {parts[1]})");
        call = !ignoreCase ? call : call.With([.. call.Arguments.Select((text, i) => i < 2 ? Lowered(text) : text)]);
        var patterns = new Compiled<LikePattern>(1, pattern => new(pattern, escape));
        return call.Kernel(
            input => input[1].IsConstant && !input[1].IsNull(0)
                ? input.Map<StringView, bool, IsLike>(new(patterns[new(input.Arguments, 0)]))
                : input.MapValues<bool>(row => patterns[row].IsMatch(row.Bytes(0))),
            NullRule.Propagates);

        Expression Lowered(Expression text) => call.Context.Call("lower", text).Shown(parts => parts[0]);
    }

    private static int Existing(int group, JavaRegex pattern, FunctionCall call) =>
        (uint)group <= pattern.GroupCount ? group : throw call.InvalidValue(
            "REGEX_GROUP_INDEX", $"finds no group {group} in a pattern with {pattern.GroupCount} of them");

    private static Utf8Builder Replace(Row row, JavaRegex pattern, Utf8Builder result, FunctionCall call)
    {
        var text = row.Bytes(0);
        var skipped = Characters.LengthOfUtf16(text, row.Int(3) - 1);
        if (skipped > 0 && skipped == text.Length)
        {
            return result.Append(text);
        }

        var template = row.Bytes(2);
        var isPlain = !template.ContainsAny((byte)'$', (byte)'\\');
        var search = new RegexSearch(pattern, text[skipped..], wantsGroups: !isPlain);
        var done = 0;
        while (search.Next())
        {
            if (!search.SplitsCharacter)
            {
                result.Append(text[done..(skipped + search.Start)]);
                _ = isPlain ? result.Append(template) : Expand(result, template, ref search, pattern, call);
                done = skipped + search.End;
            }
        }

        return result.Append(text[done..]);
    }

    /// <summary>
    /// Appends a replacement in Java's syntax: <c>$1</c> and <c>${name}</c> are groups, and a backslash quotes.
    /// </summary>
    private static Utf8Builder Expand(
        Utf8Builder result, ReadOnlySpan<byte> template, ref RegexSearch match, JavaRegex pattern, FunctionCall call)
    {
        const byte Dollar = (byte)'$', Quote = (byte)'\\', Zero = (byte)'0', Nine = (byte)'9';
        for (var rest = template; !rest.IsEmpty;)
        {
            var (length, group) = rest switch
            {
                [Dollar, >= Zero and <= Nine and var tens, >= Zero and <= Nine and var ones, ..]
                    when 10 * (tens - Zero) + ones - Zero is var number && number <= pattern.GroupCount => (3, number),
                [Dollar, >= Zero and <= Nine and var digit, ..] => (2, digit - Zero),
                [Dollar, (byte)'{', ..] when rest.IndexOf((byte)'}') is > 0 and var end =>
                    (end + 1, pattern.GroupNumbers.GetValueOrDefault(Utf8Text.Decode(rest[2..end]), -1)),
                [Dollar, ..] or [Quote] => throw call.Error(
                    "INVALID_REGEXP_REPLACE", $"finds a lone {(char)rest[0]} in '{Utf8Text.Decode(template)}'"),
                _ => (rest[0] == Quote ? 2 : 1, (int?)null),
            };
            _ = group is null
                ? result.Append((char)rest[length - 1])
                : result.Append(match.Group(Existing(group.Value, pattern, call)));
            rest = rest[length..];
        }

        return result;
    }

    private readonly struct IsLike(LikePattern pattern) : IOperation<StringView, bool>
    {
        [MethodImpl(Hot.Inline)]
        public bool Apply(in StringView value, out bool result)
        {
            result = pattern.IsMatch(value.Span);
            return true;
        }
    }
}
