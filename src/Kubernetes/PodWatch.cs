using System.Collections.Concurrent;
using k8s;
using k8s.Autorest;
using k8s.Models;

namespace Frames.Kubernetes;

/// <summary>
/// Keeps the latest state of an application's pods. A watch that the server ends resumes where it was. One whose
/// version has expired, or that fails, starts again from a fresh list.
/// </summary>
internal sealed class PodWatch : IDisposable
{
    private readonly ConcurrentDictionary<string, V1Pod?> _pods = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _watching;

    public PodWatch(ApiServer api, string space, string selector, Action changed) =>
        _watching = Task.Run(() => RunAsync(api, space, selector, changed));

    /// <summary>Notes a pod that has just been created, so that a later list shows if it is gone.</summary>
    public void Expect(V1Pod pod) => _pods.TryAdd(pod.Name(), pod);

    /// <summary>A pod that was expected, or null if it has been deleted.</summary>
    public V1Pod? Find(string name) => _pods[name];

    public void Dispose()
    {
        _stop.Cancel();
        _watching.Wait();
        _stop.Dispose();
    }

    private async Task RunAsync(ApiServer api, string space, string selector, Action changed)
    {
        for (string? version = null; !_stop.IsCancellationRequested;)
        {
            try
            {
                version ??= await ListAsync(api, space, selector);
                changed();
                var events = api.Core.WatchListNamespacedPodAsync(
                    space,
                    allowWatchBookmarks: true,
                    labelSelector: selector,
                    resourceVersion: version,
                    onError: _ => version = null,
                    cancellationToken: _stop.Token);
                await foreach (var (type, pod) in events)
                {
                    version = type == WatchEventType.Error ? null : pod.ResourceVersion();
                    if (type is WatchEventType.Added or WatchEventType.Modified or WatchEventType.Deleted)
                    {
                        _pods[pod.Name()] = type == WatchEventType.Deleted ? null : pod;
                        changed();
                    }
                }
            }
            catch (Exception cause) when (cause is KubernetesException or HttpOperationException or HttpRequestException
                or IOException or OperationCanceledException)
            {
                version = null;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(200), _stop.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<string> ListAsync(ApiServer api, string space, string selector)
    {
        var known = _pods.Keys;
        var list =
            await api.Core.ListNamespacedPodAsync(space, labelSelector: selector, cancellationToken: _stop.Token);
        var present = list.Items.ToDictionary(pod => pod.Name());
        foreach (var name in known.Union(present.Keys))
        {
            _pods[name] = present.GetValueOrDefault(name);
        }

        return list.ResourceVersion();
    }
}
