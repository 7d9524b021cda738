using Frames.Cluster.Managers;
using Frames.Core.Configuration;
using Frames.Core.Memory;
using Frames.Core.Scheduling;

namespace Frames.Cluster.Submission;

/// <summary>Where the driver of a submitted application runs.</summary>
internal enum DeployMode
{
    /// <summary>In the process that submits it.</summary>
    Client,

    /// <summary>On one of the cluster's machines.</summary>
    Cluster,
}

/// <summary>What <c>frames submit</c> does once its settings are known.</summary>
internal sealed class Submitter(FramesConf conf, TextWriter output, TextWriter errors)
{
    internal static readonly Setting<DeployMode> Mode = Setting.Choice<DeployMode>(
        "spark.submit.deployMode", "client", "Where frames submit runs the driver: here (client) or on the cluster.");

    internal static readonly Setting<int> DriverCores = Setting.Integer(
        "spark.driver.cores", 1, "The cores that the cluster sets aside for a driver in cluster mode.", min: 1);

    internal static readonly Setting<bool> Supervise = Setting.Boolean(
        "spark.driver.supervise", false, "Whether a driver in cluster mode is started again when it fails.");

    internal static readonly Setting<bool> Wait = Setting.Boolean(
        "spark.standalone.submit.waitAppCompletion",
        true,
        "Whether frames submit waits for a driver in cluster mode to end.");

    private const long DefaultDriverMemory = 1L << 30;

    /// <summary>Runs an application, and returns its exit code.</summary>
    public int Run(string assembly, string? mainClass, string[] arguments)
    {
        var path = Staging.Existing(assembly);
        using var staging = new Staging(conf);
        if (conf.Get(FramesContext.AppNameSetting.Key) is null)
        {
            conf.Set(FramesContext.AppNameSetting.Key, mainClass ?? Path.GetFileNameWithoutExtension(path));
        }

        Application Describe() => new(
            path, mainClass, arguments, conf.GetAll().ToDictionary(), staging.StageLibraries(), staging.StageFiles());
        if (conf.Get(Mode) == DeployMode.Client)
        {
            return Describe().Run(errors);
        }

        using var manager = Manager();
        var memory = conf.Get(MemoryManager.DriverMemory) is > 0 and var set ? set : DefaultDriverMemory;
        conf.Set(MemoryManager.DriverMemory.Key, FormattableString.Invariant($"{memory}"));
        var id = manager.Submit(
            new DriverSpec(
                conf.Get(FramesContext.AppNameSetting),
                Describe().ToBundle(),
                conf.Get(DriverCores),
                memory,
                conf.Get(Supervise)));
        output.WriteLine(id);
        output.Flush();
        return conf.Get(manager.WaitsForDriver) ? Follow(manager, id) : 0;
    }

    /// <summary>Prints a submission's state. The exit code is 1 if the cluster does not know it.</summary>
    public int Status(string id)
    {
        using var manager = Manager();
        return Report(output, id, manager.Status(id)).State == DriverState.Unknown ? 1 : 0;
    }

    public int Kill(string id)
    {
        using var manager = Manager();
        var wasKnown = manager.Status(id).State != DriverState.Unknown;
        manager.Kill(id);

        // Some clusters forget a driver the moment that it is killed.
        var status = manager.Status(id);
        Report(output, id, wasKnown && status.State == DriverState.Unknown ? new(DriverState.Killed) : status);
        return wasKnown ? 0 : 1;
    }

    private static DriverStatus Report(TextWriter writer, string id, DriverStatus status)
    {
        writer.WriteLine($"{id} is {status.State.ToString().ToUpperInvariant()}. {status.Details}".TrimEnd());
        return status;
    }

    private ClusterManager Manager() => conf.Get(MasterUrl.Master) is var master
        && (master == "local" || master.StartsWith("local[", StringComparison.Ordinal))
        ? throw new FramesException(
            "UNSUPPORTED_DEPLOY_MODE", $"The master {master} is no cluster. Name one with --master.")
        : ClusterManager.For(master, conf);

    private int Follow(ClusterManager manager, string id)
    {
        var status = Report(errors, id, manager.Status(id));
        while (!status.HasEnded)
        {
            Thread.Sleep(TimeSpan.FromMilliseconds(500));
            status = manager.Status(id) is var now && now != status ? Report(errors, id, now) : status;
        }

        return status.State == DriverState.Finished ? 0
            : status.ExitCode is not (null or 0) ? status.ExitCode.Value
            : 1;
    }
}
