namespace Frames.Cluster.Tests.Managers;

/// <summary>What every cluster manager must be able to do.</summary>
internal static class ManagerChecks
{
    /// <summary>Loses an executor that holds shuffle output, and expects the right answer and a replacement.</summary>
    public static void SurvivesLoss(FramesConf conf, Action loseExecutor)
    {
        using var context = new FramesContext(conf);
        var before = Processes.ExecutorsOf(context, 2);
        var sums = context.Range(0, 10_000, 1, 8).Map(n => (Key: n % 10, Value: n)).ReduceByKey((a, b) => a + b);
        Assert.Equal(10, sums.Count());

        loseExecutor();
        Assert.Equal(49_995_000, sums.Values().Reduce((a, b) => a + b));
        Processes.Until(() => Processes.ExecutorsOf(context, 2).Except(before).Any());
    }

    /// <summary>Expects no executor, then one for a job, then none again, and one for the next job.</summary>
    public static void FollowsLoad(FramesConf conf, Func<int> executors)
    {
        using var context = new FramesContext(conf
            .Set("spark.dynamicAllocation.enabled", "true")
            .Set("spark.dynamicAllocation.maxExecutors", "1")
            .Set("spark.dynamicAllocation.executorIdleTimeout", "1s"));
        Assert.Equal(0, executors());
        Assert.Equal(100, context.Range(0, 100).Count());
        Processes.Until(() => executors() == 0);
        Assert.Equal(10, context.Range(0, 10).Count());
    }

    /// <summary>Runs <c>frames submit</c> with some settings.</summary>
    public static Tool Submit(FramesConf conf, params string[] arguments) =>
        new(["submit", .. conf.GetAll().SelectMany(each => new[] { "--conf", $"{each.Key}={each.Value}" }),
            .. arguments]);

    /// <summary>Submits the sample application in cluster mode, from a folder that holds nothing else.</summary>
    public static Tool SubmitSample(FramesConf conf, string folder, params string[] arguments)
    {
        var source = typeof(SampleApp).Assembly.Location;
        var app =
            Path.Combine(Directory.CreateDirectory(Path.Combine(folder, "app")).FullName, Path.GetFileName(source));
        File.Copy(source, app, overwrite: true);
        return Submit(conf, ["--deploy-mode", "cluster", "--class", typeof(SampleApp).FullName!, app, .. arguments]);
    }
}
