using System.CommandLine;
using Frames.Bench.Api;
using Frames.Bench.Tpch;
using Frames.Sql;
using static System.FormattableString;

namespace Frames.Bench.Comparison;

/// <summary>Runs queries over TPC-H files on two loopback servers, of which one answers late.</summary>
internal sealed class RemoteCommand : Command
{
    private readonly Argument<DirectoryInfo> _queries = new("queries") { Description = "A folder of .sql files." };
    private readonly Option<double> _scale =
        new("--scale") { Description = "The TPC-H scale.", DefaultValueFactory = _ => 1 };
    private readonly Option<int> _delay =
        new("--delay") { Description = "The milliseconds added to each request.", DefaultValueFactory = _ => 30 };
    private readonly Option<int> _rounds = new("--rounds") { DefaultValueFactory = _ => 3 };

    public RemoteCommand()
        : base("remote", "Times queries over HTTP, with and without a delay on each request.")
    {
        Arguments.Add(_queries.AcceptExistingOnly());
        Array.ForEach<Option>([_scale, _delay, _rounds], Options.Add);
        SetAction(Run);
    }

    /// <summary>A way to run a query that first points the tables' names at a server.</summary>
    private static Func<string, int> Over(DelayingServer server, string folder, FramesSession session)
    {
        var tables = Directory.GetFiles(folder).ToDictionary(
            file => Path.GetFileNameWithoutExtension(file),
            file => session.Read.Parquet(server.Address + Path.GetFileName(file)));
        return sql =>
        {
            tables.ToList().ForEach(table => table.Value.CreateOrReplaceTempView(table.Key));
            return session.Sql(sql).Collect().Count;
        };
    }

    private int Run(ParseResult given)
    {
        var folder = TpchData.Parquet(given.GetValue(_scale));
        using DelayingServer near = new(folder, 0), far = new(folder, given.GetValue(_delay));
        using var session = FramesSession.Builder().GetOrCreate();
        var (prompt, late) = (Over(near, folder, session), Over(far, folder, session));
        var (rounds, sums) = (given.GetValue(_rounds), new double[2]);
        Console.WriteLine("query   no delay, ms   delay, ms   requests");
        foreach (var file in given.GetRequiredValue(_queries).GetFiles("*.sql").OrderBy(file => file.Name))
        {
            var (sql, before) = (File.ReadAllText(file.FullName), far.Requests);
            var times = Timing.Best(rounds, () => prompt(sql), () => late(sql));
            var (first, second) = (times[0].Milliseconds, times[1].Milliseconds);
            (sums[0], sums[1]) = (sums[0] + first, sums[1] + second);
            Console.WriteLine(
                Invariant($"{file.Name,-8}{first,12:F0}{second,12:F0}{(far.Requests - before) / (rounds + 1),11}"));
        }

        Console.WriteLine(Invariant($"{"sum",-8}{sums[0],12:F0}{sums[1],12:F0}   ratio {sums[1] / sums[0]:F2}"));
        return 0;
    }
}
