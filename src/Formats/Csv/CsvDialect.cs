using System.Runtime.CompilerServices;
using System.Text;
using Frames.Columnar.Kernels;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>How the fields of a file are written. It starts as the options say, and detection refines it.</summary>
internal sealed record CsvDialect
{
    public CsvDialect(FormatOptions options)
    {
        var separator = options.Text("sep", "delimiter")?.Replace(@"\t", "\t") ?? ",";
        var quote = Character("quote", '"');
        var escape = Character("escape", null);
        Syntax = new RecordSyntax(
            Encoding.UTF8.GetBytes(separator),
            quote,
            escape == quote ? null : escape,
            Character("comment", null),
            TextFormat.CustomLineEnd(options));
        if (separator.Length == 0 || separator.Any(c => c is '\n' or '\r' || c == quote || c == Syntax.LineEnd))
        {
            throw options.Invalid(
                options.Text("sep") is null ? "delimiter" : "sep", "some text with no quote or line end");
        }

        NullValue = Encoding.UTF8.GetBytes(options.Text("nullValue") ?? "");
        TrimsStart = options.Flag("ignoreLeadingWhiteSpace") ?? false;
        TrimsEnd = options.Flag("ignoreTrailingWhiteSpace") ?? false;

        byte? Character(string key, char? fallback) => options.Text(key) switch
        {
            null => (byte?)fallback,
            "" or "\0" => null,
            [< '\x80' and not ('\n' or '\r') and var single] => (byte)single,
            _ => throw options.Invalid(key, "one ASCII character"),
        };
    }

    public RecordSyntax Syntax { get; init; }

    /// <summary>What stands for null, besides an empty field. In quotes it is text.</summary>
    public byte[] NullValue { get; }

    public bool TrimsStart { get; init; }

    public bool TrimsEnd { get; init; }

    /// <summary>Whether the writer quoted every field, so that empty quotes are its only way to write null.</summary>
    public bool QuotesAll { get; init; }

    /// <summary>Whether <see cref="TryUnwrap"/> would give a field that is not empty back as it is.</summary>
    [MethodImpl(Hot.Inline)]
    public unsafe bool IsBare(byte* field, int length) =>
        *field != Syntax.Quote && *field > ' ' && !TrimsEnd && length != NullValue.Length;

    /// <summary>
    /// A field's value, without its quotes and padding. False if it is null. A copy, if needed, is in the arena.
    /// </summary>
    public bool TryUnwrap(ref ReadOnlySpan<byte> field, Arena arena)
    {
        if (field.Trim((byte)' ') is not [var first, .. var inner, var last] || first != Syntax.Quote || last != first)
        {
            field = TrimsStart ? field.TrimStart(" \t"u8) : field;
            field = TrimsEnd ? field.TrimEnd(" \t"u8) : field;
            return !field.IsEmpty && !field.SequenceEqual(NullValue);
        }

        var escape = Syntax.Escape ?? first;
        field = inner;
        if (inner.ContainsAny(first, escape))
        {
            var value = arena.AllocateBytes(inner.Length);
            var length = 0;
            for (var i = 0; i < inner.Length; i++)
            {
                var escapes = i + 1 < inner.Length && (inner[i] == first || inner[i] == escape)
                    && (inner[i + 1] == first || inner[i + 1] == inner[i]);
                value[length++] = inner[escapes ? ++i : i];
            }

            field = value[..length];
        }

        return !QuotesAll || !(field.IsEmpty || field.SequenceEqual(NullValue));
    }
}
