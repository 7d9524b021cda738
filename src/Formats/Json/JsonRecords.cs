using System.Runtime.InteropServices;
using System.Text.Json;
using Frames.Columnar.Values;
using Frames.Formats.Text;

namespace Frames.Formats.Json;

/// <summary>
/// A value that stands for one row, or text that is not JSON. It is valid until the next is asked for.
/// </summary>
/// <param name="Offset">Where it starts in the file.</param>
/// <param name="Text">Its text.</param>
/// <param name="Value">Its value, unless there is a problem.</param>
/// <param name="Problem">Why it is not JSON.</param>
internal readonly record struct JsonRecord(
    long Offset, ReadOnlyMemory<byte> Text, JsonElement Value, string? Problem = null);

/// <summary>
/// A range of a JSON file. Each value at the top is a record, except that an array there is one for each element.
/// </summary>
/// <param name="File">The file.</param>
/// <param name="Lines">How its lines end, or null if values may span lines, so that it is read as a whole.</param>
/// <param name="Start">Where the range starts, which need not be at a line.</param>
/// <param name="Limit">The offset from which lines belong to the next range.</param>
/// <param name="Forms">What is allowed besides JSON. With comments, trailing commas are too.</param>
internal sealed record JsonRecords(TextFile File, RecordSyntax? Lines, long Start, long Limit, JsonForms Forms)
{
    private const int MaxDepth = 64;
    private const int MaxValueBytes = 512 << 20;
    private const int MaxMendedBytes = 64 << 20;

    private bool IsLenient => Forms.HasFlag(JsonForms.Comments);

    private JsonCommentHandling Comments => IsLenient ? JsonCommentHandling.Skip : JsonCommentHandling.Disallow;

    /// <summary>Whether the first line of a file is a whole object, and the only value there.</summary>
    public static bool StartsWithLine(TextFile file, JsonForms forms)
    {
        var line = file.Sample().AsSpan().TrimStart(" \t\r\n"u8);
        try
        {
            using var first =
                JsonDocument.Parse(LenientJson.Mend(line[..Math.Max(0, line.IndexOfAny("\r\n"u8))], forms).ToArray());
            return first.RootElement.ValueKind == JsonValueKind.Object;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    public IEnumerable<JsonRecord> Read(TaskContext task) => Lines is null ? ReadWhole(task) : ReadLines(Lines, task);

    private static string Describe(JsonException error) =>
        $"It is not valid JSON. {error.Message.Split(" LineNumber:")[0]}";

    private JsonDocument Parse(ReadOnlyMemory<byte> text) => JsonDocument.Parse(
        text,
        new JsonDocumentOptions { AllowTrailingCommas = IsLenient, CommentHandling = Comments, MaxDepth = MaxDepth });

    private IEnumerable<JsonRecord> ReadLines(RecordSyntax syntax, TaskContext task)
    {
        var start = Start == 0 ? 0 : TextChunks.NextLine(File, syntax, Start);
        using var lines = task.Own(new RecordReader(File.Open(start), syntax, start, Limit));
        var buffer = new byte[1024];
        while (lines.Read())
        {
            task.CancellationToken.ThrowIfCancellationRequested();
            for (var line = 0; line < lines.Count; line++)
            {
                var length = lines.Record(line).Length;
                buffer = length > buffer.Length ? new byte[2 * length] : buffer;
                lines.Record(line).CopyTo(buffer);
                var text = buffer.AsMemory(0, length);
                if (!text.Span.ContainsAnyExcept(" \t\r\n"u8)
                    || (IsLenient && ValueParser.Trim(text.Span).StartsWith("//"u8)))
                {
                    continue;
                }

                using var document = TryParse(text, out var problem);
                if (document?.RootElement is not { ValueKind: JsonValueKind.Array } array)
                {
                    yield return new JsonRecord(lines.OffsetOf(line), text, document?.RootElement ?? default, problem);
                    continue;
                }

                foreach (var element in array.EnumerateArray())
                {
                    yield return new JsonRecord(
                        lines.OffsetOf(line), JsonMarshal.GetRawUtf8Value(element).ToArray(), element);
                }
            }
        }
    }

    private JsonDocument? TryParse(ReadOnlyMemory<byte> text, out string? problem, bool mayMend = true)
    {
        try
        {
            problem = Encodings.FirstInvalid(text.Span) < 0 ? null : Encodings.NotUtf8;
            return problem is null ? Parse(IsLenient ? text.TrimEnd(" \t,"u8) : text) : null;
        }
        catch (JsonException error)
        {
            problem = Describe(error);
            return mayMend && LenientJson.Mend(text.Span, Forms) is var mended && !mended.SequenceEqual(text.Span)
                ? TryParse(mended.ToArray(), out problem, mayMend: false)
                : null;
        }
    }

    // After a mistake in a document there is no telling where the next record starts, so it ends the read in any mode.
    private IEnumerable<JsonRecord> ReadWhole(TaskContext task)
    {
        using var strict = ReadValues(File.Open(0), task).GetEnumerator();
        var count = 0;
        byte[]? mended = null;
        for (; Advance(); count++)
        {
            yield return strict.Current;
        }

        foreach (var record in mended is null ? [] : ReadValues(new MemoryStream(mended), task).Skip(count))
        {
            yield return record;
        }

        bool Advance()
        {
            try
            {
                return strict.MoveNext();
            }
            catch (FramesException error) when (error.ErrorClass == "MALFORMED_RECORD_IN_PARSING")
            {
                if ((mended = Mend()) is null)
                {
                    throw;
                }

                return false;
            }
        }
    }

    /// <summary>The whole file with the allowed forms rewritten, or null if it has none or is too long.</summary>
    private byte[]? Mend()
    {
        using var stream = File.Open(0);
        var text = new Utf8Builder();
        for (var read = 1; read > 0 && text.Length <= MaxMendedBytes;)
        {
            read = stream.Read(text.Extend(TextFile.SampleLength));
            text.Length -= TextFile.SampleLength - read;
        }

        return text.Length <= MaxMendedBytes && LenientJson.Mend(text.Written, Forms) is var mended
            && !mended.SequenceEqual(text.Written) ? mended.ToArray() : null;
    }

    private IEnumerable<JsonRecord> ReadValues(Stream source, TaskContext task)
    {
        using var stream = task.Own(source);
        var state = new JsonReaderState(new JsonReaderOptions
        {
            AllowMultipleValues = true,
            AllowTrailingCommas = IsLenient,
            CommentHandling = Comments,
            MaxDepth = MaxDepth,
        });
        var (buffer, offset, start, end, isLast) = (new byte[256 << 10], 0L, 0, 0, false);
        while (true)
        {
            var value = NextValue(buffer.AsSpan(start..end), isLast, ref state, out var consumed);
            if (value is var (from, to))
            {
                var text = buffer.AsMemory((start + from)..(start + to));
                using var document = TryParse(text, out var problem);
                var at = offset + start + from + Math.Max(0, Encodings.FirstInvalid(text.Span));
                yield return new JsonRecord(at, text, document?.RootElement ?? default, problem);
            }

            start += consumed;
            if (value is not null)
            {
                continue;
            }

            if (isLast)
            {
                yield break;
            }

            task.CancellationToken.ThrowIfCancellationRequested();
            var next = end - start < buffer.Length / 2 ? buffer
                : buffer.Length < MaxValueBytes ? new byte[2 * buffer.Length]
                : throw new MalformedTextException(offset + start, "One JSON record is longer than 256 MB.");
            buffer.AsSpan(start..end).CopyTo(next);
            (buffer, offset, start, end) = (next, offset + start, 0, end - start);
            end += stream.ReadAtLeast(buffer.AsSpan(end), buffer.Length - end, throwOnEndOfStream: false);
            isLast = end < buffer.Length;
        }
    }

    /// <summary>
    /// Where the next record lies, if the text holds all of it. The state moves on by what is consumed.
    /// </summary>
    private (int From, int To)? NextValue(
        ReadOnlySpan<byte> text, bool isLast, ref JsonReaderState state, out int consumed)
    {
        var reader = new Utf8JsonReader(text, isLast, state);
        consumed = 0;
        try
        {
            while (reader.Read())
            {
                var isBracket =
                    reader is { CurrentDepth: 0, TokenType: JsonTokenType.StartArray or JsonTokenType.EndArray };
                var from = (int)reader.TokenStartIndex;
                if (!isBracket && !reader.TrySkip())
                {
                    break;
                }

                (state, consumed) = (reader.CurrentState, (int)reader.BytesConsumed);
                if (!isBracket)
                {
                    return (from, consumed);
                }
            }

            return null;
        }
        catch (JsonException error)
        {
            throw File.Error(0, Describe(error), (int)(error.LineNumber ?? 0));
        }
    }
}
