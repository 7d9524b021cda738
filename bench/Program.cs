using System.CommandLine;
using Frames.Bench.Comparison;

if (args is [Worker.Command, var setup])
{
    Worker.Serve(setup);
    return 0;
}

return new RootCommand("The benchmarks of Frames. Run them in Release, while nothing else runs.")
{
    new SqlCommand(),
}.Parse(args).Invoke();
