using System.Runtime.CompilerServices;
using Frames.Columnar.Csv;
using Frames.Columnar.Kernels;
using Frames.Formats.Text;

namespace Frames.Formats.Csv;

/// <summary>
/// What a pass over a chunk found: how many rows it has and, if types are inferred, what its fields hold.
/// </summary>
internal sealed record CsvSurvey(long Rows, ColumnProfile[] Fields)
{
    /// <param name="records">The chunk.</param>
    /// <param name="layout">What makes a row.</param>
    /// <param name="style">How values are spelled, or null to infer no types.</param>
    /// <param name="checksEncoding">Whether bytes that are not UTF-8 end the pass.</param>
    public static CsvSurvey Of(RecordReader records, CsvRows layout, ValueStyle? style, bool checksEncoding)
    {
        ColumnProfile[] fields = style is null
            ? []
            : [.. Enumerable.Range(0, layout.Width).Select(_ => new ColumnProfile(style))];
        using var arena = new Arena();
        List<int> malformed = [];
        long total = 0;
        for (; records.Read(); arena.Reset(), malformed.Clear())
        {
            TaskContext.Current?.CancellationToken.ThrowIfCancellationRequested();
            if (checksEncoding)
            {
                records.RequireUtf8();
            }

            var rows = layout.Find(records, arena, malformed);
            total += rows.Count;
            rows = malformed.Count == 0 ? rows : Selection.Of([.. rows.Span.ToArray().Except(malformed)], arena);
            for (var field = 0; field < fields.Length; field++)
            {
                Observe(records, rows, field, fields[field], layout.Dialect, arena);
            }
        }

        return new CsvSurvey(total, fields);
    }

    [MethodImpl(Hot.Loop)]
    private static unsafe void Observe(
        RecordReader records, Selection rows, int field, ColumnProfile profile, CsvDialect dialect, Arena arena)
    {
        for (var i = 0; i < rows.Count && profile.Possible != Readings.Text; i++)
        {
            var start = records.Field(rows.Rows[i], field, out var length);
            if (length == 0 || profile.TryAddPlain(start, length)
                || (length > 2 && *start == dialect.Syntax.Quote && start[length - 1] == *start
                    && profile.TryAddPlain(start + 1, length - 2)))
            {
                continue;
            }

            var value = new ReadOnlySpan<byte>(start, length);
            if (dialect.TryUnwrap(ref value, arena))
            {
                profile.Add(value);
            }
        }
    }
}
