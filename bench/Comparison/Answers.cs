using System.Globalization;

namespace Frames.Bench.Comparison;

/// <summary>
/// Compares the rows of two engines, whose types may differ: Spark's average of decimals is DuckDB's double.
/// </summary>
internal static class Answers
{
    private const char Inexact = '~';

    public static string? ToText(object? value) => value switch
    {
        double or float => Inexact + Convert.ToString(value, CultureInfo.InvariantCulture),
        DateOnly day => ToText(day.ToDateTime(TimeOnly.MinValue)),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.ffffff", CultureInfo.InvariantCulture),
        _ => value is null ? null : Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    /// <summary>
    /// The first difference, or null if there is none. Rows may be in another order, as ties in a sort may.
    /// </summary>
    public static string? Difference(string?[][] ours, string?[][] theirs) =>
        ours.Length != theirs.Length ? $"{ours.Length} rows, not {theirs.Length}"
        : FirstDifference(ours, theirs) is null ? null
        : FirstDifference(
            ours.OrderBy(SortKey, StringComparer.Ordinal), theirs.OrderBy(SortKey, StringComparer.Ordinal));

    private static string? FirstDifference(IEnumerable<string?[]> ours, IEnumerable<string?[]> theirs) =>
        ours.Zip(theirs)
            .Where(pair =>
                pair.First.Length != pair.Second.Length || !pair.First.Zip(pair.Second, Agree).All(same => same))
            .Select(pair => $"({string.Join(", ", pair.First)}), not ({string.Join(", ", pair.Second)})")
            .FirstOrDefault();

    private static string SortKey(string?[] row) => string.Join(
        '\0',
        row.Select(cell => Number(cell) is { } number ? number.ToString("F3", CultureInfo.InvariantCulture) : cell));

    private static double? Number(string? cell) =>
        double.TryParse(cell?.TrimStart(Inexact), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;

    private static bool Agree(string? ours, string? theirs)
    {
        if (ours == theirs || Number(ours) is not { } a || Number(theirs) is not { } b)
        {
            return ours == theirs;
        }

        if (ours![0] != Inexact && theirs![0] != Inexact)
        {
            return Trimmed(ours) == Trimmed(theirs);
        }

        // A decimal has been rounded to its scale, and a sum of doubles depends on its order.
        var scale = ours[0] != Inexact && ours.IndexOf('.') is >= 0 and var point ? ours.Length - point - 1 : 15;
        return Math.Abs(a - b) <= Math.Pow(10, -scale) + (1e-9 * Math.Abs(b));
    }

    private static string Trimmed(string number) => number.Contains('.') ? number.TrimEnd('0').TrimEnd('.') : number;
}
