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

    private readonly Option<bool> _once =
        new("--once") { Description = "Runs each just once, which shows that it works and measures nothing." };

    public KernelsCommand()
        : base("kernels", "Measures single kernels and decoders with BenchmarkDotNet.")
    {
        Options.Add(_filter);
        Options.Add(_once);
        SetAction(given =>
        {
            var config = DefaultConfig.Instance
                .AddJob((given.GetValue(_once) ? Job.Dry : Job.ShortRun).WithToolchain(InProcessEmitToolchain.Instance))
                .WithArtifactsPath(Path.Combine(TpchData.Root, "reports"));
            var summaries = BenchmarkSwitcher.FromAssembly(typeof(KernelsCommand).Assembly)
                .Run(["--filter", given.GetRequiredValue(_filter)], config);
            var reports = summaries.SelectMany(summary => summary.Reports).ToList();
            return reports.Count > 0 && reports.TrueForAll(report => report.Success) ? 0 : 1;
        });
    }
}
