using Frames.Bench.Comparison;

namespace Frames.Bench.Everyday;

/// <summary>
/// Reads the files of this folder, which are resources. In a <c>.sql</c> file, a line <c>-- # NAME</c> starts a query,
/// and a line <c>-- duckdb</c> starts DuckDB's spelling of it, if that differs.
/// </summary>
internal static class QueryFile
{
    public static IEnumerable<string> NamesIn(string folder) => typeof(QueryFile).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(folder, StringComparison.Ordinal)).Order(StringComparer.Ordinal);

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(QueryFile).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    public static IEnumerable<Query> Read(string name) => Text(name).Split("-- # ")[1..]
        .Select(block => block.Split('\n', 2))
        .Select(block => (Name: block[0], Spellings: block[1].Split("-- duckdb\n", StringSplitOptions.TrimEntries)))
        .Select(query => new Query(query.Name, query.Spellings[0], query.Spellings[^1]));
}
