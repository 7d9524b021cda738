using Frames.Columnar.Csv;
using Frames.Core.Configuration;
using Frames.Formats.Files;

namespace Frames.Formats.Text;

/// <summary>A range of a text file that starts at a record, and what a pass over it found.</summary>
internal sealed record TextChunk<T>(long Start, long End, T Findings);

/// <summary>
/// Cuts text files into chunks that tasks can read alone. Where a line end may be inside quotes, only reading from the
/// start tells where records begin. So each task guesses that its first line is a record, and reports where it stopped.
/// A chunk that did not start where the one before it stopped is read again from there.
/// </summary>
internal static class TextChunks
{
    internal static readonly Setting<long> MaxBytes = Setting.Bytes(
        "spark.sql.files.maxPartitionBytes", "8m", "The most of a CSV, JSON or text file that is read as one piece.");

    /// <summary>Cuts a file by size alone. Only the first range is sure to start at a record.</summary>
    public static IEnumerable<(long Start, long Limit)> Ranges(
        TextFile file, RecordSyntax syntax, long start, FormatOptions options, int columns = 0)
    {
        // In a run of a line end such as ||, only reading from the start tells which bytes belong together.
        var mayOverlap = syntax.LineEnd is [var first, .. var rest] && rest.Contains(first);

        // What a survey finds of each column is kept for each range, so a very wide table has fewer.
        var step = Math.Clamp(options.Conf.Get(MaxBytes), 1, 1L << 48) * (1 + (columns / 256));
        var count = file.IsSplittable && !mayOverlap ? Math.Max(1, (int)((file.File.Length - start) / step)) : 1;
        return Enumerable.Range(1, count)
            .Select(i => (start + ((i - 1) * step), i == count ? long.MaxValue : start + (i * step)));
    }

    /// <summary>The first offset from a cut on that follows a line end.</summary>
    public static long NextLine(TextFile file, RecordSyntax syntax, long cut)
    {
        var start = Math.Max(0, cut - (syntax.LineEnd?.Length ?? 1));
        using var lines =
            new RecordReader(file.Open(start), RecordSyntax.Lines with { LineEnd = syntax.LineEnd }, start, cut);
        lines.Read();
        return lines.Position;
    }

    /// <summary>Passes over all of each file, in parallel.</summary>
    /// <param name="request">The table.</param>
    /// <param name="files">Each file, how it is cut into records, and the offset of its first.</param>
    /// <param name="columns">How many columns the table has.</param>
    /// <param name="survey">Reads a file's chunk to its end.</param>
    public static List<TextChunk<T>>[] Survey<T>(
        ReadRequest request,
        IReadOnlyList<(TextFile File, RecordSyntax Syntax, long Start)> files,
        int columns,
        Func<int, RecordReader, T> survey)
    {
        var guesses = files
            .SelectMany((entry, file) => Ranges(entry.File, entry.Syntax, entry.Start, request.Options, columns)
                .Select(range => new Attempt<T>(file, range.Start, range.Limit, IsGuess: range.Start != entry.Start)))
            .ToArray();
        var chunks = files.Select(_ => new List<TextChunk<T>>()).ToArray();
        foreach (var guess in Run(guesses))
        {
            var start = chunks[guess.File] is [.., var last] ? last.End : guess.Start;
            var attempt = start == guess.Start
                ? guess
                : Run([new Attempt<T>(guess.File, start, guess.Limit, IsGuess: false)])[0];
            chunks[guess.File].Add(attempt.Chunk ?? throw new MalformedFileException(guess.File, attempt.Error!));
        }

        return chunks;

        Attempt<T>[] Run(Attempt<T>[] attempts) => request.Context.RunJob(
            request.Context.Generate<Attempt<T>>(attempts.Length, (i, _) => [attempts[i]], "Survey"),
            (_, one) => ReadErrors.Guard(files[one.First().File].File.File, () => Read(one.First())));

        Attempt<T> Read(Attempt<T> attempt)
        {
            var (file, syntax, _) = files[attempt.File];
            var start = attempt.Start;
            try
            {
                start = attempt.IsGuess ? NextLine(file, syntax, start) : start;
                using var records = new RecordReader(file.Open(start), syntax, start, attempt.Limit);
                var findings = survey(attempt.File, records);
                return attempt with { Start = start, Chunk = new TextChunk<T>(start, records.Position, findings) };
            }
            catch (MalformedTextException error)
            {
                // It may only be the guess that is wrong.
                return attempt with { Start = start, Error = error };
            }
        }
    }

    /// <summary>
    /// Opens a table, and does so again whenever a file that was taken for UTF-8 from its start turns out not to be.
    /// </summary>
    public static T WithEncodings<T>(ReadRequest request, Func<TextFile[], T> open)
    {
        var files = request.Files.Select(file => TextFile.Inspect(file, request.Options, request.Detects)).ToArray();
        while (true)
        {
            try
            {
                return open(files);
            }
            catch (MalformedFileException bad)
            {
                var (file, error) = (files[bad.File], bad.Error);
                files[bad.File] = file.IsGuess && error.Message == Encodings.NotUtf8
                    ? ReadErrors.Guard(file.File, () => file.Reconsider(error.Offset))
                    : throw file.Error(error.Offset, error.Message);
            }
        }
    }

    /// <summary>Throws unless the batch that has just been read is UTF-8.</summary>
    public static void RequireUtf8(this RecordReader records)
    {
        if (Encodings.FirstInvalid(records.Text) is >= 0 and var invalid)
        {
            throw new MalformedTextException(records.OffsetOf(0) + invalid, Encodings.NotUtf8);
        }
    }

    /// <summary>Gives the problems that reading some batches meets their file and line.</summary>
    public static IEnumerable<Batch> Explained(TextFile file, IEnumerable<Batch> batches)
    {
        using var cursor = batches.GetEnumerator();
        while (true)
        {
            try
            {
                if (!cursor.MoveNext())
                {
                    yield break;
                }
            }
            catch (MalformedTextException error)
            {
                throw file.Error(error.Offset, error.Message);
            }

            yield return cursor.Current;
        }
    }

    private sealed record Attempt<T>(int File, long Start, long Limit, bool IsGuess)
    {
        public TextChunk<T>? Chunk { get; init; }

        public MalformedTextException? Error { get; init; }
    }
}

/// <summary>A problem in one of a table's files, by its position among them.</summary>
internal sealed class MalformedFileException(int file, MalformedTextException error) : Exception(error.Message)
{
    public int File => file;

    public MalformedTextException Error => error;
}
