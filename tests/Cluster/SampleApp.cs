using System.Globalization;

namespace Frames.Cluster.Tests;

/// <summary>What the tests give to <c>frames submit</c>, and what the chaos script runs.</summary>
internal static class SampleApp
{
    public static int Main(string[] arguments)
    {
        if (arguments is ["chaos", var seed])
        {
            using var chaos = new Chaos(int.Parse(seed, CultureInfo.InvariantCulture));
            return chaos.Run(jobs: 50) ? 0 : 1;
        }

        using var context = new FramesContext(new FramesConf().Set("spark.test.code", "code"));
        switch (arguments)
        {
            case ["hang"]:
                var executors = Processes.ExecutorsOf(context, 2);
                var shuffled = context.Range(0, 1000).Repartition(2);
                shuffled.Count();
                Console.WriteLine($"Executors: {string.Join(' ', executors)}");
                Thread.Sleep(Processes.Patience);
                return (int)shuffled.Count();
            case ["files", .. var names]:
                Console.WriteLine(string.Concat(context.Parallelize(names)
                    .Map(name => File.ReadAllText(FramesFiles.Get(name))).Collect()));
                return 0;
            case ["settings", .. var keys]:
                Console.WriteLine($"Values: {string.Join(' ', keys.Select(key => context.Conf.Get(key) ?? key))}");
                return 7;
            default:
                Processes.DieOnce(arguments[0]);
                File.WriteAllText(arguments[1], $"{context.Range(0, 1001).Reduce((a, b) => a + b)}");
                return 0;
        }
    }
}
