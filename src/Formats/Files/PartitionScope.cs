using System.Collections;
using Frames.Core.Files;

namespace Frames.Formats.Files;

/// <summary>Some partitions of a table: those whose values pass a test for each of some keys, by their place.</summary>
internal sealed record PartitionFilter(IReadOnlyDictionary<int, Func<object?, bool>> Tests);

/// <summary>
/// Finds the folders of the partitions that a write replaces. They are matched by value, since writers spell one value
/// in many ways, as in <c>K=01</c> and <c>k=1</c>.
/// </summary>
internal sealed class PartitionScope
{
    private static readonly object Unknown = new();

    private static readonly EqualityComparer<object?> SameValue = EqualityComparer<object?>.Create(
        StructuralComparisons.StructuralEqualityComparer.Equals,
        value => StructuralComparisons.StructuralEqualityComparer.GetHashCode(value!));

    private readonly Seq<StructField> _keys;
    private readonly PartitionFolders _spelling;
    private readonly Dictionary<string, (int Key, object? Value)> _parsed = [];

    private PartitionScope(Seq<StructField> keys, PartitionFolders spelling) => (_keys, _spelling) = (keys, spelling);

    /// <summary>The partitions that get some files, and those that pass any of some filters.</summary>
    public static FolderScope Of(
        Seq<StructField> keys, PartitionFolders spelling, IEnumerable<OutputFile> files, Seq<PartitionFilter> filters)
    {
        var table = new PartitionScope(keys, spelling);
        var written = files.Select(file => table.ValuesOf(file.Name.Split('/')[..^1])).ToList();
        var partitions = new HashSet<object?>(written, SameValue);
        var firstValues = new HashSet<object?>(written.Select(values => values[0]), SameValue);
        return new FolderScope(folders =>
        {
            var values = table.ValuesOf(folders);
            return filters.Aggregate(IsWritten(values), (isCovered, filter) => isCovered | Passes(filter, values));
        });

        bool? IsWritten(object?[] values) => !values.Contains(Unknown) ? partitions.Contains(values)
            : written.Count > 0 && (values[0] == Unknown || firstValues.Contains(values[0])) ? null
            : false;
    }

    private static bool? Passes(PartitionFilter filter, object?[] values) => filter.Tests.Aggregate(
        (bool?)true, (passes, test) => passes & (values[test.Key] == Unknown ? null : test.Value(values[test.Key])));

    /// <summary>The value of each key, as far as some nested folders give one.</summary>
    private object?[] ValuesOf(IEnumerable<string> folders)
    {
        var values = Enumerable.Repeat<object?>(Unknown, _keys.Count).ToArray();
        foreach (var (key, value) in folders.Select(Parse).Where(pair => pair.Key >= 0))
        {
            values[key] = value;
        }

        return values;
    }

    private (int Key, object? Value) Parse(string folder)
    {
        if (!_parsed.TryGetValue(folder, out var pair))
        {
            var name = PartitionFolders.KeyOf(folder);
            var key = _keys.ToList().FindIndex(field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            _parsed[folder] = pair = key >= 0 && _spelling.TryGetValue(folder, _keys[key].DataType, out var value)
                ? (key, value)
                : (-1, null);
        }

        return pair;
    }
}
