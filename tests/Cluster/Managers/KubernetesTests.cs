using Frames.Kubernetes;
using k8s;
using k8s.Models;

namespace Frames.Cluster.Tests.Managers;

public sealed class KubernetesTests : IDisposable
{
    private readonly KubernetesStandIn _cluster = new();

    [Fact]
    public void A_job_survives_an_eviction_an_expired_watch_and_throttling()
    {
        var template = Path.Combine(_cluster.Folder, "pod.yaml");
        File.WriteAllText(template, "spec:\n  priorityClassName: batch\n  containers:\n    - name: main\n");
        var conf = _cluster.Conf()
            .Set("spark.kubernetes.executor.podTemplateFile", template)
            .Set("spark.kubernetes.node.selector.disk", "ssd")
            .Set("spark.kubernetes.authenticate.executor.serviceAccountName", "reader");
        _cluster.ThrottleEvery = 4;
        ManagerChecks.SurvivesLoss(conf, () => _cluster.EvictUnseen(_cluster.Created[0].Name()));

        var spec = _cluster.Created[2].Spec;
        Assert.Equal(
            ("batch", "ssd", "reader"), (spec.PriorityClassName, spec.NodeSelector["disk"], spec.ServiceAccountName));
        Assert.Equal(1408L << 20, spec.Containers[0].Resources.Limits["memory"].ToInt64());
        Assert.DoesNotContain("PRIVATE KEY", KubernetesJson.Serialize(spec), StringComparison.Ordinal);
        Assert.Equal((0, 0), (_cluster.Pods.Count, _cluster.Secrets.Count));
    }

    [Theory]
    [InlineData("missing:1", 5, "ErrImagePull. missing:1 was not found")]
    [InlineData(KubernetesStandIn.Image, 0, "exceeded quota")]
    public void A_pod_that_cannot_start_is_reported_with_its_reason(string image, int quota, string reason)
    {
        _cluster.PodQuota = quota;
        var conf = _cluster.Conf().Set("spark.kubernetes.container.image", image)
            .Set("spark.executor.maxNumFailures", "2");
        using var context = new FramesContext(conf);
        Assert.Contains(
            reason,
            Assert.Throws<FramesException>(() => context.Range(0, 10).Count()).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_pod_that_ran_out_of_memory_names_the_setting_to_raise()
    {
        var killed = new V1ContainerStatus
        {
            Name = "main",
            State = new() { Terminated = new() { ExitCode = 137, Reason = "OOMKilled" } }
        };
        var pod = new V1Pod
        {
            Spec = new() { Containers = [new() { Name = "main" }] },
            Status = new() { Phase = "Failed", ContainerStatuses = [killed] }
        };
        Assert.Contains("spark.executor.memoryOverhead", Pods.WhyEnded(pod), StringComparison.Ordinal);
    }

    [Fact]
    public void Executors_follow_the_load() => ManagerChecks.FollowsLoad(_cluster.Conf(), () => _cluster.Pods.Count);

    [Fact]
    public void A_driver_in_cluster_mode_owns_its_executors_and_gives_its_exit_code()
    {
        var conf = _cluster.Conf().Set("spark.kubernetes.allocation.batch.size", "5");
        using var submit = ManagerChecks.SubmitSample(conf, _cluster.Folder, "settings");
        Assert.Equal(7, submit.ExitCode());
        Assert.Contains(
            "does not honour the setting spark.kubernetes.allocation.batch.size",
            submit.Output,
            StringComparison.Ordinal);
        var driver = _cluster.Created[0];
        Assert.All(_cluster.Created.Skip(1), executor =>
            Assert.Equal(driver.Uid(), executor.OwnerReferences().Single().Uid));
    }

    [Fact]
    public void Killing_a_driver_removes_all_that_it_owns()
    {
        var conf = _cluster.Conf().Set("spark.kubernetes.submission.waitAppCompletion", "false");
        using var submit = ManagerChecks.SubmitSample(conf, _cluster.Folder, "hang");
        Assert.Equal(0, submit.ExitCode());
        Processes.Until(() => _cluster.Pods.Count == 3);
        var id = $"{KubernetesStandIn.Namespace}:{_cluster.Created[0].Name()}";
        using var status = ManagerChecks.Submit(conf, "--status", id);
        status.Await($"{id} is RUNNING");

        using var kill = ManagerChecks.Submit(conf, "--kill", id);
        Assert.Equal(0, kill.ExitCode());
        Assert.Equal((0, 0), (_cluster.Pods.Count, _cluster.Secrets.Count));
    }

    public void Dispose()
    {
        _cluster.Dispose();
        Assert.Empty(_cluster.Malformed);
    }
}
