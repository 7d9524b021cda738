using System.Runtime.CompilerServices;
using Frames.Columnar.Kernels;
using Frames.Columnar.Text;

namespace Frames.Columnar.Csv;

/// <summary>Puts a field's value in quotes and takes it out of them, for files and functions alike.</summary>
/// <param name="quote">The quote, in UTF-8, or nothing if fields have none.</param>
/// <param name="escape">
/// What comes before a quote, or before itself, inside quotes. It may be the quote, or nothing.
/// </param>
internal sealed class CsvQuotes(byte[] quote, byte[] escape)
{
    [MethodImpl(Hot.Loop)]
    public void Enclose(Utf8Builder text, ReadOnlySpan<byte> value)
    {
        text.Append(quote);
        for (int at; quote.Length > 0 && escape.Length > 0 && (at = value.IndexOfAny(quote[0], escape[0])) >= 0;)
        {
            var mark = MarkAt(value[at..]);
            text.Append(value[..at]).Append(mark > 0 ? escape : []).Append(value.Slice(at, Math.Max(mark, 1)));
            value = value[(at + Math.Max(mark, 1))..];
        }

        text.Append(value).Append(quote);
    }

    /// <summary>
    /// Appends the value that follows an opening quote. Gives what follows the closing quote, which may be missing.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public ReadOnlySpan<byte> Unwrap(Utf8Builder text, ReadOnlySpan<byte> inner)
    {
        for (int at; (at = inner.IndexOfAny(quote[0], escape is [var first, ..] ? first : quote[0])) >= 0;)
        {
            text.Append(inner[..at]);
            inner = inner[at..];
            var literal = escape.Length > 0 && inner.StartsWith(escape) ? MarkAt(inner[escape.Length..]) : 0;
            if (literal == 0 && inner.StartsWith(quote))
            {
                return inner[quote.Length..];
            }

            inner = literal > 0 ? inner[escape.Length..] : inner;
            text.Append(inner[..Math.Max(literal, 1)]);
            inner = inner[Math.Max(literal, 1)..];
        }

        text.Append(inner);
        return [];
    }

    private int MarkAt(ReadOnlySpan<byte> text) =>
        text.StartsWith(quote) ? quote.Length : text.StartsWith(escape) ? escape.Length : 0;
}
