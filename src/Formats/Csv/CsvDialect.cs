using System.Runtime.CompilerServices;
using System.Text;
using Frames.Columnar.Csv;
using Frames.Columnar.Kernels;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>How the fields of a file are written. It starts as the options say, and detection refines it.</summary>
internal sealed record CsvDialect
{
    private readonly bool _namesNull;

    public CsvDialect(FormatOptions options)
    {
        var separator = Encoding.UTF8.GetBytes(options.Get(CsvOptions.Separator) ?? ",");
        var (quote, escape) = (Ascii(CsvOptions.Quote, '"'), Ascii(CsvOptions.Escape, null));
        var lineEnd = TextFormat.CustomLineEnd(options);
        Syntax = new(separator, quote, escape == quote ? null : escape, Ascii(CsvOptions.Comment, null), lineEnd)
        {
            QuotesSpanLines = options.Get(RecordOptions.MultiLine),
        };
        if (separator.Any(next => next == quote || (lineEnd ?? "\r\n"u8).Contains(next)))
        {
            throw options.Invalid(CsvOptions.Separator, "some text with no quote or line end");
        }

        _namesNull = options.Get(RecordOptions.NullValue) is not null;
        NullValue = Encoding.UTF8.GetBytes(options.Get(RecordOptions.NullValue) ?? "");
        EmptyValue = options.Get(CsvOptions.EmptyValue) is { } empty ? Encoding.UTF8.GetBytes(empty) : null;
        TrimsStart = options.Get(CsvOptions.TrimStart) ?? false;
        TrimsEnd = options.Get(CsvOptions.TrimEnd) ?? false;

        byte? Ascii(Option<char?> option, char? usual) => (options.Get(option) ?? usual) switch
        {
            null or '\0' => null,
            < '\x80' and not ('\n' or '\r') and char single => (byte)single,
            _ => throw options.Invalid(option, "one ASCII character"),
        };
    }

    public RecordSyntax Syntax { get; init; }

    /// <summary>What stands for null, in quotes or not, besides an empty field.</summary>
    public byte[] NullValue { get; }

    /// <summary>What empty quotes are read as and the empty string is written as, if the options say.</summary>
    public byte[]? EmptyValue { get; }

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

            // A quote that is never closed is no part of the value.
            field = field is [var opening, .. var rest] && opening == Syntax.Quote && !rest.Contains(opening)
                ? rest
                : field;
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

        field = field.IsEmpty ? EmptyValue : field;
        return !IsNamedNull(field) && !(QuotesAll && field.IsEmpty);
    }

    /// <summary>Whether a value is the option <c>nullValue</c>, so that no quotes can make it text.</summary>
    public bool IsNamedNull(ReadOnlySpan<byte> value) => _namesNull && value.SequenceEqual(NullValue);
}
