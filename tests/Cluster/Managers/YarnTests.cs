namespace Frames.Cluster.Tests.Managers;

public sealed class YarnTests : IDisposable
{
    private readonly YarnStandIn _cluster = new();
    private readonly FramesConf _conf = new FramesConf().SetMaster("yarn");

    [Fact]
    public void A_job_survives_a_lost_container_a_failover_and_throttling()
    {
        _cluster.ThrottleEvery = 5;
        _conf.Set("spark.yarn.queue", "reports").Set("spark.yarn.executor.nodeLabelExpression", "fast")
            .Set("spark.executor.memoryOverhead", "512m");
        ManagerChecks.SurvivesLoss(_conf, () =>
        {
            _cluster.Active = 0;
            KillContainer();
        });

        var service = Assert.Single(_cluster.Services);
        Assert.Equal(("reports", "1536"), ($"{service.Spec["queue"]}", $"{service.Component["resource"]!["memory"]}"));
        Assert.Equal("fast", $"{service.Component["placement_policy"]!["constraints"]![0]!["node_partitions"]![0]}");
        Assert.DoesNotContain("PRIVATE KEY", service.Spec.ToJsonString(), StringComparison.Ordinal);
        Assert.True(service.IsDestroyed);
        Assert.Empty(_cluster.Files);
    }

    [Fact]
    public void Too_many_lost_executors_fail_the_application()
    {
        using var context =
            new FramesContext(_conf.Set("spark.executor.instances", "1").Set("spark.yarn.max.executor.failures", "1"));
        Processes.ExecutorsOf(context, 1);
        KillContainer();
        Exception? failure = null;
        Processes.Until(() => (failure = Record.Exception(() => context.Range(0, 10).Count())) is not null);
        Assert.Contains("[TOO_MANY_EXECUTOR_FAILURES]", failure!.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_unknown_queue_is_refused_and_leaves_no_staged_file()
    {
        var error = Assert.Throws<FramesException>(() => new FramesContext(_conf.Set("spark.yarn.queue", "nowhere")));
        Assert.Contains("unknown queue: nowhere", error.Message, StringComparison.Ordinal);
        Assert.Empty(_cluster.Files);
    }

    [Fact]
    public void Executors_follow_the_load_and_a_released_one_is_no_failure() =>
        ManagerChecks.FollowsLoad(
            _conf.Set("spark.yarn.max.executor.failures", "1"), () => _cluster.Services[0].Wanted);

    [Fact]
    public void A_driver_in_cluster_mode_is_tried_again_and_then_cleaned_up()
    {
        var (marker, answer) = (Path.Combine(_cluster.Folder, "died"), Path.Combine(_cluster.Folder, "answer"));
        _conf.Set("spark.yarn.maxAppAttempts", "2").Set("spark.executor.instances", "1").Set("spark.yarn.jars", "x");
        using var submit = ManagerChecks.SubmitSample(_conf, _cluster.Folder, marker, answer);
        Assert.True(submit.ExitCode() == 0, submit.Output);
        Assert.Equal("500500", File.ReadAllText(answer));
        Assert.Contains("does not honour the setting spark.yarn.jars", submit.Output, StringComparison.Ordinal);

        // The attempt that died leaves its executors' service to its lifetime.
        Assert.Equal([true, false, true], _cluster.Services.Select(service => service.IsDestroyed));
        Assert.InRange((long)_cluster.Services[1].Spec["lifetime"]!, 1, 600);
    }

    [Fact]
    public void A_driver_that_is_not_waited_for_can_be_killed()
    {
        using var submit = ManagerChecks.SubmitSample(
            _conf.Set("spark.yarn.submit.waitAppCompletion", "false"), _cluster.Folder, "hang");
        Assert.Equal(0, submit.ExitCode());
        using var kill = ManagerChecks.Submit(_conf, "--kill", _cluster.Services[0].Id);
        kill.Await("is KILLED");
        Assert.True(_cluster.Services[0].IsDestroyed);
    }

    [Fact]
    public void Mesos_is_refused_with_the_alternatives() => Assert.Matches(
        "retired.*k8s://, yarn, slurm",
        Assert.Throws<FramesException>(() => new FramesContext(_conf.SetMaster("mesos://127.0.0.1:5050"))).Message);

    public void Dispose()
    {
        _cluster.Dispose();
        Assert.Empty(_cluster.Malformed);
    }

    private void KillContainer()
    {
        lock (_cluster.Gate)
        {
            _cluster.Services[0].Containers.Values.First().Process.Kill(entireProcessTree: true);
        }
    }
}
