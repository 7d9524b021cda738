using Frames.Columnar.Sources;
using Frames.Core.Files.Remote;
using Frames.Formats.Files;
using Frames.Formats.Parquet.Compression;
using Frames.Formats.Parquet.Metadata;

namespace Frames.Formats.Parquet.Reading;

/// <summary>
/// Sums up what the row groups know about a column, and estimates its distinct values for the optimizer.
/// </summary>
internal static class TableStatistics
{
    // Writers give up on a dictionary at about a megabyte, and one that they gave up on counts only the first values.
    private const int FullDictionaryBytes = 900_000;

    private const int MostHeadersAtOnce = 32;

    /// <param name="groups">The row groups.</param>
    /// <param name="column">The column's ordinal in the table.</param>
    /// <param name="scale">
    /// How many times larger the table is than these groups. Only at 1 are the bounds known.
    /// </param>
    public static ColumnStatistics Of(RowGroupReader[] groups, int column, double scale)
    {
        var (min, max, nullCount, _, _) =
            ColumnStatistics.Combine(Array.ConvertAll(groups, group => group.StatisticsOf(column)));
        var rows = groups.Sum(group => group.RowCount) * scale;
        var nulls = nullCount * scale;
        var range = RangeOf(min, max);
        var sampled = groups.MaxBy(group => group.RowCount) is { } largest ? FromGroup(largest, column, range) : null;
        var distinct = (sampled, range) is (null, null)
            ? (double?)null
            : Math.Min(rows - (nulls ?? 0), Math.Min(sampled ?? double.MaxValue, range ?? double.MaxValue));
        return new ColumnStatistics(
            scale == 1 ? min : null, scale == 1 ? max : null, (long?)nulls, (long)rows, (long?)distinct);
    }

    private static double? RangeOf(object? min, object? max) => AsNumber(max) - AsNumber(min) + 1;

    private static double? AsNumber(object? value) => value switch
    {
        bool flag => flag ? 1 : 0,
        sbyte number => number,
        short number => number,
        int number => number,
        long number => number,
        Int128 number => (double)number,
        _ => null,
    };

    private static double? FromGroup(RowGroupReader group, int column, double? tableRange)
    {
        if (group.ChunkOf(column) is not { } chunk
            || (chunk.Statistics.DistinctCount ?? DictionarySize(group, chunk)) is not { } seen)
        {
            return null;
        }

        // A group that covers a small part of the table's range, as in sorted data, has seen as small a part of its
        // values.
        var coverage = RangeOf(chunk.Statistics.Min, chunk.Statistics.Max) / tableRange;
        return Population(seen, chunk.ValueCount - (chunk.Statistics.NullCount ?? 0))
            / (coverage is > 0 and < 0.5 ? coverage : 1);
    }

    /// <summary>
    /// The number of equally likely values among which so many draws would find so many distinct ones.
    /// </summary>
    private static double Population(double seen, double draws)
    {
        var (low, high) = (Math.Max(1, seen), 1e15);
        while (high > low * 1.001)
        {
            var middle = Math.Sqrt(low * high);
            (low, high) = middle * -double.ExpM1(-draws / middle) < seen ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>For a remote file, it asks for the first pages of the other columns at the same time.</summary>
    private static long? DictionarySize(RowGroupReader group, ColumnChunk chunk)
    {
        try
        {
            if (chunk.FirstPage is null)
            {
                using var file = group.File.Open();
                using var codecs = new PageCodecs();
                var others = Enumerable.Range(0, file is RemoteFile ? group.Schema.Fields.Count : 0)
                    .Select(group.ChunkOf).OfType<ColumnChunk>().Where(other => other.FirstPage is null);
                var chunks = others.Prepend(chunk).Distinct().Take(MostHeadersAtOnce).ToList();
                (file as RemoteFile)?.Expect([.. chunks.Select(PageReader.FirstHeaderOf)], 0);
                foreach (var each in chunks)
                {
                    using var pages = new PageReader(file, group.File.Length, each, codecs);
                    each.FirstPage = pages.Next();
                }
            }
        }
        catch (Exception error) when (ReadErrors.IsAboutFile(error))
        {
            // An estimate is not worth failing for. A query that reads the column will report the damage.
        }

        return chunk.FirstPage is { Type: PageType.Dictionary, UncompressedLength: < FullDictionaryBytes } page
            ? page.ValueCount
            : null;
    }
}
