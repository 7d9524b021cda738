using System.Collections;
using System.Globalization;
using Frames.Core;
using Frames.Sql;

namespace Frames.Cli.Shells;

/// <summary>How the C# shell prints a value that is no table.</summary>
internal static class ValueDisplay
{
    private const int MostItems = 100;
    private const int MostDepth = 3;

    /// <summary>For a terminal, control characters other than line breaks are made visible.</summary>
    public static string Of(object value, bool isForTerminal) => isForTerminal
        ? string.Join('\n', Of(value, depth: 0).Split('\n').Select(TextTable.Escape))
        : Of(value, depth: 0);

    private static string Of(object? value, int depth) => value switch
    {
        null => "null",
        Rdd rdd => FormattableString.Invariant($"RDD {rdd.Id}: {rdd.Name}, in {rdd.PartitionCount} partitions"),
        IEnumerable items and not (string or Row) when depth < MostDepth => "[" + string.Join(
            ", ",
            items.Cast<object?>().Take(MostItems + 1).Select((item, i) => i < MostItems ? Of(item, depth + 1) : "..."))
            + "]",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
