using System.CommandLine;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Frames.Bench.Tpch;

namespace Frames.Bench.Kernels;

/// <summary>
/// Runs the BenchmarkDotNet classes of this folder. Each sets a kernel beside a plain loop or a library.
/// </summary>
internal sealed class KernelsCommand : Command
{
    private readonly Option<string> _filter =
        new("--filter") { Description = "A glob of names.", DefaultValueFactory = _ => "*" };

    public KernelsCommand()
        : base("kernels", "Measures single kernels and decoders with BenchmarkDotNet.")
    {
        Options.Add(_filter);
        SetAction(given =>
        {
            var config = DefaultConfig.Instance
                .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
                .WithArtifactsPath(Path.Combine(TpchData.Root, "reports"));
            var summaries = BenchmarkSwitcher.FromAssembly(typeof(KernelsCommand).Assembly)
                .Run(["--filter", given.GetRequiredValue(_filter)], config);
            return summaries.SelectMany(summary => summary.Reports).All(report => report.Success) ? 0 : 1;
        });
    }
}
