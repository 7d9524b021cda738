using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Frames.Cluster.Executors;
using Frames.Cluster.Managers;
using Frames.Cluster.Submission;
using Frames.Core.Configuration;
using static System.FormattableString;

namespace Frames.Cluster.Slurm;

/// <summary>
/// The master <c>slurm</c>: each executor, and a driver in cluster mode, is a batch job. As usual there, the nodes must
/// see Frames, .NET and the work folder under the same paths as the submitting machine. The key travels in the job's
/// script, which only its owner and the cluster's operators can read.
/// </summary>
internal sealed partial class SlurmManager(FramesConf conf) : OneByOneManager
{
    internal static readonly Setting<string> Partition = Setting.Text(
        "spark.slurm.partition", "", "The Slurm partition. Empty means the cluster's default.");

    internal static readonly Setting<string> WorkDir = Setting.Text(
        "spark.slurm.workDir",
        "",
        "A folder that all nodes share, for logs and submitted programs. Empty means ~/.frames/slurm.");

    /// <summary><c>spark.slurm.option.time=30</c> adds <c>--time=30</c> to every <c>sbatch</c>.</summary>
    private const string OptionPrefix = "spark.slurm.option.";

    private readonly Dictionary<string, string> _jobOfExecutor = [];
    private ExecutorSpec? _spec;

    public override string DriverHost => Dns.GetHostName();

    private string Folder => field ??= CreateFolder(conf.Get(WorkDir) is { Length: > 0 } given
        ? Path.GetFullPath(given)
        : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".frames", "slurm"));

    public override string Submit(DriverSpec driver)
    {
        var name = Containers.UniqueName(driver.Name);
        var folder = CreateFolder(Path.Combine(Folder, name));
        File.WriteAllBytes(Path.Combine(folder, "bundle.zip"), driver.Bundle);
        var run = Containers.Quote([.. ChildProcess.Command(), DriverSpec.Command, "bundle.zip"]);
        var script = Containers.Script(
            new Dictionary<string, string>(),
            $"cd {Containers.Quote(folder)} || exit 1",
            $"trap {Containers.Quote($"rm -rf {Containers.Quote(folder)}")} EXIT",
            "trap 'exit 143' TERM",
            driver.Supervise ? $"until {run}; do sleep 1; done" : run);
        try
        {
            var memory = Containers.Megabytes(driver.MemoryBytes, conf.Get(Containers.DriverOverhead));
            return SlurmCommands.Submit(script, Options(name, driver.Cores, memory));
        }
        catch (FramesException)
        {
            Directory.Delete(folder, recursive: true);
            throw;
        }
    }

    public override DriverStatus Status(string submissionId)
    {
        if (Describe(JobId(submissionId)) is not { } job)
        {
            return new(DriverState.Unknown);
        }

        var state = StateOf(job["JobState"]);
        var exitCode = int.Parse(job["ExitCode"].Split(':')[0], CultureInfo.InvariantCulture);
        return state == DriverState.Submitted
            ? new(state, Details: $"Slurm's reason: {job["Reason"]}.")
            : new(
                state,
                state == DriverState.Running ? null : exitCode,
                $"Slurm says {job["JobState"]}. Its log is {job["StdOut"]}");
    }

    public override void Kill(string submissionId) => SlurmCommands.Run("scancel", ["--quiet", JobId(submissionId)]);

    protected override void Register(ExecutorSpec spec, int executors)
    {
        Containers.Unhonoured(conf, "spark.slurm.", [Partition, WorkDir], OptionPrefix).ToList().ForEach(Warn);

        // A wrong partition or size is refused now, and not after ten failed starts.
        SlurmCommands.Submit("#!/bin/sh\n", ["--test-only", .. ExecutorOptions(spec)]);
        _spec = spec;
    }

    protected override void Launch(string executorId)
    {
        var command = Containers.Quote([.. ChildProcess.Command(), .. _spec!.Arguments(executorId, _spec.Cores ?? 1)]);
        _jobOfExecutor[executorId] =
            SlurmCommands.Submit(Containers.Script(_spec.Variables(), $"exec {command}"), ExecutorOptions(_spec));
    }

    protected override IEnumerable<(string Id, string Reason)> FindEnded(IReadOnlySet<string> live)
    {
        var states = SlurmCommands.Run(
            "squeue", ["--noheader", "--all", "--states=all", $"--name={_spec!.AppId}", "--format=%i %T"])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' '))
            .ToDictionary(job => job[0], job => job[1]);
        return from id in live
               let job = _jobOfExecutor[id]
               let state = states.GetValueOrDefault(job, "gone")
               where StateOf(state) is not (DriverState.Submitted or DriverState.Running)
               select (
                   id,
                   $"Its Slurm job {job} is {state}. Its log is {Path.Combine(Folder, $"{_spec.AppId}-{job}.log")}");
    }

    protected override void Stop(string executorId)
    {
        if (_jobOfExecutor.TryGetValue(executorId, out var job))
        {
            Kill(job);
        }
    }

    protected override void Close()
    {
        if (_spec is not null)
        {
            SlurmCommands.Run("scancel", ["--quiet", $"--name={_spec.AppId}"]);
        }
    }

    private static DriverState StateOf(string jobState) => jobState switch
    {
        "PENDING" or "CONFIGURING" or "REQUEUED" or "REQUEUE_HOLD" or "REQUEUE_FED" or "RESV_DEL_HOLD" =>
            DriverState.Submitted,
        "RUNNING" or "COMPLETING" or "SUSPENDED" or "STOPPED" or "RESIZING" or "SIGNALING" or "STAGE_OUT" =>
            DriverState.Running,
        "COMPLETED" => DriverState.Finished,
        "CANCELLED" => DriverState.Killed,
        _ => DriverState.Failed,
    };

    private static string JobId(string text) => text.Length > 0 && text.All(char.IsAsciiDigit)
        ? text
        : throw new FramesException("INVALID_COMMAND", $"'{text}' is not the number of a Slurm job.");

    /// <summary>A job's fields, or null once the controller has forgotten it, some minutes after its end.</summary>
    private static Dictionary<string, string>? Describe(string job)
    {
        try
        {
            return Field().Matches(SlurmCommands.Run("scontrol", ["--oneliner", "show", "job", job]))
                .DistinctBy(field => field.Groups[1].Value)
                .ToDictionary(field => field.Groups[1].Value, field => field.Groups[2].Value);
        }
        catch (FramesException error) when (error.Message.Contains("Invalid job id", StringComparison.Ordinal))
        {
            return null;
        }
    }

    /// <summary>Only its owner may enter it, since a submitted program's settings may hold secrets.</summary>
    private static string CreateFolder(string path) => OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(path).FullName
        : Directory.CreateDirectory(
            path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute).FullName;

    [GeneratedRegex(@"(\w+)=(\S*)")]
    private static partial Regex Field();

    private List<string> ExecutorOptions(ExecutorSpec spec) =>
        Options(
            spec.AppId,
            spec.Cores ?? 1,
            Containers.Megabytes(spec.MemoryBytes, conf.Get(Containers.ExecutorOverhead)));

    private List<string> Options(string name, int cores, long megabytes) =>
    [
        $"--job-name={name}",
        "--nodes=1",
        "--ntasks=1",
        "--no-requeue",
        Invariant($"--cpus-per-task={cores}"),
        Invariant($"--mem={megabytes}M"),
        $"--output={Path.Combine(Folder.Replace("%", "%%", StringComparison.Ordinal), "%x-%j.log")}",
        .. conf.Get(Partition) is { Length: > 0 } partition ? [$"--partition={partition}"] : Array.Empty<string>(),
        .. conf.WithPrefix(OptionPrefix)
            .Select(option => $"--{option.Key}" + (option.Value is "" ? "" : $"={option.Value}")),
    ];
}
