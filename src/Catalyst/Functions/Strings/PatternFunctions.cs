using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Frames.Catalyst.Functions.Collections;
using Frames.Columnar.Kernels;
using Frames.Columnar.Values;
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
            call => Testing(call, (regex, text) => regex.IsMatch(text))),

        new($"regexp_count({Subject}) -> int [boxed]",
            "The number of matches.",
            example: "regexp_count('a1b22', '[0-9]+')", result: "2",
            call => Testing(call, (regex, text) => regex.Count(text))),

        new($"regexp_instr({Subject}, idx int = 0) -> int [boxed]",
            "The position of the first match, from 1, or 0.",
            example: "regexp_instr('ab12', '[0-9]')", result: "3",
            call => Matching(call, (row, regex) =>
                regex.Regex.Match(row.String(0)) is { Success: true } match ? match.Index + 1 : 0)),

        new($"regexp_substr({Subject}) -> str [boxed]",
            "The first match, or null.",
            example: "regexp_substr('ab12', '[0-9]+')", result: "12",
            call => Matching(call, (row, regex) =>
                regex.Regex.Match(row.String(0)) is { Length: > 0 } match ? match.Value : null)),

        new($"regexp_extract({Subject}, idx int = 1) -> str [boxed]",
            "A group of the first match, or the empty string.",
            example: "regexp_extract('x=12', '(.)=([0-9]+)', 2)", result: "12",
            call => Matching(call, (row, regex) =>
                regex.Regex.Match(row.String(0)) is { Success: true } match ? Group(match, row.Int(2), call) : "")),

        new($"regexp_extract_all({Subject}, idx int = 1) -> array<str> [boxed]",
            "A group of every match.",
            example: "regexp_extract_all('x=1 y=2', '(.)=')", result: """["x","y"]""",
            call => Matching(call, (row, regex) =>
                regex.Regex.Matches(row.String(0)).Select(object (match) => Group(match, row.Int(2), call)).ToArray())),

        new($"regexp_replace({Subject}, replacement string, const position int = 1) -> str [boxed]",
            "Replaces every match from a position. In the replacement, $1 stands for a group.",
            example: "regexp_replace('x=1', '(.)=(.)', '$2=$1')", result: "1=x",
            call => Matching(
                call.Require(call.Constant(3) is null or > 0, "needs a positive position"),
                (row, regex) => Replace(row, regex, call))),

        new($"split({Subject}, limit int = -1) -> array<str> [boxed]",
            "The parts between matches; no more than the limit, if that is positive.",
            example: "split('a, b,c', ', *')", result: """["a","b","c"]""",
            Split),
    ];

    /// <summary>The parts of a text between matches, by Java's rules. An empty pattern gives the characters.</summary>
    public static List<string> Split(string text, JavaRegex regex, int limit)
    {
        var (parts, start) = (new List<string>(), 0);
        var isEmpty = regex.Regex.ToString().Length == 0;
        foreach (var match in regex.Regex.EnumerateMatches(text))
        {
            if (limit > 0 && parts.Count == limit - 1)
            {
                break;
            }

            if (match.Index + match.Length > 0
                && !(isEmpty && (match.Index == text.Length || char.IsSurrogatePair(text, match.Index - 1))))
            {
                Lists.CheckLength(parts.Count + 2);
                parts.Add(text[start..match.Index]);
                start = match.Index + match.Length;
            }
        }

        parts.Add(text[start..]);
        return parts;
    }

    /// <summary>Finishes a call whose second argument is a regular expression.</summary>
    public static Call Matching(FunctionCall call, Func<Row, JavaRegex, object?> function) => call.KernelPerTask(() =>
    {
        var run = Limited(call, function);
        return input => input.MapObjects(run);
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
            ? call.Kernel(SplitAtText)
            : Matching(call, (row, regex) => Split(row.String(0), regex, row.Int(2)).ToArray<object?>());
    }

    /// <summary>Splits at a separator that needs no regular expression, without copying the parts.</summary>
    private static ColumnVector SplitAtText(KernelCall call)
    {
        var arrays = new VectorBuilder(call.ResultType, call.Arena, call.RowCount);
        for (var index = 0; index < call.RowCount; index++)
        {
            if (RowLoops.HasNull(call.Arguments, index))
            {
                arrays.AppendNull();
                continue;
            }

            var row = new Row(call.Arguments, index);
            var rest = row.Bytes(0);
            for (var count = 1; count != row.Int(2) && rest.IndexOf(row.Bytes(1)) is >= 0 and var end; count++)
            {
                Lists.CheckLength(count + 1);
                arrays.Children[0].Append(StringView.Over(rest[..end]));
                rest = rest[(end + row.Bytes(1).Length)..];
            }

            arrays.Children[0].Append(StringView.Over(rest));
            arrays.EndRow();
        }

        return arrays.Build();
    }

    /// <summary>The same as <see cref="Matching"/>, with no allocation for each row.</summary>
    private static Call Testing<T>(FunctionCall call, Func<Regex, ReadOnlySpan<char>, T> test)
        where T : unmanaged => call.KernelPerTask(() =>
    {
        var chars = Array.Empty<char>();
        var run = Limited<T?>(call, (row, regex) =>
        {
            var bytes = row.Bytes(0);
            chars = chars.Length >= bytes.Length ? chars : new char[2 * bytes.Length];
            var status = Utf8.ToUtf16(bytes, chars, out _, out var length, replaceInvalidSequences: false);
            return test(regex.Regex, status == OperationStatus.Done ? chars.AsSpan(0, length) : row.String(0));
        });
        return input => input.MapValues(run);
    });

    /// <summary>
    /// Gives a function each row's pattern. If a match runs out of time on every engine, the query fails.
    /// </summary>
    private static Func<Row, T> Limited<T>(FunctionCall call, Func<Row, JavaRegex, T> function)
    {
        var patterns = new Compiled<JavaRegex>(1, pattern => Compile(pattern, call));
        return Run;

        T Run(Row row)
        {
            var pattern = patterns[row].For(row.Bytes(0));
            try
            {
                pattern.CountUse();
                return function(row, pattern);
            }
            catch (RegexMatchTimeoutException cause)
            {
                var seconds = cause.MatchTimeout.TotalSeconds;
                return pattern.TrySlowEngine()
                    ? Run(row)
                    : throw call.InvalidValue(
                        "PATTERN", $"gave up on '{row.String(1)}' after {seconds} s on one value");
            }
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

    private static string Group(Match match, int number, FunctionCall call) =>
        number >= 0 && number < match.Groups.Count
            ? match.Groups[number].Value
            : throw call.InvalidValue(
                "REGEX_GROUP_INDEX", $"finds no group {number} in a pattern with {match.Groups.Count - 1} of them");

    private static string Replace(Row row, JavaRegex regex, FunctionCall call)
    {
        var (text, template, start, total) = (row.String(0), row.String(2), row.Int(3) - 1, 0L);
        return start > 0 && start >= text.Length ? text : text[..start] + regex.Regex.Replace(text[start..], match =>
        {
            var replacement =
                template.AsSpan().ContainsAny('$', '\\') ? Expand(template, match, regex, call) : template;
            Utf8Builder.CheckLength(total += replacement.Length);
            return replacement;
        });
    }

    /// <summary>
    /// A replacement in Java's syntax: <c>$1</c> and <c>${name}</c> are groups, and a backslash quotes.
    /// </summary>
    private static string Expand(string template, Match match, JavaRegex regex, FunctionCall call)
    {
        var result = new StringBuilder();
        for (var rest = template.AsSpan(); !rest.IsEmpty;)
        {
            var (length, text) = rest switch
            {
                ['$', >= '0' and <= '9', >= '0' and <= '9', ..] when Number(rest[1..3]) < match.Groups.Count =>
                    (3, Group(match, Number(rest[1..3]), call)),
                ['$', >= '0' and <= '9', ..] => (2, Group(match, Number(rest[1..2]), call)),
                ['$', '{', ..] when rest.IndexOf('}') is > 0 and var end => (end + 1, Named(rest[2..end].ToString())),
                ['$', ..] or ['\\'] =>
                    throw call.Error("INVALID_REGEXP_REPLACE", $"finds a lone {rest[0]} in '{template}'"),
                ['\\', var quoted, ..] => (2, $"{quoted}"),
                _ => (1, $"{rest[0]}"),
            };
            result.Append(text);
            rest = rest[length..];
        }

        return result.ToString();

        static int Number(ReadOnlySpan<char> digits) => int.Parse(digits, CultureInfo.InvariantCulture);

        string Named(string name) => Group(match, regex.GroupNumbers.GetValueOrDefault(name, -1), call);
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
