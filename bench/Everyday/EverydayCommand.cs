using System.CommandLine;
using Frames.Bench.Comparison;

namespace Frames.Bench.Everyday;

/// <summary>
/// Compares Frames with DuckDB on the work of an ordinary day: the shapes of H2O's db-benchmark and of ClickBench, and
/// ETL on strings, JSON, dates and nested data. Each file under Queries is one group.
/// </summary>
internal sealed class EverydayCommand : Command
{
    private readonly ContestOptions _contest;

    public EverydayCommand()
        : base("everyday", "Runs everyday queries on generated data, with Frames and DuckDB in turn.")
    {
        _contest = new(this, "Parts of the names of the groups or queries to run, such as json,between.");
        SetAction(Run);
    }

    private int Run(ParseResult given)
    {
        var folder = EverydayData.Folder();
        var queries = QueryFile.NamesIn("Queries").SelectMany(QueryFile.Read, (file, query) =>
            new Query(query.Name, InFolder(query.ForFrames), InFolder(query.ForDuckDb))
            {
                Group = Path.GetFileNameWithoutExtension(file),
            });
        return _contest.Run(given, [.. queries.Where(query => _contest.Wants(given, query))], folder);

        string InFolder(string sql) => sql.Replace("${DIR}", SqlText.Quote(folder)[1..^1], StringComparison.Ordinal);
    }
}
