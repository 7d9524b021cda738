using System.CommandLine;
using Frames.Bench.Api;
using static System.FormattableString;

namespace Frames.Bench.Ui;

/// <summary>Fetches the page of a very large stage, and that of a small one to compare it with.</summary>
internal sealed class StagePageCommand : Command
{
    private const int FewTasks = 100;
    private const int Rounds = 9;

    private readonly Option<int> _tasks =
        new("--tasks") { Description = "The tasks of the large stage.", DefaultValueFactory = _ => 100_000 };

    public StagePageCommand()
        : base("stage-page", "Measures the web UI's page of a large stage, and the memory behind it.")
    {
        Options.Add(_tasks);
        SetAction(Run);
    }

    private void Run(ParseResult given)
    {
        using var context =
            new FramesContext(new FramesConf().Set("spark.ui.enabled", "true").Set("spark.ui.port", "0"));
        using var client = new HttpClient { BaseAddress = context.Monitor!.Address };
        var tasks = given.GetValue(_tasks);
        context.Range(0, FewTasks, 1, FewTasks).Count();
        var before = Held();
        context.Range(0, tasks, 1, tasks).Count();
        var held = Held() - before;

        // The first page is a redirect to the application's jobs.
        var jobs = client.GetAsync("").Result.RequestMessage!.RequestUri!;
        (string Name, string Path)[] pages =
        [
            (Invariant($"{FewTasks} tasks"), "stages/1"),
            (Invariant($"{tasks} tasks"), "stages/2"),
            ("The same, sorted by time", "stages/2?sort=Task%20time"),
        ];
        var runs = Timing.Best(Rounds, [.. pages.Select(page => Fetch(new Uri(jobs, page.Path)))]);
        Console.WriteLine("| Page | ms | Ratio | kB |\n| --- | ---: | ---: | ---: |");
        foreach (var ((name, _), (bytes, milliseconds)) in pages.Zip(runs))
        {
            Console.WriteLine(Invariant(
                $"| {name} | {milliseconds:F1} | {milliseconds / runs[0].Milliseconds:F1} | {bytes / 1000} |"));
        }

        Console.WriteLine(Invariant($"\nThe large stage holds {held / 1e6:F1} MB."));

        long Held()
        {
            context.Events.Flush();
            return GC.GetTotalMemory(forceFullCollection: true);
        }

        Func<int> Fetch(Uri page) => () => client.GetByteArrayAsync(page).Result.Length;
    }
}
